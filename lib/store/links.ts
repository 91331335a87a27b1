import type { Field } from '../model/field.js';
import { compareValues } from '../model/values/compare.js';
import { isNumeric } from '../model/values/value-types.js';

// A list with `through` is a set of keys. A snapshot has each of them once, and in one order, so that equal sets are
// equal lists everywhere.

/** Some keys in JSON's form, each once and in order. Texts go by their codes, which no locale changes. */
export function asLinks(field: Field, keys: unknown[]): unknown[] {
  const byCodes = (a: unknown, b: unknown) => Number(`${a}` > `${b}`) - Number(`${a}` < `${b}`);
  return [...new Set(keys)].sort(isNumeric(field) ? (a, b) => compareValues(field, a, b) : byCodes);
}

/** The keys of one list that another lacks. */
export function linksMissing(from: unknown, among: unknown): unknown[] {
  const present = new Set(Array.isArray(from) ? from : []);
  return Array.isArray(among) ? among.filter((key) => !present.has(key)) : [];
}

/** Their list, with what I have added to the old one and without what I have removed. That never clashes. */
export function mergeLinks(field: Field, { mine, theirs, was }: Record<'mine' | 'theirs' | 'was', unknown>) {
  const removed = linksMissing(mine, was);
  return asLinks(field, [...linksMissing(removed, theirs), ...linksMissing(was, mine)]);
}
