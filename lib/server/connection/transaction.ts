import { setTimeout as pause } from 'node:timers/promises';
import type { Knex } from 'knex';
import type { NewRow } from '../dialects/lone-commit.js';
import { sql, type Sql } from '../dialects/sql.js';
import { WaitedTooLong } from './availability.js';
import type { Database } from './database.js';

// The one home of transactions. Whatever fails, the connection goes back to its pool clean, or is thrown away.
// Knex alone does not see to that: after a COMMIT or a ROLLBACK that fails, it hands the connection out as it is.

type Job<T> = (database: Database) => Promise<T>;

const ATTEMPTS = 12;
/** No attempt starts later than this after the first, as one may itself have waited long for a lock. */
const RETRY_MS = 8000;
/** Stands for no deadline in a statement. */
const DAY_MS = 24 * 3600 * 1000;

/** Runs a job again after a deadlock, unless that has also ended the caller's own transaction. */
export async function retrying<T>(database: Database, job: () => Promise<T>): Promise<T> {
  const started = Date.now();
  for (let attempt = 1; ; attempt++) {
    try {
      return await job();
    } catch (error) {
      const isWorthIt = attempt < ATTEMPTS && Date.now() - started < RETRY_MS;
      if (!isWorthIt || database.isCallersTransaction || database.failureOf(error)?.kind !== 'retry')
        throw error;
      await pause(Math.random() * 5 * attempt ** 2);
    }
  }
}

/** Runs a job that begins and commits a transaction, and leaves nothing of it open if it fails. */
function attempting<T>(database: Database, job: Job<T>): Promise<T> {
  return database.onOneConnection(async (held) => {
    try {
      return await job(held);
    } catch (error) {
      await held.run(sql('rollback')).catch((cause: unknown) => held.discardConnection(cause));
      throw error;
    }
  });
}

function cleaningUp<T>(database: Database, job: Job<T>): Promise<T> {
  return retrying(database, () => attempting(database, job));
}

/**
 * Commits an update of one row, and a new row along with it, in one round trip. It throws if the update finds no row,
 * or has waited beyond the deadline. False means that the connection does not allow it, and nothing was sent.
 */
export function commitAlone(database: Database, update: Sql, alongWith?: NewRow): Promise<boolean> {
  return attempting(database, async (held) => {
    const { loneCommit } = held.dialect;
    if (!loneCommit?.suits(held.connection!)) return false;
    const milliseconds = Math.floor(Math.min(held.millisecondsLeft, DAY_MS));
    await held.run(loneCommit.statement({ update, alongWith, milliseconds }), { givesRows: false });
    return true;
  });
}

/** A savepoint, so that a failed save leaves the caller's transaction usable. Knex makes several take turns. */
async function inSavepoint<T>(held: Database, job: Job<T>): Promise<T> {
  let hasStarted = false;
  let failure: { error: unknown } | undefined;
  const run = async (savepoint: Knex) => {
    hasStarted = true;
    try {
      return await job(held.within(savepoint));
    } catch (error) {
      failure = { error };
      throw error;
    }
  };
  try {
    return await held.awaitReply(held.knex.transaction(run));
  } catch (error) {
    // Knex rejects with another error where it could not end the savepoint. Half a save must not be committed.
    const isHalfDone = hasStarted && error !== failure?.error;
    if (isHalfDone && !(held.knex as Knex.Transaction).isCompleted()) held.discardConnection(error);
    throw failure ? failure.error : error;
  }
}

/** Runs a job in a transaction, and again after a deadlock. Within the caller's transaction it is a savepoint. */
export function inTransaction<T>(database: Database, job: Job<T>): Promise<T> {
  if (database.isCallersTransaction) return database.onOneConnection((held) => inSavepoint(held, job));
  return cleaningUp(database, async (held) => {
    await held.run(sql(held.dialect.sessions.begin));
    const result = await job(held);
    await held.run(sql('commit'));
    return result;
  });
}

/** As `inTransaction`, for a job that hands `database.knex` to the application's code. It costs more. */
export function inKnexTransaction<T>(database: Database, job: Job<T>): Promise<T> {
  if (database.isCallersTransaction) return inTransaction(database, job);
  return cleaningUp(database, async (held) => {
    let isDone = false;
    const run = async (transaction: Knex) => {
      const inner = held.within(transaction);
      const result = await job(inner);
      // After an error that the job has swallowed, PostgreSQL would answer COMMIT with a rollback, and no error.
      await inner.run(sql('select 1'));
      isDone = true;
      return result;
    };
    const result = await held.knex.transaction(run, { connection: held.connection });
    if (isDone) return result;
    throw new Error('A hook or a seed has ended the transaction that it was given. To roll it back, throw.');
  });
}

/** Runs a job while no other writer of the library's is at some tables that have no row locks. */
export function withTableLocks<T>(database: Database, tables: string[], job: Job<T>): Promise<T> {
  const { tableLock } = database.dialect.sessions;
  // Everybody takes them in the same order.
  const [table, ...others] = tables.toSorted();
  if (table === undefined || !tableLock) return job(database);
  return database.onOneConnection(async (held) => {
    const [lock] = await held.rows(tableLock.take(table));
    if (!Number(lock?.taken))
      throw new WaitedTooLong(`Another writer has kept ${table} locked for too long.`);
    try {
      return await withTableLocks(held, others, job);
    } finally {
      await held.run(tableLock.release(table)).catch((cause: unknown) => held.discardConnection(cause));
    }
  });
}
