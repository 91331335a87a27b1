import type { Field } from '../field.js';
import { refuse } from './conversion-error.js';

const DIGIT = /\p{Nd}/u;
const APOSTROPHE_OR_BEYOND_ASCII = /'|[^ -~]/;
const FULL_WIDTH_MARKS = /[！-／：]/g;
const INVISIBLE = /\p{Cf}/gu;
const MINUS_SIGN = /\u2212/g;
/** What groups digits as a space does: any space, the Swiss apostrophe, and the Arabic thousands mark. */
const GROUP_SPACES = /[\s'’٬]+/g;
const ARABIC_DECIMAL_MARK = '٫';
/** Groups of three, or of two as in India, with spaces for the marks. */
const GROUPED = /^[1-9]\d{0,2}( \d\d\d?)* \d{3}$/;
/** Would be a number in a language with other marks. */
const DIGITS_WITH_MARKS = /^[+-]?\d+[.,][\d.,]*\d$/;
const WITH_EXPONENT = /^(.*\d)(e[+-]?\d+)\s*$/i;
const TRAILING_ZEROS = /(?<!0)0+$/;
const samples: Record<string, string> = {};

/** Makes every script's digits and marks ASCII, and drops invisible characters and outer spaces. */
export function toAscii(text: string): string {
  if (!APOSTROPHE_OR_BEYOND_ASCII.test(text)) return text.trim();
  return text
    .replace(/\p{Nd}/gu, (digit) => {
      // Unicode lays each script's digits out in runs of ten, from zero.
      let before = 0;
      while (DIGIT.test(String.fromCodePoint(digit.codePointAt(0)! - before - 1))) before++;
      return `${before % 10}`;
    })
    .replace(FULL_WIDTH_MARKS, (mark) => mark.normalize('NFKC'))
    .replace(INVISIBLE, '')
    .replace(MINUS_SIGN, '-')
    .replace(GROUP_SPACES, ' ')
    .trim();
}

/** How a language writes 12345.5, whose third and seventh characters are its marks. None means a machine. */
function sampleOf(locale?: string): string {
  if (!locale) return '12 345.5';
  samples[locale] ??= (12345.5).toLocaleString(locale, { numberingSystem: 'latn' });
  return samples[locale];
}

export function decimalMark(locale?: string): string {
  return sampleOf(locale).at(-2)!;
}

/**
 * Reads a number as a language writes it, and returns its digits with a point: `1.234,50` in German gives
 * `1234.50`. Group marks count only in their proper places, so that `1,5` in English is not read as 15.
 */
export function readDigits(text: string, locale?: string): string {
  const mark = decimalMark(locale);
  const [signed = '', fraction = '', extra] = toAscii(text).replace(ARABIC_DECIMAL_MARK, mark).split(mark);
  const whole = signed.replace(/^[+-] ?/, '');
  const groupMark = sampleOf(locale)[2];
  const isWholeValid =
    !/\D/.test(whole) || GROUPED.test(whole.replace(/[.,]/g, (sign) => (sign === groupMark ? ' ' : sign)));
  if (extra !== undefined || /\D/.test(fraction) || !(whole + fraction) || !isWholeValid) {
    refuse(DIGITS_WITH_MARKS.test(text) ? 'decimalMark' : 'isNumber', `1234${mark}5`);
  }
  const digits = (whole.replace(/\D/g, '').replace(/^0+/, '') || '0') + (fraction && `.${fraction}`);
  return signed[0] === '-' && /[1-9]/.test(digits) ? `-${digits}` : digits;
}

/** Pads digits to a scale. More places, or more digits than the precision, are refused, never rounded. */
export function fitDigits(digits: string, scale?: number, precision = 19): string {
  const [whole = '', typed = ''] = digits.split('.');
  const places = scale ?? typed.length;
  const fraction = typed.replace(TRAILING_ZEROS, '').padEnd(places, '0');
  if (fraction.length > places) refuse(places ? 'scale' : 'isInt', places);
  if (whole.replace(/^-?0?/, '').length + places > precision) refuse('precision', precision - places);
  return fraction ? `${whole}.${fraction}` : whole;
}

/** Digits as a number. Those past 2^53 would come back as other digits, and are refused. */
export function exactNumber(digits: string): number {
  const whole = /^-?(\d{16,})/.exec(digits)?.[1];
  return whole && `${+whole}` !== whole ? refuse('precision', 15) : +digits;
}

/** Reads a float, which may have an exponent. */
export function readFloat(typed: string, locale: string | undefined, { scale, precision }: Field): number {
  const [, mantissa = typed, exponent] = WITH_EXPONENT.exec(typed) ?? [];
  const digits = readDigits(mantissa, locale);
  if (!exponent) return exactNumber(scale === undefined ? digits : fitDigits(digits, scale, precision));
  const value = +(digits + exponent);
  return isFinite(value) ? value : refuse('precision', 308);
}

/** Writes a number without grouping. It is padded to the field's scale, but never rounded to it. */
export function formatNumber(value: unknown, locale: string | undefined, { scale }: Field): string {
  const fitsScale = typeof value === 'number' && scale && +value.toFixed(scale) === value;
  const digits = fitsScale ? value.toFixed(scale) : `${value}`;
  return digits.replace('.', decimalMark(locale));
}
