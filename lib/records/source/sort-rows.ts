import { compareValues } from '../../model/values/compare.js';
import type { Field } from '../../model/field.js';

/** Orders distinct values, none of them blank. */
function sortValues(values: unknown[], field: Field): ArrayLike<unknown> {
  if (values.every((value) => typeof value === 'number')) return Float64Array.from(values).sort();
  // Code-unit order is cheap and nearly alphabetical, which leaves the collator little to do.
  if (values.every((value) => typeof value === 'string')) values.sort();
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
  isDescending: boolean,
): T[] {
  const ids = new Map<unknown, number>([[null, 0]]);
  const idOfRow = new Uint32Array(rows.length);
  const sizes = [0];
  for (let at = 0; at < rows.length; at++) {
    const given = get(rows[at]!);
    const value = given instanceof Date ? given.getTime() : (given ?? null);
    let id = ids.get(value);
    if (id === undefined) ids.set(value, (id = sizes.push(0) - 1));
    sizes[(idOfRow[at] = id)]!++;
  }
  const sorted = sortValues([...ids.keys()].slice(1), field);
  const starts = new Uint32Array(sizes.length);
  for (let step = 0, start = 0; step < sizes.length; step++) {
    const rank = isDescending ? sizes.length - 1 - step : step;
    const id = rank && ids.get(sorted[rank - 1])!;
    starts[id] = start;
    start += sizes[id]!;
  }
  const result = rows.slice();
  for (let at = 0; at < rows.length; at++) result[starts[idOfRow[at]!]!++] = rows[at]!;
  return result;
}
