import { ValidationError } from '../store/errors.js';
import { keyConditions, type Condition } from '../store/query.js';
import { resolveWrite, type WriteContext } from '../store/resolve-write.js';
import type { Plain } from '../store/snapshot.js';
import type { Write } from '../store/tracking.js';
import { joinSql, type Database } from './database.js';
import { readRecords } from './read-rows.js';
import { explainRefusal } from './refusals.js';
import {
  BatchRefused,
  changesByItself,
  columnsToWrite,
  RowWriter,
  updateSql,
  type RowChange,
} from './row-writer.js';
import { equalsSql, whereSql } from './sql-query.js';
import { valueAt, type Table } from './table.js';

/** One record's write, and what limits it. */
export interface Job {
  write: Write;
  context: WriteContext;
  /** A stored row that fails these counts as missing. */
  conditions?: Condition[];
}

/** Ends a transaction, so that it holds no lock and no connection while a rule is waiting. */
class Waiting extends Error {
  constructor(readonly until: Promise<unknown>) {
    super('The record kept changing while it was being validated.');
  }
}

export async function readByKey(
  database: Database,
  table: Table,
  key: unknown,
  conditions: Condition[] = [],
  lock = '',
): Promise<Plain | undefined> {
  const byKey = keyConditions(table.model, key);
  return (
    byKey &&
    (await readRecords(database, table, whereSql(table, { conditions: [...byKey, ...conditions] }), lock))[0]
  );
}

/** Runs a writer's job in a transaction, and again row by row if it has to find out which row is refused. */
export async function writing<T>(
  database: Database,
  table: Table,
  job: (writer: RowWriter) => Promise<T>,
): Promise<T> {
  const attempt = (isRowByRow: boolean) =>
    database.transaction((inner) => job(new RowWriter(inner, isRowByRow)));
  try {
    return await attempt(false);
  } catch (error) {
    if (error instanceof BatchRefused) return attempt(true);
    // A deferred constraint fails only at the commit.
    throw await explainRefusal(database, table, error, '');
  }
}

/**
 * Saves records with their details in one transaction, and returns them as they are stored.
 * `finish` runs last within that transaction.
 */
export async function saveRecords(
  database: Database,
  table: Table,
  jobs: Job[],
  finish?: (database: Database, results: Plain[]) => Promise<void>,
): Promise<Plain[]> {
  const { model, dialect } = table;
  /** For each job: the stored record that it was last resolved against, and the result. */
  const resolved: [against: string, next: Plain][] = [];
  const resolve = (at: number, stored?: Plain) => {
    const against = stored ? JSON.stringify(stored) : '';
    if (resolved[at]?.[0] === against) return undefined;
    const result = resolveWrite(model, jobs[at]!.write, stored, jobs[at]!.context);
    const keep = (next: Plain) => void (resolved[at] = [against, next]);
    return result instanceof Promise ? result.then(keep) : keep(result);
  };
  for (const [at, { write }] of jobs.entries()) {
    const pending = write.key ? undefined : resolve(at);
    if (pending) await pending;
  }

  for (let attempt = 1; ; attempt++) {
    try {
      return await writing(database, table, async (writer) => {
        const changes: RowChange[] = [];
        for (const [at, { write, context, conditions }] of jobs.entries()) {
          const stored =
            write.key && (await readByKey(writer.database, table, write.key, conditions, dialect.forUpdate));
          // An asynchronous rule may itself need a connection, and SQLite has only this one.
          const pending = write.key && resolve(at, stored);
          if (pending)
            throw new Waiting(
              pending.then(
                () => undefined,
                (error: unknown) => error,
              ),
            );
          const next = resolved[at]![1];
          // Keys are filled in on a copy, so that an attempt that is rolled back leaves none behind.
          changes.push({
            path: context.index === undefined ? '' : `[${context.index}]`,
            stored,
            next: table.details.length ? structuredClone(next) : { ...next },
          });
        }
        await writer.write(table, changes);
        const results = changes.map(({ next }) => next!);
        await finish?.(writer.database, results);
        return results;
      });
    } catch (error) {
      if (!(error instanceof Waiting) || attempt > jobs.length + 20) throw error;
      const failure = await error.until;
      if (failure) throw failure;
    }
  }
}

/**
 * Tries an update as one statement, which holds only if the whole row still is as it was loaded. The record
 * that was validated is then the one that results. Undefined means that the full way has to be taken.
 */
export async function quickUpdate(
  database: Database,
  table: Table,
  { write, context }: Job,
  baseline: Plain,
): Promise<Plain | undefined> {
  const { dialect } = table;
  if (
    table.details.length ||
    database.knex.isTransaction ||
    changesByItself(table) ||
    table.columns.some(({ type }) => type === 'json')
  )
    return undefined;
  try {
    const next = await resolveWrite(table.model, write, baseline, context);
    const columns = columnsToWrite(table, { path: '', stored: baseline, next });
    if (!columns.length) return undefined;
    const unchanged = joinSql(
      table.columns.map((column) => equalsSql(table, column, valueAt(baseline, column), !column.field.key)),
      ' and ',
      '',
      dialect.hasReturning ? ' returning 1' : '',
    );
    const result = await database.run(updateSql(table, columns, next, unchanged));
    return (dialect.written?.(result).count ?? dialect.rows(result).length) ? next : undefined;
  } catch (error) {
    // The full way gives the verdict, against what is really stored.
    if (error instanceof ValidationError || database.failureOf(error)) return undefined;
    throw error;
  }
}

/** Deletes a record with its details. `check` sees it first, locked. Returns whether it was there. */
export function deleteRecord(
  database: Database,
  table: Table,
  key: unknown,
  conditions: Condition[],
  check: (stored: Plain) => void,
): Promise<boolean> {
  return writing(database, table, async (writer) => {
    const stored = await readByKey(writer.database, table, key, conditions, table.dialect.forUpdate);
    if (!stored) return false;
    check(stored);
    await writer.write(table, [{ path: '', stored }]);
    return true;
  });
}
