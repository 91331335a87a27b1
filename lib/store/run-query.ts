import { compareValues } from '../model/values/compare.js';
import { toJsonValue } from '../model/values/json-values.js';
import { getterOf } from '../model/paths.js';
import { isText } from '../model/values/value-types.js';
import type { CheckedQuery, Condition } from './query.js';

// Queries over objects in memory, with the meaning that they have in SQL.

function contains(value: unknown, lowerCase: string): boolean {
  return typeof value === 'string' && value.toLowerCase().includes(lowerCase);
}

function testOf({ field, operator, value: wanted }: Condition): (value: unknown) => boolean {
  const equals = (a: unknown, b: unknown) => (isText(field) ? a === b : compareValues(field, a, b) === 0);
  if (operator === 'contains') {
    const part = `${wanted}`.toLowerCase();
    return (value) => contains(value, part);
  }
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

/** Returns whether a record or a snapshot meets a query's conditions and search. */
export function matcherOf({
  conditions,
  words,
  searched,
}: Pick<CheckedQuery, 'conditions' | 'words' | 'searched'>) {
  const tests = conditions.map((condition) => ({ get: jsonGetter(condition.path), test: testOf(condition) }));
  const texts = searched.map(getterOf);
  const parts = words.map((word) => word.toLowerCase());
  return (row: object) =>
    tests.every(({ get, test }) => test(get(row))) &&
    parts.every((part) => texts.some((get) => contains(get(row), part)));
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
