import { hasRule, type Field } from '../field.js';
import { refuse } from './conversion-error.js';
import { formatClock, formatDay, formatInstant, readClock, readDay, readInstant, readTime } from './dates.js';
import { parseExactly, stringifyExactly, withExactNumbers } from './exact-json.js';
import { withLineEndsOf } from './line-ends.js';
import { exactNumber, fitDigits, formatNumber, readDigits, readFloat } from './numbers.js';

/** The value types that every database has a column for, and that JSON has a spelling of. */
export type StoredType =
  | 'string'
  | 'text'
  | 'integer'
  | 'number'
  | 'bigint'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'time'
  | 'datetime'
  | 'localdatetime'
  | 'json';

/** All that forms, grids, CSV files, stores and generated classes need to know of one value type. */
interface ValueType {
  /** The TypeScript type of a value in the model. */
  holds: 'string' | 'number' | 'bigint' | 'boolean' | 'Date' | 'File' | 'Attachment | File' | 'unknown';
  /** The type that its values are also values of. Stores, columns, queries and the HTTP API treat them as that. */
  storedAs?: StoredType;
  /** A property that is declared as this class, or starts as one of its instances, has this type. */
  impliedBy?: object;
  /** Decides how values are aligned, sorted, filtered and looked for in a spreadsheet's cells. `text` takes any text. */
  family?: 'text' | 'number' | 'date';
  /** A number that has no fraction. */
  isWhole?: boolean;
  /**
   * The input type or tag in generated forms and grids. Default `text`, also for numbers: a number input reads what is
   * typed in the browser's language, whatever the page's is.
   */
  control?: string;
  /** A grid column's width in pixels, where the usual one does not suit. */
  width?: number;
  /** No locale means the machine's format. Throws a ConversionError. */
  parse(text: string, locale: string | undefined, field: Field, previous?: unknown): unknown;
  /** `parse` must give the same value back for it. */
  format?(value: unknown, locale: string | undefined, field: Field): string;
}

const YES = /^(t|true|y|yes|on|1)$/i;
const NO = /^(f|false|n|no|off|0)$/i;
/** Django's select for a boolean that may be null says "unknown". */
const NOT_ANSWERED = /^(unknown|null)$/i;

const readText: ValueType['parse'] = (typed, _locale, _field, previous) => withLineEndsOf(previous, typed);

function readBoolean(typed: string): boolean | null {
  const word = typed.trim();
  if (YES.test(word)) return true;
  if (NO.test(word)) return false;
  return NOT_ANSWERED.test(word) ? null : refuse('isBoolean');
}

function readJson(typed: string): unknown {
  try {
    return withExactNumbers(parseExactly(typed));
  } catch {
    refuse('isJson');
  }
}

type Entries<Name extends string> = {
  [Each in Name]: Each extends StoredType | 'file' ? ValueType : ValueType & { storedAs: StoredType };
};

/** Has the compiler take the names from the entries, and insist on `storedAs`. */
const entries = <Name extends string>(types: Entries<Name>) => types as Record<Name, ValueType>;

/** To add a value type, give it an entry here. */
export const valueTypes = entries({
  string: { holds: 'string', impliedBy: String, family: 'text', parse: readText },
  text: { holds: 'string', family: 'text', control: 'textarea', width: 220, parse: readText },
  integer: {
    holds: 'number',
    family: 'number',
    isWhole: true,
    width: 100,
    parse: (typed, locale) => exactNumber(fitDigits(readDigits(typed, locale), 0)),
  },
  bigint: {
    holds: 'bigint',
    impliedBy: BigInt,
    family: 'number',
    isWhole: true,
    parse: (typed, locale) => BigInt(fitDigits(readDigits(typed, locale), 0, Infinity)),
  },
  number: {
    holds: 'number',
    impliedBy: Number,
    family: 'number',
    width: 110,
    parse: readFloat,
    format: formatNumber,
  },
  decimal: {
    holds: 'string',
    family: 'number',
    width: 120,
    parse: (typed, locale, { scale, precision }) => fitDigits(readDigits(typed, locale), scale, precision),
    format: formatNumber,
  },
  boolean: { holds: 'boolean', impliedBy: Boolean, control: 'checkbox', width: 90, parse: readBoolean },
  date: {
    holds: 'string',
    family: 'date',
    control: 'date',
    width: 120,
    parse: (typed, locale, _, previous) =>
      previous instanceof Date ? readInstant(typed, locale, previous) : readDay(typed, locale),
    format: formatDay,
  },
  time: { holds: 'string', control: 'time', width: 100, parse: readTime },
  datetime: {
    holds: 'Date',
    impliedBy: Date,
    family: 'date',
    control: 'datetime-local',
    width: 180,
    parse: (typed, locale, _, previous) => readInstant(typed, locale, previous),
    format: formatInstant,
  },
  localdatetime: {
    holds: 'string',
    family: 'date',
    control: 'datetime-local',
    width: 180,
    parse: (typed, locale, _, previous) => readClock(typed, locale, previous),
    format: formatClock,
  },
  json: {
    holds: 'unknown',
    control: 'textarea',
    parse: readJson,
    format: (value) => stringifyExactly(value),
  },
  file: {
    holds: 'File',
    impliedBy: File,
    control: 'file',
    parse: readText,
    format: (value) => (value as File).name,
  },
  attachment: {
    holds: 'Attachment | File',
    storedAs: 'json',
    control: 'file',
    parse: () => refuse('isFile'),
    format: (value) =>
      [value]
        .flat()
        .map((file) => (file as File)?.name ?? file)
        .join(', '),
  },
});

/** The names of the value types. */
export type TypeName = keyof typeof valueTypes;

/** A field's value type. One that has none is treated as a string. */
export function valueTypeOf({ type }: Pick<Field, 'type'>): ValueType {
  return valueTypes[type ?? 'string'];
}

/** The type that a field's values are stored and sent as. */
export function storedTypeOf(field: Pick<Field, 'type'>): StoredType {
  return valueTypeOf(field).storedAs ?? (field.type as StoredType);
}

export function isText(field: Pick<Field, 'type'>): boolean {
  return valueTypeOf(field).family === 'text';
}

export function isNumeric(field: Pick<Field, 'type'>): boolean {
  return valueTypeOf(field).family === 'number';
}

/** Whether values have a day in them, with a time or without. */
export function isDate(field: Pick<Field, 'type'>): boolean {
  return valueTypeOf(field).family === 'date';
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
  return valueTypeOf(field).parse(typed, locale, field, previous);
}

/** Turns text into a list, at any of `separators`. An item that `previous` has stays whole, separators and all. */
export function parseList(
  field: Field,
  typed: string,
  separators: string,
  locale?: string,
  previous?: unknown,
): unknown[] {
  const escaped = (item: unknown) => `${item}`.replace(/[^\w\s]/g, '\\$&');
  const knownItems = [previous ?? []].flat().map((item) => `${escaped(item)}(?= *([${separators}]|$))`);
  const anyItem = [...knownItems, `[^${separators}]+`].join('|');
  const items = typed.match(RegExp(` *(${anyItem})`, 'g')) ?? [];
  return items.flatMap((item) => (item.trim() ? [parseValue(field, item.trim(), locale)] : []));
}

/** Turns a field's value into text. */
export function formatValue(field: Field, value: unknown, locale?: string): string {
  if (value === null || value === undefined) return '';
  if (field.format) return field.format(value as never);
  return valueTypeOf(field).format?.(value, locale, field) ?? `${value}`;
}
