import type { Field } from '../field.js';
import { decimalMark } from './numbers.js';
import { valueTypes } from './value-types.js';

// Each is text that needs no checking: at most 15 digits before the point, and a day that every month has.
const WHOLE = /^(?:0|-?[1-9]\d{0,14})$/;
const FRACTIONAL = /^(?:0|-?[1-9]\d{0,14})(?:\.\d+)?$/;
const DAY = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;

/** Whether digits have just the places of a scale, and are sure to be within a precision. */
export function fitsAsItIs(digits: string, scale: number | undefined, precision = 19): boolean {
  const point = digits.indexOf('.');
  const places = point < 0 ? 0 : digits.length - point - 1;
  return places === scale && digits.length <= precision;
}

/**
 * Gives what the field's value type gives, but sooner for text that is in the type's own spelling already, as most
 * cells of a file and most values of a request are. Forms need no such haste, and their bundles do without it.
 */
export function parseInBulk(field: Field, text: string, locale?: string): unknown {
  const { type = 'string', scale, precision } = field;
  if (type === 'integer' && WHOLE.test(text)) return +text;
  if (type === 'date' && DAY.test(text)) return text;
  if ((type === 'number' || type === 'decimal') && FRACTIONAL.test(text) && decimalMark(locale) === '.') {
    if (type === 'number' && (scale === undefined || fitsAsItIs(text, scale, precision))) return +text;
    if (type === 'decimal' && fitsAsItIs(text, scale, precision)) return text;
  }
  return valueTypes[type].parse(text, locale, field);
}
