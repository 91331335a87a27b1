import type { CheckedQuery, Condition } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import { inParentheses, joinSql, sql, type Sql } from '../../dialects/sql.js';
import { holdsText, isOpaque } from '../../dialects/table-info.js';
import { encode, FALSE_WORDS, valueSql } from '../mapping/column-values.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';

const OPERATORS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;
const NOTHING = sql('1 = 0');
const EVERYTHING = sql('1 = 1');

/** Halves a long list, because SQLite limits how deep an expression may be. */
function joinTests(tests: Sql[], operator: string): Sql {
  if (tests.length === 1) return tests[0]!;
  if (tests.length <= 50) return inParentheses(joinSql(tests, operator));
  const half = Math.floor(tests.length / 2);
  return joinTests(
    [joinTests(tests.slice(0, half), operator), joinTests(tests.slice(half), operator)],
    operator,
  );
}

export function anyOf(tests: Sql[]): Sql {
  return tests.length ? joinTests(tests, ' or ') : NOTHING;
}

export function allOf(tests: Sql[]): Sql {
  return tests.length ? joinTests(tests, ' and ') : EVERYTHING;
}

const cannotHold = ({ dialect }: Table, value: unknown) =>
  !dialect.holdsNul && typeof value === 'string' && value.includes('\0');

export function equalsSql(
  table: Table,
  column: Mapped,
  value: unknown,
  options?: { isFound?: boolean },
): Sql {
  if (value === null || value === undefined) return sql(`${column.sql} is null`);
  // Whatever reads as true is found as true: -1 in a number column, Y or T in a text column.
  if (column.type === 'boolean' && !/^(boolean|bit)/.test(column.info.sqlType)) {
    const isFalse = holdsText(column.info)
      ? `lower(trim(${column.sql})) in ('${FALSE_WORDS.join("', '")}')`
      : `${column.sql} = 0`;
    return sql(value ? `not (${isFalse})` : isFalse);
  }
  if (cannotHold(table, value)) return NOTHING;
  return table.dialect.compare(column, '=', encode(column, value), options);
}

/** Finds the row that a snapshot came from. */
export function keySql(table: Table, plain: Plain): Sql {
  return allOf(table.keys.map((key) => equalsSql(table, key, valueAt(plain, key))));
}

/** Finds the rows whose columns hold one of some lists of values, by the database's own idea of equal. */
export function amongSql({ dialect }: Table, columns: Mapped[], lists: unknown[][]): Sql {
  const [first] = columns;
  if (columns.length === 1) {
    const values = lists.map(([only]) => valueSql(dialect, first!, only));
    return joinSql([`${first!.sql} in (`, joinSql(values, ', '), ')']);
  }
  const holds = (list: unknown[]) =>
    allOf(columns.map((column, at) => joinSql([column.sql, valueSql(dialect, column, list[at])], ' = ')));
  return anyOf(lists.map(holds));
}

function containsSql(table: Table, path: string, text: string): Sql {
  return cannotHold(table, text) ? NOTHING : table.dialect.contains(table.column(path)!.sql, text);
}

function conditionSql(table: Table, { path, operator, value }: Condition): Sql {
  const column = table.column(path)!;
  if (operator === 'contains') return containsSql(table, path, `${value}`);
  if (operator === 'in') return anyOf((value as unknown[]).map((item) => equalsSql(table, column, item)));
  if (operator === 'eq') return equalsSql(table, column, value);
  // A blank is not equal to anything, though SQL would call that unknown.
  if (operator === 'ne') return joinSql([inParentheses(equalsSql(table, column, value)), ' is not true']);
  return table.dialect.compare(column, OPERATORS[operator], encode(column, value));
}

export function conditionsSql(table: Table, conditions: Condition[]): Sql {
  return allOf(conditions.map((condition) => conditionSql(table, condition)));
}

export function whereSql(
  table: Table,
  { conditions, words = [], searched = [] }: Pick<CheckedQuery, 'conditions'> & Partial<CheckedQuery>,
): Sql {
  const isBinary = (path: string) => ['blob', 'bytes'].includes(table.column(path)!.info.kind);
  const paths = words.length ? searched.filter((path) => !isBinary(path)) : [];
  const tests = [
    ...conditions.map((condition) => conditionSql(table, condition)),
    ...words.map((word) => anyOf(paths.map((path) => containsSql(table, path, word)))),
  ];
  return tests.length ? joinSql([' where ', allOf(tests)]) : sql('');
}

function directionOf({ dialect }: Table, { info }: Mapped, direction: 'asc' | 'desc'): string {
  const nulls = info.nullable ? dialect.nulls?.[direction] : undefined;
  return (direction === 'desc' ? ' desc' : '') + (nulls ?? '');
}

/** With no key to break ties, only sorting by everything makes pages stable. What is hidden has no part in that. */
function orderByContent(table: Table, { isHidden }: CheckedQuery): string[] {
  const { dialect } = table;
  const shown = table.columns.filter(({ path, info }) => !isHidden?.(path) && !isOpaque(info));
  const natural = shown
    .filter(({ type }) => type !== 'json')
    .flatMap((column) => dialect.sortKeys(column).map((key) => key + directionOf(table, column, 'asc')));
  if (!table.columns.some(({ path }) => isHidden?.(path))) return natural;
  // Rows that still tie, such as "Ann" and "ann", would come in the order in which they are stored.
  const inexact = shown.filter(({ type, info }) => type === 'json' || holdsText(info));
  return [...natural, ...inexact.map((column) => dialect.exactSortKey(column))];
}

/** What follows the conditions: the order and the page. */
export function pageSql(table: Table, query: CheckedQuery): string {
  const { order, limit, offset } = query;
  const terms = order.flatMap(({ path, descending, isTieBreak }) => {
    const column = table.column(path)!;
    const direction = directionOf(table, column, descending ? 'desc' : 'asc');
    // A key that only breaks ties is taken as its index has it.
    return (isTieBreak ? [column.sql] : table.dialect.sortKeys(column)).map((key) => key + direction);
  });
  if (!order.at(-1)?.isTieBreak) terms.push(...orderByContent(table, query));
  const clauses = [
    terms.length ? ` order by ${terms.join(', ')}` : '',
    limit !== undefined || offset ? ` limit ${limit ?? Number.MAX_SAFE_INTEGER}` : '',
    offset ? ` offset ${offset}` : '',
  ];
  return clauses.join('');
}
