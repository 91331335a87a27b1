import { chosenFileOf, isAttachment, isBlob, provisionalFor, tidyAttachment } from './attachments.js';
import { parseInBulk } from './bulk-parse.js';
import { refuse } from './conversion-error.js';
import type { Field } from '../field.js';
import { exactDigitsOf, withExactNumbers } from './exact-json.js';
import { isText, storedTypeOf, valueTypeOf } from './value-types.js';

/** Half of a surrogate pair has no UTF-8, and would be stored as another character. */
const LONE_SURROGATE = /\p{Cs}/u;
/** Without an offset, an instant would depend on where the server stands. */
const TIME_WITH_OFFSET = /^[^:]*:.*(Z|[+-]\d\d:?\d\d)$/i;

/** One value as JSON holds it. Nothing in the result is shared with the value. */
export function toJsonValue(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint' || (typeof value === 'number' && !isFinite(value))) return `${value}`;
  if (value instanceof Date) return isNaN(value.getTime()) ? `${value}` : value.toISOString();
  if (Array.isArray(value)) return value.map(toJsonValue);
  if (isBlob(value)) return provisionalFor(value);
  return value && typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
}

/** A long number that JSON had, for a field that is not itself of JSON. */
function withoutMark(field: Field, value: unknown): unknown {
  const digits = exactDigitsOf(value);
  if (!digits) return value;
  return storedTypeOf(field) === 'number' ? Number(digits) : digits;
}

function fromAttachmentJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromAttachmentJson);
  return chosenFileOf(value) ?? (isAttachment(value) ? tidyAttachment(value) : toJsonValue(value));
}

/** The reverse of `toJsonValue`. It refuses nothing: what a store holds must load, valid or not. */
export function fromJsonValue(field: Field, given: unknown): unknown {
  if (field.type === 'attachment') return fromAttachmentJson(given);
  const isFreeJson = storedTypeOf(field) === 'json' && typeof given === 'object';
  if (isFreeJson) return withExactNumbers(given);
  const value = withoutMark(field, given);
  if (typeof value === 'string') {
    const { holds } = valueTypeOf(field);
    if (holds === 'bigint' && /^-?\d+$/.test(value)) return BigInt(value);
    if (holds === 'number' && value.endsWith('Infinity')) return Number(value) || value;
    const instant = holds === 'Date' && new Date(value);
    return instant && !isNaN(instant.getTime()) ? instant : value;
  }
  return Array.isArray(value) ? value.map((item) => fromJsonValue(field, item)) : toJsonValue(value);
}

/** A value of a type that is stored as another must be one of both. Only `parse` knows the first one's values. */
function checkAsBoth(field: Field, given: unknown): unknown {
  const { storedAs, parse, format } = valueTypeOf(field);
  const value = checkValue({ ...field, type: storedAs }, given);
  if (storedAs === 'json') return value;
  if (value === null || value === '') return null;
  return parse(format?.(value, undefined, field) ?? `${value}`, undefined, field);
}

/**
 * Checks a value that came from JSON or from code, and returns it in its type's own form.
 * Throws a ConversionError for a value of another type.
 */
export function checkValue(field: Field, given: unknown): unknown {
  const { type, values } = field;
  if (given === null || given === undefined || !type || type === 'json' || type === 'file') return given;
  if (type === 'attachment') return isAttachment(given) ? tidyAttachment(given) : refuse('isFile');
  if (valueTypeOf(field).storedAs) return checkAsBoth(field, given);
  const value = isText(field) ? given : withoutMark(field, given);
  if (values) return values.some((member) => member.value === value) ? value : refuse('isEnum');
  if (isText(field))
    return typeof value === 'string' && !LONE_SURROGATE.test(value) ? value : refuse('isString');
  if (value === '') return null;
  if (value instanceof Date)
    return (type === 'date' || type === 'datetime') && !isNaN(+value)
      ? value
      : refuse('isDate', '2024-12-31');
  if (typeof value === 'object') refuse('invalid');
  // A long JSON number has already passed through a float, and may have lost digits.
  const isLongNumber = typeof value === 'number' && !Number.isSafeInteger(value) && `${value}`.length > 16;
  if (isLongNumber && type !== 'number') refuse(type === 'integer' ? 'isInt' : 'precision', 15);
  if (valueTypeOf(field).holds === 'Date' && !TIME_WITH_OFFSET.test(`${value}`))
    refuse('isDate', '2024-12-31T14:30:00Z');
  return parseInBulk(field, `${value}`);
}
