import { compareValues } from '../model/values/compare.js';
import { toJsonValue } from '../model/values/json-values.js';
import { getterOf } from '../model/paths.js';
import { formatNumber } from '../model/values/numbers.js';
import { isNumeric, isText } from '../model/values/value-types.js';
import type { CheckedQuery, Condition, Test } from './query.js';
import { rowsOf } from './snapshot.js';

// Queries over objects in memory, with the meaning that they have in SQL.

/** Digits and common punctuation, which are the same in any case. */
const CASELESS = /^[ -@]*$/;

/** Returns whether a value is a text that has a part, in any case. */
function finderOf(wanted: string): (value: unknown) => boolean {
  const part = wanted.toLowerCase();
  if (CASELESS.test(part)) return (value) => typeof value === 'string' && value.includes(part);
  return (value) => typeof value === 'string' && value.toLowerCase().includes(part);
}

function testOf({ field, operator, value: wanted }: Condition): (value: unknown) => boolean {
  const equals = (a: unknown, b: unknown) => (isText(field) ? a === b : compareValues(field, a, b) === 0);
  if (operator === 'contains') {
    const hasPart = finderOf(`${wanted}`);
    if (!isNumeric(field)) return hasPart;
    return (value) => value !== null && hasPart(formatNumber(value, undefined, field));
  }
  if (operator === 'has') return (list) => Array.isArray(list) && list.some((key) => equals(key, wanted));
  if (operator === 'in') return (value) => (wanted as unknown[]).some((item) => equals(value, item));
  if (operator === 'eq' || operator === 'ne') return (value) => equals(value, wanted) === (operator === 'eq');
  const sign = operator === 'gt' || operator === 'gte' ? 1 : -1;
  const takesEqual = operator === 'gte' || operator === 'lte';
  return (value) => {
    const order = value === null ? -1 : compareValues(field, value, wanted) * sign;
    return order > 0 || (order === 0 && takesEqual);
  };
}

function jsonGetter(path: string): (row: object) => unknown {
  const get = getterOf(path);
  return (row) => toJsonValue(get(row)) ?? null;
}

type Matcher = (row: object) => boolean;

function matcherOfTest(test: Test): Matcher {
  if ('branches' in test) {
    const branches = test.branches.map(matcherOfAll);
    return (row) => branches.some((matches) => matches(row));
  }
  if ('step' in test) {
    const getRows = getterOf(test.step.path);
    const matches = matcherOfAll(test.tests);
    return (row) => rowsOf(getRows(row)).some(matches);
  }
  const get = jsonGetter(test.path);
  const holds = testOf(test);
  return (row) => holds(get(row));
}

function matcherOfAll(tests: Test[]): Matcher {
  const matchers = tests.map(matcherOfTest);
  if (matchers.length === 1) return matchers[0]!;
  return (row) => matchers.every((matches) => matches(row));
}

/** Returns whether a record or a snapshot meets a query's conditions and search. */
export function matcherOf({
  conditions,
  words,
  searched,
}: Pick<CheckedQuery, 'conditions' | 'words' | 'searched'>) {
  const meetsConditions = matcherOfAll(conditions);
  if (!words.length) return meetsConditions;
  const texts = searched.map(getterOf);
  const finders = words.map(finderOf);
  return (row: object) =>
    meetsConditions(row) && finders.every((hasWord) => texts.some((get) => hasWord(get(row))));
}

/** Filters, sorts and pages. */
export function runQuery<T extends object>(rows: Iterable<T>, query: CheckedQuery): T[] {
  const order = query.order.map((by) => ({ ...by, get: jsonGetter(by.path) }));
  const { offset = 0, limit = Infinity } = query;
  const found = [...rows].filter(matcherOf(query)).sort((a, b) => {
    for (const { field, get, descending } of order) {
      const result = compareValues(field, get(a), get(b));
      if (result) return descending ? -result : result;
    }
    return 0;
  });
  return found.slice(offset, offset + limit);
}
