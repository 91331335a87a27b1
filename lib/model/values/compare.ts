import type { Field } from '../field.js';
import { isNumeric, isText, valueTypeOf } from './value-types.js';

const DIGITS = /^-?\d+(\.\d+)?$/;
let collator: Intl.Collator | undefined;

/** Orders two decimals by their digits, which a float could not always tell apart. */
function compareDecimals(a: string, b: string): number {
  if (+a !== +b) return +a - +b;
  const places = Math.max(a.length, b.length);
  const scaled = (digits: string) => {
    const [whole, fraction = ''] = digits.split('.');
    return BigInt(whole + fraction.padEnd(places, '0'));
  };
  return Number(scaled(a) - scaled(b));
}

/** Orders two values of a field as their type, in the model's form or in JSON's. Blanks come first. */
export function compareValues(field: Field, a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (a === null || a === undefined) return b === null || b === undefined ? 0 : -1;
  if (b === null || b === undefined) return 1;
  const isBeyondFloats = isNumeric(field) && valueTypeOf(field).holds !== 'number';
  if (isBeyondFloats && DIGITS.test(`${a}`) && DIGITS.test(`${b}`)) return compareDecimals(`${a}`, `${b}`);
  if (typeof a === 'string' && isText(field)) {
    collator ??= new Intl.Collator();
    return collator.compare(a, `${b}`);
  }
  if (a < b) return -1;
  return a > b ? 1 : 0;
}
