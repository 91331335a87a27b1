import { keyConditions, type Condition } from '../../../store/query.js';
import { resolveWrite, type WriteContext } from '../../../store/resolve-write.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Write } from '../../../store/tracking.js';
import type { Database } from '../../connection/database.js';
import { readRecords } from '../reading/read-rows.js';
import { explainRefusal } from './refusals.js';
import { BatchRefused, RowWriter, type RowChange } from './row-writer.js';
import { whereSql } from '../reading/sql-query.js';
import type { Table } from '../mapping/table.js';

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

/** The records that some jobs leave. Each is worked out again only if what is stored has changed meanwhile. */
class Resolutions {
  readonly #known: [against: string, next: Plain][] = [];

  constructor(
    readonly table: Table,
    readonly jobs: Job[],
  ) {}

  /** Gives a promise only where a rule is asynchronous. */
  resolve(at: number, stored?: Plain): Promise<void> | undefined {
    const against = stored ? JSON.stringify(stored) : '';
    if (this.#known[at]?.[0] === against) return undefined;
    const { write, context } = this.jobs[at]!;
    const result = resolveWrite(this.table.model, write, stored, context);
    const keep = (next: Plain) => void (this.#known[at] = [against, next]);
    return result instanceof Promise ? result.then(keep) : keep(result);
  }

  async resolveInserts(): Promise<void> {
    for (const [at, { write }] of this.jobs.entries()) {
      const pending = !write.key && this.resolve(at);
      if (pending) await pending;
    }
  }

  /** For use within a transaction, where no rule may be waited for: it might need the only connection. */
  changeAt(at: number, stored?: Plain): RowChange {
    const pending = this.resolve(at, stored);
    if (pending)
      throw new Waiting(
        pending.then(
          () => undefined,
          (error: unknown) => error,
        ),
      );
    const [[, next], { index }] = [this.#known[at]!, this.jobs[at]!.context];
    // Keys are filled in on a copy, so that an attempt that is rolled back leaves none behind.
    return {
      path: index === undefined ? '' : `[${index}]`,
      stored,
      next: this.table.details.length ? structuredClone(next) : { ...next },
    };
  }
}

async function writeAll(writer: RowWriter, resolutions: Resolutions): Promise<RowChange[]> {
  const { table, jobs } = resolutions;
  const changes: RowChange[] = [];
  for (const [at, { write, conditions }] of jobs.entries()) {
    const stored =
      write.key && (await readByKey(writer.database, table, write.key, conditions, table.dialect.forUpdate));
    changes.push(resolutions.changeAt(at, stored));
  }
  await writer.write(table, changes);
  return changes;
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
  const resolutions = new Resolutions(table, jobs);
  await resolutions.resolveInserts();
  for (let attempt = 1; ; attempt++) {
    try {
      return await writing(database, table, async (writer) => {
        const results = (await writeAll(writer, resolutions)).map(({ next }) => next!);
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
