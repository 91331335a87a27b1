import { humanize, labelOf } from '../../../model/convention/labels.js';
import { refusal, ValidationError } from '../../../store/errors.js';
import type { Plain } from '../../../store/snapshot.js';
import { issueAt } from '../../../validation/issue.js';
import { valueSql } from '../mapping/column-values.js';
import { joinSql, type Database } from '../../connection/database.js';
import type { ForeignKeyInfo } from '../../dialects/dialect.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';

/** The path of a field in the row at `row`. */
export function pathIn(row: string, path: string): string {
  return row && path ? `${row}.${path}` : row + path;
}

/** SQLite does not say which foreign key failed, so each is tried. */
async function brokenForeignKey(
  database: Database,
  table: Table,
  plain: Plain,
): Promise<ForeignKeyInfo | undefined> {
  const { dialect } = database;
  for (const key of table.info.foreignKeys) {
    const columns = key.columns.map((name) => table.columns.find(({ info }) => info.name === name));
    if (columns.some((column) => !column || (valueAt(plain, column) ?? null) === null)) continue;
    const targets = key.targets.length ? key.targets : ((await database.inspect(key.table))?.key ?? []);
    const tests = columns.map((column, at) =>
      joinSql([valueSql(dialect, column!, valueAt(plain, column!))], '', `${dialect.quote(targets[at]!)} = `),
    );
    if (
      !(await database.rows(joinSql(tests, ' and ', `select 1 from ${dialect.quote(key.table)} where `)))
        .length
    )
      return key;
  }
  return undefined;
}

/**
 * Turns a database's refusal of one row into an issue on the field that caused it, with no SQL in it.
 * `plain` is missing for a delete. Any other error is returned as it is.
 */
export async function explainRefusal(
  database: Database,
  table: Table,
  error: unknown,
  path: string,
  plain?: Plain,
): Promise<unknown> {
  const failure = database.failureOf(error);
  if (!failure || failure.kind === 'retry' || failure.kind === 'noDatabase') return error;
  const { kind, name } = failure;
  let names =
    failure.columns ??
    [...table.info.indexes.filter(() => kind === 'unique'), ...table.info.foreignKeys].find(
      (entry) => entry.name === name,
    )?.columns;
  if (kind === 'foreignKey' && plain && !database.dialect.altersConstraints)
    names = (await brokenForeignKey(database, table, plain))?.columns;
  const whole = { name: 'thisRecord', rules: [] };
  if (kind === 'foreignKey' && !(names && plain)) return refusal('inUse', path, whole);
  // Of several columns, the last is mostly the one that a person typed: (order, line number).
  const column: Mapped | undefined =
    table.columns.findLast(({ info }) => info.name === names?.at(-1)) ??
    table.columns.findLast(({ info }) => names?.includes(info.name));
  const field = column?.field ?? { ...whole, label: names?.[0] ? humanize(names[0]) : labelOf(whole) };
  const at = pathIn(path, column?.path ?? '');
  if (kind === 'unique' || kind === 'foreignKey') return refusal(kind, at, field);
  return new ValidationError([
    issueAt({ path: at, field }, kind === 'value' && names && !column ? 'isNotEmpty' : 'invalid'),
  ]);
}
