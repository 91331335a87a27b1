import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { readDay } from '../../../model/values/dates.js';
import { toJsonValue } from '../../../model/values/json-values.js';
import { isDate, isText, parseValue } from '../../../model/values/value-types.js';
import type { Operators, Where } from '../../../store/store.js';
import { say } from '../../../validation/messages.js';
import type { Column } from '../column.js';

/** A comparison's sign, if there is one, and the value after it. */
const COMPARISON = /^\s*(<>|[<>]?=?)\s*(.*)/;
const SIGNS: Record<string, keyof Operators> = {
  '': 'eq',
  '=': 'eq',
  '<>': 'ne',
  '>': 'gt',
  '>=': 'gte',
  '<': 'lt',
  '<=': 'lte',
};
const DAY_MS = 86_400_000;

export const wordsIn = (text: string) => text.split(/\s+/).filter(Boolean);

/** A choice may be named by its text or by its value. */
function operandFor<T extends object>({ field, choiceTexts, locale }: Column<T>, text: string): unknown {
  const named = choiceTexts.valueNamed(text, undefined);
  if (named !== undefined) return toJsonValue(parseValue(field, named));
  const answers = { [say('yes', 'Yes').toLowerCase()]: 'true', [say('no', 'No').toLowerCase()]: 'false' };
  const answer =
    field.type === 'boolean' && Object.hasOwn(answers, text.toLowerCase()) && answers[text.toLowerCase()];
  return toJsonValue(parseValue(field, answer || text, locale));
}

/** A day with no time stands for all of that day. */
function dayComparison<T extends object>(
  { field, locale }: Column<T>,
  sign: string,
  text: string,
): Operators | undefined {
  if (!isDate(field) || field.type === 'date' || field.parse || text.includes(':')) return undefined;
  const day = readDay(text, locale);
  const next = new Date(Date.parse(day) + DAY_MS).toJSON().slice(0, 10);
  const [start, end] = [day, next].map((each) => toJsonValue(parseValue(field, each)));
  const bounds: Record<string, Operators> = {
    eq: { gte: start, lt: end },
    gt: { gte: end },
    lte: { lt: end },
  };
  return bounds[SIGNS[sign]!];
}

/**
 * What a filter's text asks of a column: text by what it contains, other values by `5`, `>5` or `<=5`, and blanks by
 * `=` or `<>` alone. `byText` is for a reference whose text the store can look in. Throws where it does not convert.
 */
export function conditionOf<T extends object>(
  column: Column<T>,
  text: string,
  way: 'byText' | 'byKey',
): Where<object> {
  const { field, path, choiceTexts } = column;
  const [, sign = '', rest = ''] = COMPARISON.exec(text)!;
  const hasChoices = !!choiceOptionsOf(field);
  if (!rest && (sign === '=' || sign === '<>')) {
    const blanks = isText(field) && !hasChoices ? [null, ''] : [null];
    const tests = blanks.map((blank) => ({ [path]: { [SIGNS[sign]!]: blank } }));
    return { [sign === '=' ? '$or' : '$and']: tests };
  }
  if (isText(field) && !hasChoices) return { [path]: { contains: text } };
  if (!rest) return {};
  if (hasChoices && !sign) {
    if (way === 'byText')
      return { $and: wordsIn(rest).map((word) => ({ [`${path}.$text`]: { contains: word } })) };
    const isNamed = choiceTexts.valueNamed(rest, undefined) !== undefined;
    const values = isNamed ? [] : choiceTexts.valuesContaining(wordsIn(rest));
    if (values.length)
      return { [path]: { in: values.map((value) => toJsonValue(parseValue(field, value))) } };
  }
  try {
    return { [path]: dayComparison(column, sign, rest) ?? { [SIGNS[sign]!]: operandFor(column, rest) } };
  } catch (error) {
    if (hasChoices) return { [path]: { in: [] } };
    throw error;
  }
}

/** All of some conditions, with `$and` only where two of them name the same. */
export function allOf(conditions: Where<object>[]): Where<object> {
  const names = conditions.flatMap(Object.keys);
  return new Set(names).size === names.length ? Object.assign({}, ...conditions) : { $and: conditions };
}
