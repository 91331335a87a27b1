import { ValidationError } from '../../../store/errors.js';
import { resolveWrite } from '../../../store/resolve-write.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import type { Sql } from '../../dialects/sql.js';
import { valueAt, type Table } from '../mapping/table.js';
import { allOf, equalsSql } from '../reading/sql-query.js';
import { hasSideEffects, mayChangeRow } from './read-back.js';
import type { Job } from './resolutions.js';
import { columnsToWrite, updateSql, type RowChange } from './row-change.js';

/** Whether a lone statement on a table commits by itself, reaches one row at most, and can test all of that row. */
export function suitsOneStatement(table: Table): boolean {
  const { info, keys } = table;
  const isKeyUnique =
    info.key.length > 0 && info.key.every((name) => keys.some((key) => key.info.name === name));
  return (
    isKeyUnique &&
    info.isTransactional &&
    !info.needsCommit &&
    !info.weakness &&
    !table.hasLists &&
    !hasSideEffects(table) &&
    !table.columns.some(({ type }) => type === 'json')
  );
}

/** An update that finds its row only if all of that is still `stored`. Undefined where its result is not sure to be `next`. */
export function guardedUpdateSql(table: Table, change: RowChange): Sql | undefined {
  const columns = columnsToWrite(table, change);
  if (!columns.length || mayChangeRow(table, change, columns)) return undefined;
  const unchanged = table.columns.map((column) =>
    equalsSql(table, column, valueAt(change.stored!, column), { isFound: !column.field.key }),
  );
  return updateSql(table, columns, change.next!, allOf(unchanged));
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
  if (database.isCallersTransaction || !suitsOneStatement(table)) return undefined;
  try {
    const next = await resolveWrite(table.model, write, baseline, context);
    const update = guardedUpdateSql(table, { path: '', stored: baseline, next });
    if (!update) return undefined;
    const count = await database.onOneConnection(async (held) => {
      // A connection that somebody has left in a transaction would never commit this.
      if ((held.connection as { inTransaction?: boolean }).inTransaction) return 0;
      return table.dialect.countWritten(await held.run(update, { givesRows: false }), held.ask);
    });
    table.settleBlanks(next);
    return count ? next : undefined;
  } catch (error) {
    // The full way gives the verdict, against what is really stored.
    if (error instanceof ValidationError || database.failureOf(error)) return undefined;
    throw error;
  }
}
