import type { Field } from '../field.js';

let collator: Intl.Collator | undefined;

/** Orders two decimals by their digits, which a float could not always tell apart. */
function compareDecimals(a: string, b: string): number {
  if (+a !== +b) return +a - +b;
  const places = Math.max(a.length, b.length);
  const [x, y] = [a, b].map((digits) => {
    const [whole, fraction = ''] = digits.split('.');
    return BigInt(whole + fraction.padEnd(places, '0'));
  });
  return Number(x! - y!);
}

/** Orders two values of a field as their type, in the model's form or in JSON's. Blanks come first. */
export function compareValues({ type }: Field, a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (a === null || a === undefined) return b === null || b === undefined ? 0 : -1;
  if (b === null || b === undefined) return 1;
  if ((type === 'decimal' || type === 'bigint') && /^(-?\d+(\.\d+)? ?){2}$/.test(`${a} ${b}`)) {
    return compareDecimals(`${a}`, `${b}`);
  }
  if (typeof a === 'string' && (!type || type === 'string' || type === 'text')) {
    return (collator ??= new Intl.Collator()).compare(a, `${b}`);
  }
  return a < b ? -1 : a > b ? 1 : 0;
}
