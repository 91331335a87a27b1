import { ValidationError } from '../../../store/errors.js';
import { resolveWrite } from '../../../store/resolve-write.js';
import type { Plain } from '../../../store/snapshot.js';
import { joinSql, type Database } from '../../connection/database.js';
import { changesByItself, columnsToWrite, updateSql } from './row-writer.js';
import type { Job } from './save-records.js';
import { equalsSql } from '../reading/sql-query.js';
import { valueAt, type Table } from '../mapping/table.js';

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
