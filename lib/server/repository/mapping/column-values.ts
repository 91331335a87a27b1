import { localClock, readClock, readTime } from '../../../model/values/dates.js';
import { parseExactly, stringifyExactly } from '../../../model/values/exact-json.js';
import { fromJsonValue, toJsonValue } from '../../../model/values/json-values.js';
import { fitDigits } from '../../../model/values/numbers.js';
import { build, snapshot, type Plain } from '../../../store/snapshot.js';
import type { Column, Dialect } from '../../dialects/dialect.js';
import { instantOfNumber } from '../../dialects/numbered-times.js';
import { isDigits, sql, type Sql } from '../../dialects/sql.js';
import { holdsText, type ColumnInfo } from '../../dialects/table-info.js';

// Between a column and JSON's form of a value. Reading refuses nothing: what a legacy table holds must load,
// even where it is no value of the field's type, and stays as it is unless somebody changes it.

const FINER_THAN_MILLISECONDS = /\.\d{3}0*[1-9]/;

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

/** MySQL has no decimal without a scale, so such a field's column has the largest there is. */
export const ANY_SCALE = 30;

/** What a text column may say for false. */
export const FALSE_WORDS = ['', '0', 'f', 'false', 'n', 'no'];

function orAsIs(raw: unknown, convert: () => unknown): unknown {
  try {
    return convert();
  } catch {
    return raw;
  }
}

export function withoutTrailingZeros(digits: string): string {
  return digits.replace(/\.?0+$/, '') || '0';
}

/** A float's digits without an exponent. */
export function plainDigits(raw: unknown): string {
  return typeof raw === 'number' && `${raw}`.includes('e')
    ? raw.toLocaleString('en', { useGrouping: false, maximumFractionDigits: 20 })
    : `${raw}`;
}

export function toInstant(raw: unknown, info?: ColumnInfo): unknown {
  if (typeof raw === 'number') return instantOfNumber(raw, info?.numberedTimes);
  const text = `${raw}`;
  const isMysqlSpelling = text.length === 23 && text[10] === ' ' && text.slice(8, 10) !== '00';
  if (isMysqlSpelling) return `${text.slice(0, 10)}T${text.slice(11)}Z`;
  if (text.startsWith('0000-00')) return null;
  // A day alone is that day here, as it is in a date input.
  if (text.length === 10) return new Date(`${text}T00:00`).toJSON() ?? raw;
  return new Date(text.replace(' ', 'T') + (/(Z|[+-]\d\d:?\d\d)$/.test(text) ? '' : 'Z')).toJSON() ?? raw;
}

function toClock(raw: unknown, info: ColumnInfo): unknown {
  const text = typeof raw === 'number' ? instantOfNumber(raw, info.numberedTimes)?.slice(0, -1) : `${raw}`;
  return text?.startsWith('0000-00') ? null : orAsIs(raw, () => readClock(text));
}

/** What turns a column's raw value, other than null, into JSON's form. */
export function decoderOf({ type, field, info }: Column, owner: string): Decode {
  switch (type) {
    case 'integer':
    case 'number':
      return (raw) => {
        // JSON has no infinite number, so that is its name.
        if (typeof raw === 'number') return toJsonValue(raw);
        if (raw === '' || !isFinite(Number(raw))) return raw;
        if (type === 'integer' && Math.abs(Number(raw)) > Number.MAX_SAFE_INTEGER) {
          throw new Error(
            `${owner}.${field.name} holds ${raw}, which a number would round. Give it type: 'bigint'.`,
          );
        }
        return Number(raw);
      };
    case 'decimal': {
      const hasAnyScale = info.scale === ANY_SCALE;
      const scale = field.scale ?? (hasAnyScale ? undefined : info.scale);
      return (raw) => {
        const digits = hasAnyScale ? withoutTrailingZeros(`${raw}`) : plainDigits(raw);
        const hasScale = scale !== undefined && digits.at(-1 - scale) === '.';
        if (hasScale || !isDigits(digits)) return digits;
        return orAsIs(digits, () => fitDigits(digits, scale, Infinity));
      };
    }
    case 'boolean':
      return (raw) => (typeof raw === 'string' ? !FALSE_WORDS.includes(raw.trim().toLowerCase()) : !!raw);
    case 'date':
      return (raw) => {
        const text = typeof raw === 'number' ? instantOfNumber(raw, info.numberedTimes) : (raw as string);
        if (text.startsWith('0000-00')) return null;
        return text[4] === '-' ? text.slice(0, 10) : raw;
      };
    case 'time':
      return (raw) => orAsIs(raw, () => readTime(`${raw}`));
    case 'datetime':
      return (raw) => {
        if (!field.key || !FINER_THAN_MILLISECONDS.test(`${raw}`)) return toInstant(raw, info);
        throw new Error(
          `${owner}.${field.name} holds ${raw}, which a Date would cut. Give this key type: 'string'.`,
        );
      };
    case 'localdatetime':
      return (raw) => toClock(raw, info);
    case 'json': {
      // Objects are given their class's shape, or they would count as changed as soon as they are loaded.
      const { model } = field;
      const shape = (item: unknown): unknown => {
        if (!model)
          return field.list || field.type === 'attachment' ? toJsonValue(fromJsonValue(field, item)) : item;
        return Array.isArray(item) ? item.map(shape) : snapshot(model, build(model, item as Plain));
      };
      return (raw) => (typeof raw === 'string' ? orAsIs(raw, () => shape(parseExactly(raw))) : raw);
    }
    default:
      return (raw) => (typeof raw === 'string' ? raw : `${raw}`);
  }
}

/** Whether a column keeps only the day of an instant. Knex fills SQLite's DATE with whole instants, as numbers. */
export function holdsDays({ kind, numberedTimes }: ColumnInfo): boolean {
  return kind === 'date' && !(numberedTimes?.areUsual && numberedTimes.unit);
}

/** A value in JSON's form as its column takes it. */
export function encode({ type, info }: Column, value: unknown): unknown {
  if (type === 'json') return stringifyExactly(value);
  // A text column spells a boolean as its default does, or else with Y and N.
  if (type === 'boolean' && holdsText(info)) {
    return (BOOLEAN_WORDS.find((words) => words.includes(`${info.default}`)) ?? ['N', 'Y'])[value ? 1 : 0];
  }
  return type === 'datetime' && holdsDays(info) ? localClock(new Date(`${value}`)).slice(0, 10) : value;
}

export function valueSql(dialect: Dialect, column: Column, value: unknown): Sql {
  return value === null || value === undefined ? sql('null') : dialect.value(column, encode(column, value));
}

/** What an update sets a column to. */
export function replacementSql(dialect: Dialect, column: Column, value: unknown): Sql {
  const usual = valueSql(dialect, column, value);
  if (!dialect.replacement || value === null || value === undefined) return usual;
  return dialect.replacement(column, encode(column, value), usual);
}
