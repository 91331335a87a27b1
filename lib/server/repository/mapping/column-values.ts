import { fitsAsItIs } from '../../../model/values/bulk-parse.js';
import { refuse } from '../../../model/values/conversion-error.js';
import { localClock, readTime } from '../../../model/values/dates.js';
import { fitDigits } from '../../../model/values/numbers.js';
import { build, snapshot, type Plain } from '../../../store/snapshot.js';
import { holdsText, type Column, type Dialect, type Sql } from '../../dialects/dialect.js';

// Between a column and JSON's form of a value. Reading refuses nothing: what a legacy table holds must load,
// even where it is no value of the field's type, and stays as it is unless somebody changes it.

type Decode = (raw: unknown) => unknown;

const BOOLEAN_WORDS = [
  ['0', '1'],
  ['F', 'T'],
  ['f', 't'],
  ['n', 'y'],
  ['false', 'true'],
  ['no', 'yes'],
  ['No', 'Yes'],
];

/** What a text column may say for false. */
export const FALSE_WORDS = ['', '0', 'f', 'false', 'n', 'no'];

function orAsIs(raw: unknown, convert: () => unknown): unknown {
  try {
    return convert();
  } catch {
    return raw;
  }
}

/** A float's digits without an exponent. */
function plainDigits(raw: unknown): string {
  return typeof raw === 'number' && `${raw}`.includes('e')
    ? raw.toLocaleString('en', { useGrouping: false, maximumFractionDigits: 20 })
    : `${raw}`;
}

/** SQLite leaves it to each program: Knex stores milliseconds, others seconds, 20240325, or a Julian day. */
function fromNumber(number: number): string {
  const size = Math.abs(number);
  if (size >= 1e11 || number % 1000 === 0) return new Date(number).toJSON();
  if (/^(19|20)\d{6}$/.test(`${number}`))
    return `${number}`.replace(/(....)(..)(..)/, '$1-$2-$3T00:00:00.000Z');
  return new Date(size < 1e7 ? Math.round((number - 2440587.5) * 864e5) : number * 1000).toJSON();
}

function toInstant(raw: unknown): unknown {
  if (typeof raw === 'number') return fromNumber(raw);
  const text = `${raw}`;
  if (text.length === 23 && text[10] === ' ' && text[8]! + text[9] !== '00')
    return `${text.slice(0, 10)}T${text.slice(11)}Z`;
  if (text.startsWith('0000-00')) return null;
  // A day alone is that day here, as it is in a date input.
  if (text.length === 10) return new Date(`${text}T00:00`).toJSON() ?? raw;
  return new Date(text.replace(' ', 'T') + (/(Z|[+-]\d\d:?\d\d)$/.test(text) ? '' : 'Z')).toJSON() ?? raw;
}

/** What turns a column's raw value, other than null, into JSON's form. */
export function decoderOf({ type, field, info }: Column, owner: string): Decode {
  switch (type) {
    case 'integer':
    case 'number':
      return (raw) => {
        if (typeof raw === 'number') return raw;
        if (raw === '' || isNaN(Number(raw))) return raw;
        if (type === 'integer' && Math.abs(Number(raw)) > Number.MAX_SAFE_INTEGER) {
          throw new Error(
            `${owner}.${field.name} holds ${raw}, which a number would round. Give it type: 'bigint'.`,
          );
        }
        return Number(raw);
      };
    case 'decimal': {
      const scale = field.scale ?? (info.scale === 30 ? undefined : info.scale);
      return (raw) => {
        // MySQL has no decimal without a scale, so such a field's column has the largest there is.
        const digits = info.scale === 30 ? `${raw}`.replace(/\.?0+$/, '') || '0' : plainDigits(raw);
        if (digits[digits.length - 1 - (scale ?? -1)] === '.' || !/^-?\d+(\.\d+)?$/.test(digits))
          return digits;
        return orAsIs(digits, () => fitDigits(digits, scale, Infinity));
      };
    }
    case 'boolean':
      return (raw) => (typeof raw === 'string' ? !FALSE_WORDS.includes(raw.trim().toLowerCase()) : !!raw);
    case 'date':
      return (raw) => {
        const text = typeof raw === 'number' ? fromNumber(raw) : (raw as string);
        return text.startsWith('0000-00') ? null : text[4] === '-' ? text.slice(0, 10) : raw;
      };
    case 'time':
      return (raw) => orAsIs(raw, () => readTime(`${raw}`));
    case 'datetime':
      return (raw) => {
        if (!field.key || !/\.\d{3}0*[1-9]/.test(`${raw}`)) return toInstant(raw);
        throw new Error(
          `${owner}.${field.name} holds ${raw}, which a Date would cut. Give this key type: 'string'.`,
        );
      };
    case 'json': {
      // Objects are given their class's shape, or they would count as changed as soon as they are loaded.
      const { model } = field;
      const shape = (item: unknown): unknown =>
        !model ? item : Array.isArray(item) ? item.map(shape) : snapshot(model, build(model, item as Plain));
      return (raw) => (typeof raw === 'string' ? orAsIs(raw, () => shape(JSON.parse(raw))) : raw);
    }
    default:
      return (raw) => (typeof raw === 'string' ? raw : `${raw}`);
  }
}

/**
 * Makes sure that a column can hold a value unchanged, and returns it as it will be read back.
 * Databases would round, cut or clamp it without a word. Only fractions of a second are dropped knowingly.
 */
export function fitValue(dialect: Dialect, { type, info, field }: Column, value: unknown): unknown {
  if (typeof value === 'string' && (type === 'string' || type === 'text')) {
    if (!dialect.holdsNul && value.includes('\0')) refuse('invalid');
    if (info.length && value.length > info.length && [...value].length > info.length)
      refuse('maxLength', info.length);
    if (info.size && value.length * 3 > info.size && Buffer.byteLength(value) > info.size)
      refuse('maxLength', Math.floor(info.size / 3));
    if (info.values && !info.values.includes(value)) refuse('isEnum');
    if (info.kind === 'bytes' && !/^([\da-f]{2})*$/.test(value)) refuse('matches');
    if (info.isPadded) return value.replace(/ +$/, '');
    const isNumeric = info.isLossy || info.kind === 'integer' || info.kind === 'bigint';
    if (isNumeric && value.trim() && !isNaN(+value) && `${+value}` !== value) refuse('matches');
  } else if (type === 'integer' || type === 'bigint' || type === 'number' || type === 'decimal') {
    if (info.isSingle && +Number(value).toPrecision(6) !== Number(value)) refuse('digits', 6);
    if (info.range) {
      const whole = Number.isSafeInteger(value)
        ? (value as number)
        : BigInt(fitDigits(plainDigits(value), 0, Infinity));
      if (whole < info.range[0]) refuse('min', info.range[0]);
      if (whole > info.range[1]) refuse('max', info.range[1]);
    } else if (
      type === 'decimal' &&
      (info.isLossy || info.kind === 'number') &&
      `${value}`.replace(/^[-0.]+|\.0*$|\./g, '').replace(/0+$/, '').length > 15
    ) {
      refuse('precision', 15 - (field.scale ?? 0));
    }
    if (info.scale !== undefined && !info.range) {
      const [digits, precision] = [plainDigits(value), info.precision ?? Infinity];
      const fitted = fitsAsItIs(digits, info.scale, precision)
        ? digits
        : fitDigits(digits, info.scale, precision);
      if (type === 'decimal' && field.scale === undefined)
        return info.scale === 30 ? fitted.replace(/\.?0+$/, '') || '0' : fitted;
    }
  } else if (type === 'datetime') {
    if (!/^\d{4}-/.test(`${value}`)) refuse('isDate', '2024-12-31');
    const [first, last] = info.instants ?? [];
    if (first && `${value}` < first) refuse('min', first);
    if (last && `${value}` > last) refuse('max', last);
    if (info.kind === 'date') return toInstant(localClock(new Date(`${value}`)).slice(0, 10));
    if ((info.scale ?? 3) < 3) return `${`${value}`.slice(0, 20 + info.scale!).padEnd(23, '0')}Z`;
  } else if (type === 'time' && info.scale !== undefined)
    return readTime(`${value}`.slice(0, info.scale ? 9 + info.scale : 8));
  return value;
}

/** A value in JSON's form as its column takes it. */
export function encode({ type, info }: Column, value: unknown): unknown {
  if (type === 'json') return JSON.stringify(value);
  // A text column spells a boolean as its default does, or else with Y and N.
  if (type === 'boolean' && holdsText(info)) {
    return (BOOLEAN_WORDS.find((words) => words.includes(`${info.default}`)) ?? ['N', 'Y'])[+!!value];
  }
  return type === 'datetime' && info.kind === 'date' ? localClock(new Date(`${value}`)).slice(0, 10) : value;
}

export function valueSql(dialect: Dialect, column: Column, value: unknown): Sql {
  return value === null || value === undefined ? ['null'] : dialect.value(column, encode(column, value));
}
