import type { Field, Model, Property } from '../model/field.js';
import { isRecord } from '../model/observe/observe.js';
import { getterOf } from '../model/paths.js';
import { compareValues } from '../model/values/compare.js';
import { fromJsonValue } from '../model/values/json-values.js';
import { isNumeric } from '../model/values/value-types.js';
import { badQuery, scalarsOf } from './conditions.js';
import { addExactly, divideExactly, exactOf, exactText, ZERO, type Exact } from './exact-sums.js';
import type { Plain } from './snapshot.js';
import type { Aggregate } from './store.js';

/** One total that is asked for. */
export interface Total extends Property {
  aggregate: Aggregate;
}

/** Some numbers added up, and how many they were. Blanks are not among them. */
export interface Sum {
  sum: Exact;
  count: number;
}

/** How many more places than its values an average may have. */
const AVERAGE_PLACES = 10;
/** Enough for the average to be as close as a float can. */
const FLOAT_PLACES = 25;

export const needsSum = ({ aggregate }: Total) => aggregate === 'sum' || aggregate === 'avg';

/** Checks what `totals` is asked for. What `isHidden` names is treated as if it did not exist. */
export function checkTotals(model: Model, wanted: unknown, isHidden?: (path: string) => boolean): Total[] {
  if (!isRecord(wanted)) badQuery('totals needs an object such as { total: "sum" }.');
  const fields = new Map(scalarsOf(model).filter(([path]) => !isHidden?.(path)));
  return Object.entries(wanted).map(([path, aggregate]) => {
    const field = fields.get(path) ?? badQuery(`${model.Class.name} cannot be totalled by "${path}".`);
    if (!['sum', 'min', 'max', 'avg'].includes(aggregate as string))
      badQuery(`The total of ${path} must be sum, min, max or avg.`);
    const total = { path, field, aggregate } as Total;
    if (needsSum(total) && !isNumeric(field)) badQuery(`"${aggregate}" needs numbers, which ${path} is not.`);
    return total;
  });
}

/** A sum or an average in JSON's form. An integer's sum that a number would round is given as its digits. */
export function totalOfSum({ field, aggregate }: Total, { sum, count }: Sum): unknown {
  const isFloat = field.type === 'number' || field.type === 'integer';
  if (aggregate === 'avg') {
    if (!count) return null;
    const scale = field.scale ?? exactOf(exactText(sum))!.places;
    const average = exactText(
      divideExactly(sum, count, scale + (isFloat ? FLOAT_PLACES : AVERAGE_PLACES)),
      field.scale,
    );
    return isFloat ? Number(average) : average;
  }
  const digits = exactText(sum, field.scale);
  const isTooLong = field.type === 'integer' && Math.abs(Number(digits)) > Number.MAX_SAFE_INTEGER;
  return isFloat && !isTooLong ? Number(digits) : digits;
}

/** Totals in JSON's form as their properties' types. */
export function totalValues(totals: Total[], json: Plain): Plain {
  const typed = ({ field, aggregate }: Total): Field => {
    if (aggregate === 'avg') return { ...field, type: 'decimal' };
    return aggregate === 'sum' && field.type === 'integer' ? { ...field, type: 'bigint' } : field;
  };
  return Object.fromEntries(
    totals.map((total) => [total.path, fromJsonValue(typed(total), json[total.path])]),
  );
}

function totalOfValues(total: Total, values: unknown[]): unknown {
  if (needsSum(total)) {
    const numbers = values.flatMap((value) => exactOf(value) ?? []);
    return totalOfSum(total, { sum: numbers.reduce(addExactly, ZERO), count: numbers.length });
  }
  const sign = total.aggregate === 'min' ? -1 : 1;
  const better = (best: unknown, value: unknown) =>
    compareValues(total.field, value, best) * sign > 0 ? value : best;
  return values.length ? values.reduce(better) : null;
}

/** The totals of some snapshots, in JSON's form. */
export function totalsOfRows(rows: Plain[], totals: Total[]): Plain {
  const valuesAt = (path: string) => rows.map(getterOf(path)).filter((value) => (value ?? '') !== '');
  return Object.fromEntries(totals.map((total) => [total.path, totalOfValues(total, valuesAt(total.path))]));
}
