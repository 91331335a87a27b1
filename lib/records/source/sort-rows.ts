import { compareValues } from '../../model/values/compare.js';
import { isText } from '../../model/values/value-types.js';
import type { Field } from '../../model/field.js';
import type { Sort } from './rows.js';

/** The group of the rows that have no value. */
const BLANK = 0;

/** Orders distinct values, none of them blank. */
function sortValues(values: unknown[], field: Field): ArrayLike<unknown> {
  if (values.every((value) => typeof value === 'number')) return Float64Array.from(values).sort();
  if (values.every((value) => typeof value === 'string')) {
    // Code-unit order is cheap and nearly alphabetical, which leaves the collator little to do.
    values.sort();
    // This is the order of `compareValues`, without its look at the field for each pair.
    if (isText(field)) return values.sort((a, b) => a.localeCompare(b));
  }
  return values.sort((a, b) => compareValues(field, a, b));
}

/**
 * Sorts by one field, stably, with blanks first. Only the distinct values are compared, since comparing text in
 * the reader's alphabetical order is what takes the time; the rows are then dealt out by rank.
 */
export function sortRows<T extends object>(
  rows: readonly T[],
  get: (row: T) => unknown,
  field: Field,
  direction: Sort['direction'],
): T[] {
  // Rows with equal values are a group.
  const groupByValue = new Map<unknown, number>([[null, BLANK]]);
  const groupOfRow = new Uint32Array(rows.length);
  const sizes = [0];
  for (let at = 0; at < rows.length; at++) {
    const given = get(rows[at]!);
    const value = given instanceof Date ? given.getTime() : (given ?? null);
    let group = groupByValue.get(value);
    if (group === undefined) {
      group = sizes.length;
      groupByValue.set(value, group);
      sizes.push(0);
    }
    groupOfRow[at] = group;
    sizes[group]!++;
  }

  const values = sortValues([...groupByValue.keys()].slice(1), field);
  const nextPlace = new Uint32Array(sizes.length);
  let place = 0;
  for (let step = 0; step < sizes.length; step++) {
    const rank = direction === 'desc' ? sizes.length - 1 - step : step;
    const group = rank === 0 ? BLANK : groupByValue.get(values[rank - 1])!;
    nextPlace[group] = place;
    place += sizes[group]!;
  }

  const sorted = rows.slice();
  for (let at = 0; at < rows.length; at++) {
    const group = groupOfRow[at]!;
    sorted[nextPlace[group]!] = rows[at]!;
    nextPlace[group]!++;
  }
  return sorted;
}
