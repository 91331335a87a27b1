import type { Database } from '../../connection/database.js';
import { inKnexTransaction, inTransaction, withTableLocks } from '../../connection/transaction.js';
import type { Table } from '../mapping/table.js';
import { explainRefusal } from './refusals.js';
import { RowWriter } from './row-writer.js';
import { BatchRefused } from './statements.js';
import type { WriteStep } from './write-step.js';

const warned = new WeakSet<object>();

function warnOfWeakTables({ family }: Table): void {
  for (const { info, origin } of family) {
    if (!info.weakness || warned.has(origin)) continue;
    warned.add(origin);
    console.warn(`formbinding: the table ${info.name} ${info.weakness}`);
  }
}

/** Runs a job that writes records in a transaction, and again row by row if it has to find out which row is refused. */
export function writing<T>(
  outer: Database,
  table: Table,
  steps: WriteStep[] = [],
  job: (database: Database, writer: RowWriter) => Promise<T>,
): Promise<T> {
  warnOfWeakTables(table);
  const unsafe = new Set(
    table.family.filter(({ info }) => !info.isTransactional).map(({ info }) => info.name),
  );
  const transact = steps.some(({ needsKnex }) => needsKnex) ? inKnexTransaction : inTransaction;
  return withTableLocks(outer, [...unsafe], async (locked) => {
    const attempt = (options: { isRowByRow: boolean }) =>
      transact(locked, (database) => job(database, new RowWriter(database, table, options)));
    try {
      // What cannot be rolled back cannot be tried twice.
      return await attempt({ isRowByRow: unsafe.size > 0 }).catch((error: unknown) => {
        if (error instanceof BatchRefused) return attempt({ isRowByRow: true });
        throw error;
      });
    } catch (error) {
      // A deferred constraint fails only at the commit.
      throw await explainRefusal(locked, table, error, { path: '' });
    }
  });
}
