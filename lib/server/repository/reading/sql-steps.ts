import type { Model } from '../../../model/field.js';
import type { Step } from '../../../store/query-paths.js';
import { joinSql, type Sql } from '../../dialects/sql.js';
import type { Link, Mapped, Table } from '../mapping/table.js';

// A query reaches other tables through subqueries, and never by a join, so each row is found once. Within a subquery a
// bare name is that of its own table's column, so conditions are written in the same way at every depth.

/** A table at its place in a statement. */
export interface Frame {
  table: Table;
  /** What a subquery calls it. */
  name: string;
  depth: number;
  /** The tables of the models that the query refers to. */
  tables?: Map<Model, Table>;
}

/** The rows of another table that belong to a row: those whose `columns` equal its `outerColumns`. */
export interface Join {
  outer: Frame;
  inner: Frame;
  outerColumns: Mapped[];
  columns: Mapped[];
}

export function frameOf(table: Table, tables?: Map<Model, Table>): Frame {
  return { table, name: table.sql, depth: 0, tables };
}

function joinOf(outer: Frame, outerColumns: Mapped[], table: Table, columns: Mapped[]): Join {
  const depth = outer.depth + 1;
  return { outer, inner: { ...outer, table, name: `formbinding_${depth}`, depth }, outerColumns, columns };
}

/** To the record whose key a column holds. */
export function joinToReferred(outer: Frame, holder: Mapped, { model, target }: Step): Join {
  const table = outer.tables!.get(model)!;
  return joinOf(outer, [holder], table, [table.column(target!.name)!]);
}

export function joinToDetails(outer: Frame, step: Step): Join {
  const { table, link } = outer.table.details.find(({ field }) => field === step.field)!;
  return joinOf(outer, outer.table.keys, table, link);
}

export function joinToLinks(outer: Frame, { table, from }: Link): Join {
  return joinOf(outer, outer.table.keys, table, [from]);
}

/** The expressions that must be equal, for each pair of columns. */
function pairsOf({ outer, inner, outerColumns, columns }: Join): { inner: string; outer: string }[] {
  const within = ({ name }: Frame, column: Mapped) => ({ ...column, sql: `${name}.${column.sql}` });
  return columns.map((column, at) => {
    const own = within(inner, column);
    const other = within(outer, outerColumns[at]!);
    return inner.table.dialect.alike?.(own, other) ?? { inner: own.sql, outer: other.sql };
  });
}

/** What follows a select list to read the joined rows that meet a test. */
export function joinedRowsSql(join: Join, test: Sql): Sql {
  const equal = pairsOf(join).map(({ inner, outer }) => `${inner} = ${outer}`);
  return joinSql([
    ` from ${join.inner.table.sql} ${join.inner.name} where ${equal.join(' and ')} and `,
    test,
  ]);
}

export function existsSql(join: Join, test: Sql): Sql {
  return joinSql(['exists (select 1', joinedRowsSql(join, test), ')']);
}

/** As `existsSql`, for the rows of a list. An old table may have no index that finds them by their master. */
export function someInListSql(join: Join, test: Sql): Sql {
  const { table, name } = join.inner;
  if (table.dialect.hashesExists) return existsSql(join, test);
  const pairs = pairsOf(join);
  const select = `select ${pairs.map(({ inner }) => inner).join(', ')} from ${table.sql} ${name}`;
  return joinSql([`(${pairs.map(({ outer }) => outer).join(', ')}) in (${select} where `, test, ')']);
}
