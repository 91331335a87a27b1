import type { CheckedQuery, Condition } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import { encode, FALSE_WORDS } from '../mapping/column-values.js';
import { joinSql } from '../../connection/database.js';
import { holdsText, type Sql } from '../../dialects/dialect.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';

const OPERATORS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;
const NOTHING: Sql = ['1 = 0'];

/** Halves a long list, because SQLite limits how deep an expression may be. */
function anyOf(tests: Sql[]): Sql {
  if (tests.length > 50)
    return anyOf([anyOf(tests.slice(0, tests.length >> 1)), anyOf(tests.slice(tests.length >> 1))]);
  return tests.length ? joinSql(tests, ' or ', '(', ')') : NOTHING;
}

const cannotHold = ({ dialect }: Table, value: unknown) =>
  !dialect.holdsNul && typeof value === 'string' && value.includes('\0');

export function equalsSql(table: Table, column: Mapped, value: unknown, isFound?: boolean): Sql {
  if (value === null || value === undefined) return [`${column.sql} is null`];
  // Whatever reads as true is found as true: -1 in a number column, Y or T in a text column.
  if (column.type === 'boolean' && !/^(boolean|bit)/.test(column.info.sqlType)) {
    const isFalse = holdsText(column.info)
      ? `lower(trim(${column.sql})) in ('${FALSE_WORDS.join("', '")}')`
      : `${column.sql} = 0`;
    return [value ? `not (${isFalse})` : isFalse];
  }
  return cannotHold(table, value)
    ? NOTHING
    : table.dialect.compare(column, '=', encode(column, value), isFound);
}

/** Finds the row that a snapshot came from. */
export function keySql(table: Table, plain: Plain): Sql {
  return joinSql(
    table.keys.map((key) => equalsSql(table, key, valueAt(plain, key))),
    ' and ',
  );
}

/** Finds the rows whose columns hold one of some lists of values, by the database's own idea of equal. */
export function amongSql({ dialect }: Table, columns: Mapped[], lists: unknown[][]): Sql {
  const value = (column: Mapped, given: unknown) => dialect.value(column, encode(column, given));
  if (columns.length === 1)
    return joinSql(
      lists.map(([only]) => value(columns[0]!, only)),
      ', ',
      `${columns[0]!.sql} in (`,
      ')',
    );
  return anyOf(
    lists.map((list) =>
      joinSql(
        columns.map((column, at) => joinSql([value(column, list[at])], '', `${column.sql} = `)),
        ' and ',
        '(',
        ')',
      ),
    ),
  );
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
  if (operator === 'ne') return joinSql([equalsSql(table, column, value)], '', '(', ') is not true');
  return table.dialect.compare(column, OPERATORS[operator], encode(column, value));
}

export function whereSql(
  table: Table,
  { conditions, words = [], searched = [] }: Pick<CheckedQuery, 'conditions'> & Partial<CheckedQuery>,
): Sql {
  const paths = words.length
    ? searched.filter((path) => !/^(blob|bytes)/.test(table.column(path)!.info.kind))
    : [];
  const tests = [
    ...conditions.map((condition) => conditionSql(table, condition)),
    ...words.map((word) => anyOf(paths.map((path) => containsSql(table, path, word)))),
  ];
  return tests.length ? joinSql(tests, ' and ', ' where ') : [''];
}

/** What follows the conditions: the order and the page. */
export function pageSql(table: Table, { order, limit, offset }: CheckedQuery): string {
  const { dialect } = table;
  // With no key, only sorting by everything makes pages stable.
  const rest = table.keys.length
    ? []
    : table.columns.filter(({ type, info }) => type !== 'json' && !/^(blob|unknown)/.test(info.kind));
  const terms = [
    ...order,
    ...rest.map(({ path }) => ({ path, descending: false, isTieBreak: false })),
  ].flatMap(({ path, descending, isTieBreak }) => {
    const column = table.column(path)!;
    const direction =
      (descending ? ' desc' : '') + ((column.info.nullable && dialect.nulls?.(descending)) || '');
    // A key that only breaks ties is taken as its index has it.
    return (isTieBreak ? [column.sql] : dialect.sortKeys(column)).map((key) => key + direction);
  });
  const page =
    limit === undefined && !offset
      ? ''
      : ` limit ${limit ?? Number.MAX_SAFE_INTEGER}${offset ? ` offset ${offset}` : ''}`;
  return (terms.length ? ` order by ${terms.join(', ')}` : '') + page;
}
