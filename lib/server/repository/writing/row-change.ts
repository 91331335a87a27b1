import { ValidationError } from '../../../store/errors.js';
import { same, type Plain } from '../../../store/snapshot.js';
import { issueAt, issueFromError, type Issue } from '../../../validation/issue.js';
import { joinSql, type Sql } from '../../dialects/sql.js';
import { isOpaque } from '../../dialects/table-info.js';
import { replacementSql } from '../mapping/column-values.js';
import { fitValue } from '../mapping/fit-value.js';
import { setValueAt, valueAt, type Mapped, type Table } from '../mapping/table.js';

/** One row's part in a save: new without `stored`, removed without `next`. `next` gets what is filled in. */
export interface RowChange {
  path: string;
  stored?: Plain;
  next?: Plain;
}

/** The path of a field in the row at `row`. */
export function pathIn(row: string, path: string): string {
  return row && path ? `${row}.${path}` : row + path;
}

/** Whether a new row may leave a column out. A key that is left out must be one that can be found out afterwards. */
function isFilledIn({ info: table }: Table, { info, field }: Mapped): boolean {
  return !!info.isSerial || (info.default !== undefined && (table.returns.insert || !field.key));
}

/** Whether a column must be given a value. A trigger may supply one, and then the database is left to judge. */
function isRequired({ info: table }: Table, { info, field, steps }: Mapped): boolean {
  const isKey = !!field.key && steps.length === 1;
  if (table.hasTriggers && (!isKey || table.returns.insert)) return false;
  return isKey || !info.nullable;
}

/** The columns that a change writes, their values fitted in place. Throws where one cannot be stored. */
export function columnsToWrite(table: Table, { path, stored, next }: RowChange): Mapped[] {
  const issues: Issue[] = [];
  const placeOf = (column: Mapped) => ({ path: pathIn(path, column.path), field: column.field });
  const columns = table.columns.filter((column) => {
    const { info, field } = column;
    const value = valueAt(next!, column);
    if (info.isGenerated || (field.readOnly && isOpaque(info))) return false;
    if (stored && (value === undefined || same(value, valueAt(stored, column)))) return false;
    if (value === null || value === undefined) {
      if (!stored && isFilledIn(table, column) && (value === undefined || !info.nullable)) return false;
      if (isRequired(table, column) || (stored && field.key))
        issues.push(issueAt(placeOf(column), 'isNotEmpty'));
      return true;
    }
    try {
      const fitted = fitValue(table.dialect, column, value);
      if (fitted !== value) setValueAt(next!, column, fitted);
    } catch (error) {
      issues.push(issueFromError(placeOf(column), error));
    }
    return true;
  });
  if (issues.length) throw new ValidationError(issues);
  return columns;
}

export function updateSql(table: Table, columns: Mapped[], next: Plain, where: Sql): Sql {
  const sets = columns.map((column) =>
    joinSql([column.sql, replacementSql(table.dialect, column, valueAt(next, column))], ' = '),
  );
  return joinSql([
    `update${table.info.onConflict ?? ''} ${table.sql} set `,
    joinSql(sets, ', '),
    ' where ',
    where,
  ]);
}
