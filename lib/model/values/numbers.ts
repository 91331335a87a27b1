import { refuse } from './conversion-error.js';

const DIGIT = /\p{Nd}/u;
const samples: Record<string, string> = {};

/** Makes every script's digits and marks ASCII, and drops invisible characters and outer spaces. */
export function toAscii(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/\p{Nd}/gu, (digit) => {
      // Unicode lays each script's digits out in runs of ten, from zero.
      let before = 0;
      while (DIGIT.test(String.fromCodePoint(digit.codePointAt(0)! - before - 1))) before++;
      return `${before % 10}`;
    })
    .replace(/[！-／：]/g, (mark) => mark.normalize('NFKC'))
    .replace(/\p{Cf}/gu, '')
    .replace(/\u2212/g, '-')
    .replace(/[\s'’٬]+/g, ' ')
    .trim();
}

/** How a language writes 12345.5, whose third and seventh characters are its marks. None means a machine. */
function sampleOf(locale?: string): string {
  return locale
    ? (samples[locale] ??= (12345.5).toLocaleString(locale, { numberingSystem: 'latn' }))
    : '12 345.5';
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
  const [signed = '', fraction = '', extra] = toAscii(text).replace('٫', mark).split(mark);
  const whole = signed.replace(/^[+-] ?/, '');
  const isGrouped = /^[1-9]\d{0,2}( \d\d\d?)* \d{3}$/.test(
    whole.replace(/[.,]/g, (sign) => (sign === sampleOf(locale)[2] ? ' ' : sign)),
  );
  if (extra !== undefined || /\D/.test(fraction) || !(whole + fraction) || (/\D/.test(whole) && !isGrouped)) {
    refuse(/^[+-]?\d+[.,][\d.,]*\d$/.test(text) ? 'decimalMark' : 'isNumber', `1234${mark}5`);
  }
  const digits = (whole.replace(/\D/g, '').replace(/^0+/, '') || '0') + (fraction && `.${fraction}`);
  return signed[0] === '-' && /[1-9]/.test(digits) ? `-${digits}` : digits;
}

/** Pads digits to a scale. More places, or more digits than the precision, are refused, never rounded. */
export function fitDigits(digits: string, scale?: number, precision = 19): string {
  const [whole = '', typed = ''] = digits.split('.');
  const places = scale ?? typed.length;
  const fraction = typed.replace(/0+$/, '').padEnd(places, '0');
  if (fraction.length > places) refuse(places ? 'scale' : 'isInt', places);
  if (whole.replace(/^-?0?/, '').length + places > precision) refuse('precision', precision - places);
  return fraction ? `${whole}.${fraction}` : whole;
}
