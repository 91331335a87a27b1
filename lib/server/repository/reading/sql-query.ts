import { isNumeric } from '../../../model/values/value-types.js';
import type { Condition, Related, Test } from '../../../store/conditions.js';
import type { Plain } from '../../../store/snapshot.js';
import { inParentheses, joinSql, sql, type Sql } from '../../dialects/sql.js';
import { holdsText } from '../../dialects/table-info.js';
import { encode, FALSE_WORDS, valueSql } from '../mapping/column-values.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';
import type { TableQuery } from './prepare-query.js';
import {
  existsSql,
  frameOf,
  joinToDetails,
  joinToLinks,
  joinToReferred,
  someInListSql,
} from './sql-steps.js';
import type { Frame, Join } from './sql-steps.js';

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

const isNotTrue = (test: Sql) => joinSql([inParentheses(test), ' is not true']);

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

function containsSql(table: Table, column: Mapped, text: string): Sql {
  const { dialect } = table;
  if (cannotHold(table, text)) return NOTHING;
  return dialect.contains(isNumeric(column) ? `(${dialect.numbers.digits(column)})` : column.sql, text);
}

function comparisonSql(frame: Frame, { path, field, operator, value }: Condition): Sql {
  const { table } = frame;
  if (operator === 'has' && field.through) {
    const link = table.linkOf(field);
    return someInListSql(joinToLinks(frame, link), equalsSql(link.table, link.to, value));
  }
  const column = table.column(path)!;
  if (operator === 'contains') return containsSql(table, column, `${value}`);
  // A subquery may have columns of its own, such as `value`.
  const qualified = { ...column, sql: `${frame.name}.${column.sql}` };
  if (operator === 'has') return cannotHold(table, value) ? NOTHING : table.dialect.hasItem(qualified, value);
  if (operator === 'in') return anyOf((value as unknown[]).map((item) => equalsSql(table, column, item)));
  if (operator === 'eq') return equalsSql(table, column, value);
  // A blank is not equal to anything, though SQL would call that unknown.
  if (operator === 'ne') return isNotTrue(equalsSql(table, column, value));
  return table.dialect.compare(column, OPERATORS[operator], encode(column, value));
}

function relatedSql(frame: Frame, { step, tests, holdsForNone }: Related): Sql {
  const { field, path, limits } = step;
  const meetsAll = ({ inner }: Join) => testsSql(inner, [...limits, ...tests]);
  if (field.model) {
    const rows = joinToDetails(frame, step);
    return someInListSql(rows, meetsAll(rows));
  }
  if (field.through) {
    const link = frame.table.linkOf(field);
    const links = joinToLinks(frame, link);
    const linked = joinToReferred(links.inner, link.to, step);
    return someInListSql(links, existsSql(linked, meetsAll(linked)));
  }
  const referred = joinToReferred(frame, frame.table.column(path)!, step);
  if (!holdsForNone) return existsSql(referred, meetsAll(referred));
  const fails = allOf([testsSql(referred.inner, limits), isNotTrue(testsSql(referred.inner, tests))]);
  return joinSql(['not ', existsSql(referred, fails)]);
}

function testSql(frame: Frame, test: Test): Sql {
  if ('branches' in test) return anyOf(test.branches.map((branch) => testsSql(frame, branch)));
  return 'step' in test ? relatedSql(frame, test) : comparisonSql(frame, test);
}

export function testsSql(frame: Frame, tests: Test[]): Sql {
  return allOf(tests.map((test) => testSql(frame, test)));
}

export function conditionsSql(table: Table, conditions: Test[]): Sql {
  return testsSql(frameOf(table), conditions);
}

type Filter = Pick<TableQuery, 'conditions'> & Partial<TableQuery>;

/** The test that a row must meet to be found. */
export function filterSql(table: Table, { conditions, words = [], searched = [], tables }: Filter): Sql {
  const columns = words.length ? searched.map((path) => table.column(path)!) : [];
  const texts = columns.filter(({ info }) => !['blob', 'bytes'].includes(info.kind));
  const frame = frameOf(table, tables);
  return allOf([
    ...conditions.map((test) => testSql(frame, test)),
    ...words.map((word) => anyOf(texts.map((column) => containsSql(table, column, word)))),
  ]);
}

export function whereSql(table: Table, filter: Filter): Sql {
  const test = filterSql(table, filter);
  return test === EVERYTHING ? sql('') : joinSql([' where ', test]);
}
