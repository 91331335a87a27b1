import { toAscii } from '../model/values/numbers.js';

// Spreadsheets write numbers and days as they display them. These functions only respell such text; the value
// types still decide what it means.

/** A currency's sign or code before a number, or after it. */
const CURRENCY =
  /(?<!\d)(?:[^\P{Sc}¢]|\b(?:EUR|USD|GBP|CHF|NOK|SEK|DKK|PLN|CAD|AUD|JPY|kr)\b\.?)|(?:[^\P{Sc}¢]|(?:EUR|USD|GBP|CHF|kr)\b)(?=\)?$)/gu;
const LANGUAGES = ['en', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'nb'];
/** How accountants write a negative number: in brackets, or with the minus last. */
const NEGATIVE = /^\((.*)\)$|^(.*\d) ?-$/;
const DASH_FOR_MINUS = /^[–—] ?(?=\d)/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const DAY_MONTH_YEAR = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(\p{L}+)\.?,?[ /-]?(\d{4})\b/u;
const MONTH_DAY_YEAR = /^(\p{L}+)\.?[ /-](\d\d?)(?:st|nd|rd|th)?,?[ /-](\d{4})\b/u;
const EIGHT_DIGIT_DAY = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const MIDNIGHT = /[T ](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM)$/i;
let months: Map<string, number> | undefined;

/** `($1,234.50)` and `1,234.50-` both give `-1,234.50`. */
export function respellNumber(cell: string): string {
  return toAscii(cell)
    .replace(CURRENCY, '')
    .trim()
    .replace(NEGATIVE, (_, bracketed?: string, trailed?: string) => `-${(bracketed ?? trailed!).trim()}`)
    .replace(DASH_FOR_MINUS, '-');
}

function monthsByName(): Map<string, number> {
  const byName = new Map<string, number>();
  for (const language of [undefined, ...LANGUAGES]) {
    for (const length of ['long', 'short'] as const) {
      for (let month = 1; month <= 12; month++) {
        const name = new Date(2000, month - 1, 15).toLocaleString(language, { month: length });
        byName.set(name.toLowerCase().replace('.', ''), month);
      }
    }
  }
  return byName;
}

function isoDay(year: string, monthName: string, day: string): string | undefined {
  months ??= monthsByName();
  const month = months.get(monthName.toLowerCase());
  return month ? `${year}-${month}-${day}` : undefined;
}

/** `25 Mar 2024`, `March 25th, 2024` and `20240325` give `2024-3-25`. */
export function respellDate(cell: string): string {
  return toAscii(cell)
    .replace(WEEKDAY, '')
    .replace(
      DAY_MONTH_YEAR,
      (whole, day: string, month: string, year: string) => isoDay(year, month, day) ?? whole,
    )
    .replace(
      MONTH_DAY_YEAR,
      (whole, month: string, day: string, year: string) => isoDay(year, month, day) ?? whole,
    )
    .replace(EIGHT_DIGIT_DAY, '$1-$2-$3')
    .replace(/ ?(UTC|GMT)$/, 'Z');
}

/** Drops the time of midnight that some programs write after every day. */
export function withoutMidnight(text: string): string {
  return text.replace(MIDNIGHT, '');
}
