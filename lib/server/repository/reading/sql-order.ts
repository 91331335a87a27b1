import { isText } from '../../../model/values/value-types.js';
import type { Step } from '../../../store/query-paths.js';
import type { Ordering } from '../../../store/query.js';
import { joinSql, sql, type Sql } from '../../dialects/sql.js';
import { holdsText, isOpaque } from '../../dialects/table-info.js';
import type { Mapped, Table } from '../mapping/table.js';
import type { TableQuery } from './prepare-query.js';
import { testsSql } from './sql-query.js';
import { frameOf, joinedRowsSql, joinToReferred, type Frame } from './sql-steps.js';

type Page = Pick<TableQuery, 'order' | 'limit' | 'offset' | 'isHidden' | 'tables'>;

/** Stands for a subquery while a dialect writes an expression round it. No name can hold it. */
const SUBQUERY = '\0';

function directionOf({ dialect }: Table, direction: 'asc' | 'desc', { nullable }: { nullable: boolean }) {
  const nulls = nullable ? dialect.nulls?.[direction] : undefined;
  return (direction === 'desc' ? ' desc' : '') + (nulls ?? '');
}

/** With no key to break ties, only sorting by everything makes pages stable. What is hidden has no part in that. */
function orderByContent(table: Table, { isHidden }: Page): string[] {
  const { dialect } = table;
  const shown = table.columns.filter(({ path, info }) => !isHidden?.(path) && !isOpaque(info));
  const natural = shown
    .filter(({ type }) => type !== 'json')
    .flatMap((column) => dialect.sortKeys(column).map((key) => key + directionOf(table, 'asc', column.info)));
  if (!table.columns.some(({ path }) => isHidden?.(path))) return natural;
  // Rows that still tie, such as "Ann" and "ann", would come in the order in which they are stored.
  const inexact = shown.filter(({ type, info }) => type === 'json' || holdsText(info));
  return [...natural, ...inexact.map((column) => dialect.exactSortKey(column))];
}

/** An expression's value in the record that some references lead to. */
function valueAcross(outer: Frame, [step, ...rest]: Step[], expression: string): Sql {
  if (!step) return sql(expression);
  const join = joinToReferred(outer, outer.table.column(step.path)!, step);
  const rows = joinedRowsSql(join, testsSql(join.inner, step.limits));
  return joinSql(['(select ', valueAcross(join.inner, rest, expression), rows, ' limit 1)']);
}

function sortKeysAcross(frame: Frame, steps: Step[], column: Mapped): Sql[] {
  const { dialect } = frame.table;
  if (!isText(column)) return dialect.sortKeys(column).map((key) => valueAcross(frame, steps, key));
  // A collation that is named within a subquery does not count outside it.
  const value = valueAcross(frame, steps, column.sql);
  return dialect
    .sortKeys({ ...column, sql: SUBQUERY })
    .map((key) => joinSql(key.split(SUBQUERY).flatMap((part, at) => (at ? [value, part] : [part]))));
}

function termsOf(frame: Frame, { path, steps = [], descending, isTieBreak }: Ordering): (Sql | string)[] {
  const { table, tables } = frame;
  const direction = descending ? 'desc' : 'asc';
  if (steps.length) {
    const keys = sortKeysAcross(frame, steps, tables!.get(steps.at(-1)!.model)!.column(path)!);
    return keys.map((key) => joinSql([key, directionOf(table, direction, { nullable: true })]));
  }
  const column = table.column(path)!;
  // A key that only breaks ties is taken as its index has it.
  const keys = isTieBreak ? [column.sql] : table.dialect.sortKeys(column);
  return keys.map((key) => key + directionOf(table, direction, column.info));
}

/** What follows the conditions: the order and the page. */
export function pageSql(table: Table, page: Page): Sql {
  const { order, limit, offset } = page;
  const terms = order.flatMap((ordering) => termsOf(frameOf(table, page.tables), ordering));
  if (!order.at(-1)?.isTieBreak) terms.push(...orderByContent(table, page));
  return joinSql([
    terms.length ? ' order by ' : '',
    joinSql(terms, ', '),
    limit !== undefined || offset ? ` limit ${limit ?? Number.MAX_SAFE_INTEGER}` : '',
    offset ? ` offset ${offset}` : '',
  ]);
}
