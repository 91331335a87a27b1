import { toAscii } from '../model/values/numbers.js';

// Spreadsheets write numbers and days as they display them. These functions only respell such text; the value
// types still decide what it means.

const CURRENCY =
  /(?<!\d)(?:[^\P{Sc}¢]|\b(?:EUR|USD|GBP|CHF|NOK|SEK|DKK|PLN|CAD|AUD|JPY|kr)\b\.?)|(?:[^\P{Sc}¢]|(?:EUR|USD|GBP|CHF|kr)\b)(?=\)?$)/gu;
const LANGUAGES = ['en', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'nb'];
let months: Map<string, number> | undefined;

/** `($1,234.50)` and `1,234.50-` both give `-1,234.50`. */
export function respellNumber(cell: string): string {
  return toAscii(cell)
    .replace(CURRENCY, '')
    .trim()
    .replace(
      /^\((.*)\)$|^(.*\d) ?-$/,
      (_, bracketed?: string, trailed?: string) => `-${(bracketed ?? trailed!).trim()}`,
    )
    .replace(/^[–—] ?(?=\d)/, '-');
}

function monthNamed(name: string): number | undefined {
  months ??= new Map(
    [undefined, ...LANGUAGES].flatMap((language) =>
      (['long', 'short'] as const).flatMap((month) =>
        Array.from({ length: 12 }, (_, at): [string, number] => [
          new Date(2000, at, 15).toLocaleString(language, { month }).toLowerCase().replace('.', ''),
          at + 1,
        ]),
      ),
    ),
  );
  return months.get(name.toLowerCase());
}

/** `25 Mar 2024`, `March 25th, 2024` and `20240325` give `2024-3-25`. With `isDay`, a time of midnight goes. */
export function respellDate(cell: string, isDay: boolean): string {
  const iso = (whole: string, year: string, name: string, day: string) =>
    monthNamed(name) ? `${year}-${monthNamed(name)}-${day}` : whole;
  const text = toAscii(cell)
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '')
    .replace(
      /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(\p{L}+)\.?,?[ /-]?(\d{4})\b/u,
      (whole, day: string, name: string, year: string) => iso(whole, year, name, day),
    )
    .replace(
      /^(\p{L}+)\.?[ /-](\d\d?)(?:st|nd|rd|th)?,?[ /-](\d{4})\b/u,
      (whole, name: string, day: string, year: string) => iso(whole, year, name, day),
    )
    .replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/ ?(UTC|GMT)$/, 'Z');
  return isDay ? text.replace(/[T ](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM)$/i, '') : text;
}
