import { humanize } from '../../../model/convention/labels.js';
import type { Field } from '../../../model/field.js';
import { refusal, ValidationError } from '../../../store/errors.js';
import type { Plain } from '../../../store/snapshot.js';
import { issueAt } from '../../../validation/issue.js';
import { say } from '../../../validation/messages.js';
import type { Database } from '../../connection/database.js';
import type { Failure } from '../../dialects/dialect.js';
import { joinSql } from '../../dialects/sql.js';
import { columnsNamedIn, type ForeignKeyInfo } from '../../dialects/table-info.js';
import { valueSql } from '../mapping/column-values.js';
import { keepsValues } from '../mapping/fit-value.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';
import { allOf } from '../reading/sql-query.js';
import { pathIn, type RowChange } from './row-change.js';

/** Stands in an issue that is no one field's. */
export const WHOLE_RECORD: Field = {
  name: 'thisRecord',
  rules: [],
  get label() {
    return say('thisRecord', 'This record');
  },
};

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
    const targets = key.targets.length
      ? key.targets
      : ((await database.inspect({ name: key.table }))?.key ?? []);
    const tests = columns.map((column, at) =>
      joinSql([dialect.quote(targets[at]!), valueSql(dialect, column!, valueAt(plain, column!))], ' = '),
    );
    const parents = await database.rows(
      joinSql([`select 1 from ${dialect.quote(key.table)} where `, allOf(tests)]),
    );
    if (!parents.length) return key;
  }
  return undefined;
}

/** A row that was refused, with the columns that its statement set. */
export type Refused = RowChange & { written?: Mapped[] };

/** The column that one of a statement's values was meant for. Their order is that of the columns. */
function columnOfValue(
  { dialect }: Table,
  { next, written = [] }: Refused,
  index: number,
): Mapped | undefined {
  const owners = written.flatMap((column) =>
    valueSql(dialect, column, valueAt(next!, column)).values.map(() => column),
  );
  return owners[index];
}

/** The names of the columns that a failure is about, where that can be found out. */
async function columnsOf(database: Database, table: Table, failure: Failure, refused: Refused) {
  const { kind, name, columns, expression, valueIndex } = failure;
  const { info } = table;
  const { next, written = [] } = refused;
  if (kind === 'foreignKey' && next && !database.dialect.altersConstraints)
    return (await brokenForeignKey(database, table, next))?.columns;
  const ofValue = next && valueIndex !== undefined && columnOfValue(table, refused, valueIndex);
  if (ofValue) return [ofValue.info.name];
  if (columns) return columns;
  if (kind === 'value') {
    // The library has checked all other values itself.
    const unchecked = written.filter((column) => !keepsValues(column) && valueAt(next!, column) !== null);
    return unchecked.length === 1 ? [unchecked[0]!.info.name] : undefined;
  }
  const constraints = { unique: info.indexes, foreignKey: info.foreignKeys }[kind as string] ?? info.checks;
  const named = constraints
    .filter((constraint) => constraint.name === name)
    .flatMap((constraint) => constraint.columns);
  const candidates = named.length ? named : columnsNamedIn(expression ?? '', info.columns);
  // Of a check on several columns, those that were written are at fault.
  const changed =
    kind === 'check' ? candidates.filter((each) => written.some(({ info }) => info.name === each)) : [];
  return [changed, candidates].find(({ length }) => length);
}

/**
 * Turns a database's refusal of one row into an issue on the field that caused it, with no SQL in it.
 * Any other error is returned as it is.
 */
export async function explainRefusal(
  database: Database,
  table: Table,
  error: unknown,
  refused: Refused,
): Promise<unknown> {
  const { path, next } = refused;
  const failure = database.failureOf(error);
  if (!failure || failure.kind === 'retry' || failure.kind === 'noDatabase') return error;
  const { kind, message } = failure;
  if (message) return new ValidationError([{ path, code: 'rejected', message }]);
  const names = await columnsOf(database, table, failure, refused);
  if (kind === 'foreignKey' && !(names && next)) return refusal('inUse', path, WHOLE_RECORD);
  // Of several columns, the last is mostly the one that a person typed: (order, line number).
  const column =
    table.columns.findLast(({ info }) => info.name === names?.at(-1)) ??
    table.columns.findLast(({ info }) => names?.includes(info.name));
  const field = column?.field ?? { ...WHOLE_RECORD, label: names?.[0] && humanize(names[0]) };
  const at = pathIn(path, column?.path ?? '');
  if (kind === 'unique' || kind === 'foreignKey') return refusal(kind, at, field);
  return new ValidationError([
    issueAt({ path: at, field }, kind === 'missing' && names ? 'isNotEmpty' : 'invalid'),
  ]);
}
