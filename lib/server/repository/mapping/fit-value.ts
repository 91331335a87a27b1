import { fitsAsItIs } from '../../../model/values/bulk-parse.js';
import { refuse } from '../../../model/values/conversion-error.js';
import { localClock, readTime } from '../../../model/values/dates.js';
import { fitDigits } from '../../../model/values/numbers.js';
import { isNumeric } from '../../../model/values/value-types.js';
import type { Column, Dialect } from '../../dialects/dialect.js';
import type { ColumnInfo } from '../../dialects/table-info.js';
import { ANY_SCALE, holdsDays, plainDigits, toInstant, withoutTrailingZeros } from './column-values.js';

const HEX_BYTES = /^([\da-f]{2})*$/;
const FLOAT_DIGITS = 6;
const DOUBLE_DIGITS = 15;

/** By value type: the kinds of column that give back just what `fitValue` says. */
const EXACT_KINDS: Record<Column['type'], ColumnInfo['kind'][]> = {
  string: ['string', 'text', 'bytes'],
  text: ['string', 'text'],
  integer: ['integer', 'bigint'],
  bigint: ['integer', 'bigint'],
  number: ['number', 'decimal', 'integer', 'bigint'],
  decimal: ['decimal'],
  boolean: ['boolean', 'integer', 'string', 'text'],
  date: ['date'],
  time: ['time'],
  datetime: ['datetime', 'date'],
  localdatetime: ['datetime', 'string', 'text'],
  json: ['json', 'string', 'text'],
};

/** Whether a value that is written to a column is sure to be read back as it was fitted. */
export function keepsValues({ type, info }: Column): boolean {
  return !info.isRespelt && EXACT_KINDS[type].includes(info.kind);
}

function checkRoom(info: ColumnInfo, text: string): void {
  if (info.length && text.length > info.length && [...text].length > info.length)
    refuse('maxLength', info.length);
  if (info.size && text.length * 3 > info.size && Buffer.byteLength(text) > info.size)
    refuse('maxLength', Math.floor(info.size / 3));
  const foreign = info.foreignCharacter?.exec(text);
  if (foreign) refuse('character', foreign[0]);
}

function withoutEndSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

function fitText(dialect: Dialect, info: ColumnInfo, text: string): string {
  if (!dialect.holdsNul && text.includes('\0')) refuse('invalid');
  checkRoom(info, text);
  if (info.values && !info.values.includes(text)) refuse('isEnum');
  if (info.kind === 'bytes' && !HEX_BYTES.test(text)) refuse('matches');
  if (info.isPadded) return withoutEndSpaces(text);
  const keepsNumbers = info.isLossy || info.kind === 'integer' || info.kind === 'bigint';
  const number = text.trim() ? Number(text) : NaN;
  // "007" would come back as "7".
  if (keepsNumbers && !isNaN(number) && `${number}` !== text) refuse('matches');
  return text;
}

function significantDigits(value: unknown): number {
  return `${value}`.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;
}

function fitNumber({ type, info, field }: Column, value: unknown): unknown {
  // It could be stored, but never be read again.
  if (type === 'integer' && Math.abs(value as number) > Number.MAX_SAFE_INTEGER)
    refuse('precision', DOUBLE_DIGITS);
  if (info.isSingle && Number(Number(value).toPrecision(FLOAT_DIGITS)) !== Number(value))
    refuse('digits', FLOAT_DIGITS);
  if (info.range) {
    const whole = Number.isSafeInteger(value)
      ? (value as number)
      : BigInt(fitDigits(plainDigits(value), 0, Infinity));
    if (whole < info.range.least) refuse('min', info.range.least);
    if (whole > info.range.most) refuse('max', info.range.most);
    return value;
  }
  const isKeptAsFloat = info.isLossy || info.kind === 'number';
  if (type === 'decimal' && isKeptAsFloat && significantDigits(value) > DOUBLE_DIGITS)
    refuse('precision', DOUBLE_DIGITS - (field.scale ?? 0));
  if (info.scale === undefined) return value;
  const digits = plainDigits(value);
  const { scale, precision = Infinity } = info;
  const fitted = fitsAsItIs(digits, scale, precision) ? digits : fitDigits(digits, scale, precision);
  if (info.step && BigInt(fitted) % info.step) refuse('step', info.step);
  if (type !== 'decimal' || field.scale !== undefined) return value;
  return scale === ANY_SCALE ? withoutTrailingZeros(fitted) : fitted;
}

function secondPlacesOf({ scale = 3, numberedTimes }: ColumnInfo): number {
  const { unit, areUsual, areWhole } = numberedTimes ?? {};
  return unit === 'seconds' && areUsual && areWhole ? 0 : scale;
}

function fitInstant(info: ColumnInfo, iso: string): unknown {
  const { instants } = info;
  const scale = secondPlacesOf(info);
  if (!/^\d{4}-/.test(iso)) refuse('isDate', '2024-12-31');
  if (instants && iso < instants.first) refuse('min', instants.first);
  if (instants && iso > instants.last) refuse('max', instants.last);
  if (holdsDays(info)) return toInstant(localClock(new Date(iso)).slice(0, 10));
  return scale < 3 ? `${iso.slice(0, 20 + scale).padEnd(23, '0')}Z` : iso;
}

function fitTime({ scale }: ColumnInfo, time: string): string {
  return scale === undefined ? time : readTime(time.slice(0, scale ? 9 + scale : 8));
}

function fitClock(info: ColumnInfo, clock: string): string {
  const [day, time] = clock.split('T');
  if (info.kind === 'date' && time !== '00:00') refuse('isDate', '2024-12-31');
  return `${day}T${fitTime(info, time!)}`;
}

/**
 * Makes sure that a column can hold a value unchanged, and returns it as it will be read back.
 * Databases would round, cut or clamp it without a word. Only fractions of a second are dropped knowingly.
 */
export function fitValue(dialect: Dialect, column: Column, value: unknown): unknown {
  const { type, info } = column;
  if (typeof value === 'string' && (type === 'string' || type === 'text'))
    return fitText(dialect, info, value);
  if (isNumeric(column)) return fitNumber(column, value);
  if (type === 'datetime') return fitInstant(info, `${value}`);
  if (type === 'time') return fitTime(info, `${value}`);
  if (type === 'localdatetime') return fitClock(info, `${value}`);
  if (type === 'json' && (info.length || info.size || info.foreignCharacter))
    checkRoom(info, JSON.stringify(value));
  return value;
}
