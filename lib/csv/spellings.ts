import { toAscii } from '../model/values/numbers.js';

// Spreadsheets write numbers and days as they display them. These functions only respell such text; the value
// types still decide what it means.

/** A currency's sign or code before a number, or after it. */
const SIGN = String.raw`(?:(?:US|CA|AU|NZ|MX|[RCA])?[^\P{Sc}¢]|(?:EUR|USD|GBP|CHF|NOK|SEK|DKK|ISK|PLN|CZK|HUF|RON|BGN|CAD|AUD|NZD|BRL|MXN|JPY|[kK]r|S?Fr|zł|Kč|Ft|lei|лв|руб|Euro?)\.?)`;
const CURRENCY = RegExp(String.raw`(?<=^[(+–—-]? ?)${SIGN} ?| ?${SIGN}(?= ?[)-]?$)`, 'gu');
/** Accounting formats show zero as a dash beside the currency, and whole amounts as `12,-`. */
const ONLY_A_DASH = /^[–—-]( ?\?\?)?$/;
const SWISS_GROUP_MARK = /(?<=\d)'(?=\d)/g;
const DASH_FOR_CENTS = /(?<=\d[.,])[–—-]{1,2}$/;
const EXPONENT = /^([+-]?)(\d+)(?:[.,](\d+))?e([+-]?\d{1,3})$/i;
const YES =
  /^(wahr|ja|j|vrai|oui|verdadero|verdadeiro|s[iíì]|sim|vero|waar|sant|sann|sand|tosi|kyllä|prawda|tak|pravda|ano|igaz|igen|истина|да|-1|\.t\.)$/i;
const NO =
  /^(falsch|nein|faux|non|falso|não|onwaar|nee|falskt?|usann|nej|nei|epätosi|ei|fałsz|nie|nepravda|ne|hamis|nem|ложь|нет|\.f\.)$/i;
/** `+01`, `GMT+1` and `+0100 (CET)` after a time. */
const OFFSET =
  /(?<=:\d\d(?:[.,]\d+)?(?: ?[ap]m)?) ?(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?(?: \([^()]*\)| [A-Z]{3,4})?$/i;
/** Only names that mean one offset the world over. */
const ZONES: Record<string, string> = {
  UTC: 'Z',
  GMT: 'Z',
  WET: 'Z',
  WEST: '+01:00',
  CET: '+01:00',
  MEZ: '+01:00',
  CEST: '+02:00',
  MESZ: '+02:00',
  EET: '+02:00',
  EEST: '+03:00',
  EST: '-05:00',
  EDT: '-04:00',
  MST: '-07:00',
  MDT: '-06:00',
  PST: '-08:00',
  PDT: '-07:00',
};
const DOTTED_TIME = /(?<=\d{4} |\d{4}-\d\d?-\d\d?[ -])(\d\d?)\.(\d\d)(?:\.(\d\d))?(?![\d:])/;
/** Longer text is no number or date in any spelling. */
export const LONGEST_VALUE = 200;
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
  const plain = toAscii(cell).replace(SWISS_GROUP_MARK, ' ');
  const bare = plain.replace(CURRENCY, '').trim();
  if (bare !== plain && ONLY_A_DASH.test(bare)) return '0';
  return bare
    .replace(DASH_FOR_CENTS, '00')
    .replace(NEGATIVE, (_, bracketed?: string, trailed?: string) => `-${(bracketed ?? trailed!).trim()}`)
    .replace(DASH_FOR_MINUS, '-');
}

export function hasCurrency(cell: string): boolean {
  return toAscii(cell).search(CURRENCY) >= 0;
}

/** `9.9E-01` gives `0.99`. `zeros` counts the digits that the text did not have. */
export function withoutExponent(text: string): { digits: string; zeros: number } | undefined {
  const [, sign, whole, fraction = '', exponent] = EXPONENT.exec(text) ?? [];
  if (!whole) return undefined;
  const all = whole + fraction;
  const point = whole.length + +exponent!;
  if (point <= 0) return { digits: `${sign}0.${'0'.repeat(-point)}${all}`, zeros: 0 };
  if (point >= all.length) return { digits: sign + all.padEnd(point, '0'), zeros: point - all.length };
  return { digits: `${sign}${all.slice(0, point)}.${all.slice(point)}`, zeros: 0 };
}

/** `WAHR` gives `true`, as does the -1 of Access. */
export function respellBoolean(cell: string): string {
  if (YES.test(cell.trim())) return 'true';
  return NO.test(cell.trim()) ? 'false' : cell;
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
    .replace(/ {2,}/g, ' ')
    .replace(WEEKDAY, '')
    .replace(/ (at|um|à) (?=\d)/, ' ')
    .replace(/ de (?=[\p{L}\d])/gu, ' ')
    .replace(/ Uhr$/, '')
    .replace(
      DAY_MONTH_YEAR,
      (whole, day: string, month: string, year: string) => isoDay(year, month, day) ?? whole,
    )
    .replace(
      MONTH_DAY_YEAR,
      (whole, month: string, day: string, year: string) => isoDay(year, month, day) ?? whole,
    )
    .replace(EIGHT_DIGIT_DAY, '$1-$2-$3')
    .replace(
      DOTTED_TIME,
      (_, hours: string, minutes: string, seconds = '00') => `${hours}:${minutes}:${seconds}`,
    )
    .replace(
      OFFSET,
      (_, sign: string, hours: string, minutes = '00') => `${sign}${hours.padStart(2, '0')}:${minutes}`,
    )
    .replace(/ ?([A-Z]{3,4})$/, (whole, name: string) => ZONES[name] ?? whole);
}

/** Drops the time of midnight that some programs write after every day. */
export function withoutMidnight(text: string): string {
  return text.replace(MIDNIGHT, '');
}
