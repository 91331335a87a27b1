import type { Knex } from 'knex';
import type { Database } from './database.js';

// What is written in the caller's transaction is saved only if that commits. Knex does not tell how a transaction
// ended: its promise resolves after `rollback()` too. So the statements that go over it are followed instead.

const SAVEPOINT = /^\s*savepoint\s+["`]?(\w+)/i;
const ROLLBACK_TO = /^\s*rollback\s+(?:work\s+|transaction\s+)?to\s+(?:savepoint\s+)?["`]?(\w+)/i;
const ROLLBACK = /^\s*rollback\b/i;
const COMMIT = /^\s*commit\b/i;

/** A write in the caller's transaction. */
export class UncommittedWrite {
  #isRolledBack = false;
  #undo: (() => void) | undefined;
  #finish: (() => void) | undefined;

  /** Calls `undo` if the write is rolled back: at once, if it has been already. */
  onRollback(undo: () => void): void {
    if (this.#isRolledBack) undo();
    else this.#undo = undo;
  }

  /** Calls `finish` once the outermost transaction has committed the write. */
  onCommit(finish: () => void): void {
    this.#finish = finish;
  }

  commit(): void {
    this.#finish?.();
  }

  rollBack(): void {
    this.#isRolledBack = true;
    this.#undo?.();
  }
}

/** The writes in one transaction, and the names of the savepoints that were set between them. */
class Journal {
  #entries: (UncommittedWrite | string)[] = [];
  /** Whether a failed statement has made COMMIT mean ROLLBACK. */
  #isAborted = false;

  constructor(transaction: Knex.Transaction, database: Database) {
    transaction.on('query', ({ sql }: { sql: string }) => this.#noteStatement(sql));
    transaction.on('query-error', (error: unknown, { sql }: { sql: string }) => {
      const aftermath = database.dialect.sessions.aftermath(database.failureOf(error));
      if (aftermath === 'aborted') this.#isAborted = true;
      if (aftermath === 'rolledBack' || COMMIT.test(sql)) this.#rollBackTo(0);
    });
    transaction.executionPromise.then(
      () => this.#commit(),
      () => this.#rollBackTo(0),
    );
  }

  add(): UncommittedWrite {
    const write = new UncommittedWrite();
    this.#entries.push(write);
    return write;
  }

  #noteStatement(text: string): void {
    const set = SAVEPOINT.exec(text)?.[1];
    const target = ROLLBACK_TO.exec(text)?.[1];
    if (set) {
      this.#entries.push(set.toLowerCase());
    } else if (target) {
      this.#isAborted = false;
      // A savepoint that is not in the journal is older than all that is.
      this.#rollBackTo(this.#entries.lastIndexOf(target.toLowerCase()) + 1);
    } else if (ROLLBACK.test(text) || (this.#isAborted && COMMIT.test(text))) {
      this.#rollBackTo(0);
    }
  }

  /** What is still in the journal when the transaction has ended was not rolled back. */
  #commit(): void {
    for (const entry of this.#entries.splice(0)) if (entry instanceof UncommittedWrite) entry.commit();
  }

  #rollBackTo(length: number): void {
    for (const entry of this.#entries.splice(length).reverse()) {
      if (entry instanceof UncommittedWrite) entry.rollBack();
    }
  }
}

const journals = new WeakMap<Knex.Transaction, Journal>();

/** Notes a write that has just been made. Undefined unless that was in the caller's transaction. */
export function noteUncommitted(database: Database): UncommittedWrite | undefined {
  if (!database.isCallersTransaction) return undefined;
  let outermost = database.knex as Knex.Transaction;
  while (outermost.parentTransaction) outermost = outermost.parentTransaction;
  const journal = journals.get(outermost) ?? new Journal(outermost, database);
  journals.set(outermost, journal);
  return journal.add();
}
