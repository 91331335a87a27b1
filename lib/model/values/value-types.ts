import { refuse } from './conversion-error.js';
import { localClock, readDay, readInstant, readTime, writeDay } from './dates.js';
import { hasRule, type Field, type TypeName } from '../field.js';
import { decimalMark, fitDigits, readDigits } from './numbers.js';

/** How the values of one type turn into text and back. No locale means the machine's format. */
interface ValueType {
  parse(text: string, locale: string | undefined, field: Field, previous?: unknown): unknown;
  format?(value: unknown, locale: string | undefined, field: Field): string;
}

function formatNumber(value: unknown, locale: string | undefined, { scale }: Field): string {
  const padded =
    typeof value === 'number' && scale && +value.toFixed(scale) === value && value.toFixed(scale);
  return `${padded || value}`.replace('.', decimalMark(locale));
}

/** Digits past 2^53 would come back as other digits. */
function exactNumber(digits: string): number {
  const whole = /^-?(\d{16,})/.exec(digits)?.[1];
  return whole && `${+whole}` !== whole ? refuse('precision', 15) : +digits;
}

function formatDay(value: unknown, locale?: string): string {
  return writeDay(value instanceof Date ? localClock(value).slice(0, 10) : `${value}`, locale);
}

const text: ValueType = { parse: (typed) => typed.replace(/\r\n?/g, '\n') };

export const valueTypes: Record<TypeName, ValueType> = {
  string: text,
  text,
  integer: { parse: (typed, locale) => exactNumber(fitDigits(readDigits(typed, locale), 0)) },
  bigint: { parse: (typed, locale) => BigInt(fitDigits(readDigits(typed, locale), 0, Infinity)) },
  number: {
    parse(typed, locale, { scale, precision }) {
      const [, mantissa = typed, exponent] = /^(.*\d)(e[+-]?\d+)\s*$/i.exec(typed) ?? [];
      const digits = readDigits(mantissa, locale);
      if (exponent) return isFinite(+(digits + exponent)) ? +(digits + exponent) : refuse('precision', 308);
      return exactNumber(scale === undefined ? digits : fitDigits(digits, scale, precision));
    },
    format: formatNumber,
  },
  decimal: {
    parse: (typed, locale, { scale, precision }) => fitDigits(readDigits(typed, locale), scale, precision),
    format: formatNumber,
  },
  boolean: {
    parse(typed) {
      // Django's select for a boolean that may be null says "unknown".
      const [word, yes, no] =
        /^\s*(?:(t(?:rue)?|y(?:es)?|on|1)|(f(?:alse)?|no?|off|0)|unknown|null)\s*$/i.exec(typed) ?? [];
      return word ? (yes ? true : no ? false : null) : refuse('isBoolean');
    },
  },
  date: {
    parse: (typed, locale, _, previous) =>
      previous instanceof Date ? readInstant(typed, locale, previous) : readDay(typed, locale),
    format: formatDay,
  },
  time: { parse: readTime },
  datetime: {
    parse: (typed, locale, _, previous) => readInstant(typed, locale, previous),
    format: (value, locale) =>
      value instanceof Date
        ? `${formatDay(value, locale)} ${localClock(value).slice(11, 19).replace(/:00$/, '')}`
        : `${value}`,
  },
  json: {
    parse(typed) {
      try {
        return JSON.parse(typed);
      } catch {
        refuse('isJson');
      }
    },
    format: (value) => JSON.stringify(value),
  },
  file: { ...text, format: (value) => (value as File).name },
};

export function isText({ type = 'string' }: Field): boolean {
  return type === 'string' || type === 'text';
}

export function isNumeric({ type }: Pick<Field, 'type'>): boolean {
  return type === 'integer' || type === 'bigint' || type === 'number' || type === 'decimal';
}

/** What an empty control gives: null, except for a string with a string default that is not optional. */
export function blankOf(field: Field): '' | null {
  return typeof field.initial === 'string' && isText(field) && !field.values && !hasRule(field, 'isOptional')
    ? ''
    : null;
}

/**
 * Turns text into a field's value. Forms, grid cells, CSV and posted forms all convert here.
 * Throws a ConversionError, or whatever the field's own `parse` throws.
 */
export function parseValue(field: Field, typed: string, locale?: string, previous?: unknown): unknown {
  if (!(isText(field) ? typed : typed.trim())) return blankOf(field);
  if (field.parse) {
    const value = field.parse(typed);
    return Number.isNaN(value) ? refuse('invalid') : value;
  }
  if (field.values) {
    const plain = typed.trim().toLowerCase();
    const member =
      field.values.find(({ value }) => `${value}` === typed) ??
      field.values.find(
        ({ value, text }) => `${value}`.toLowerCase() === plain || text.toLowerCase() === plain,
      );
    return member ? member.value : refuse('isEnum');
  }
  return valueTypes[field.type ?? 'string'].parse(typed, locale, field, previous);
}

/** Turns text into a list, at any of `separators`. An item that `previous` has stays whole, separators and all. */
export function parseList(
  field: Field,
  typed: string,
  separators: string,
  locale?: string,
  previous?: unknown,
): unknown[] {
  const known = [previous ?? []]
    .flat()
    .map((item) => `${`${item}`.replace(/[^\w\s]/g, '\\$&')}(?= *([${separators}]|$))|`);
  const items = typed.match(RegExp(` *(${known.join('')}[^${separators}]+)`, 'g')) ?? [];
  return items.flatMap((item) => (item.trim() ? [parseValue(field, item.trim(), locale)] : []));
}

/** Turns a field's value into text. */
export function formatValue(field: Field, value: unknown, locale?: string): string {
  if (value === null || value === undefined) return '';
  if (field.format) return field.format(value as never);
  return valueTypes[field.type ?? 'string'].format?.(value, locale, field) ?? `${value}`;
}
