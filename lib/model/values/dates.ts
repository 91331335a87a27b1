import { refuse } from './conversion-error.js';
import { toAscii } from './numbers.js';

/** Three numbers, parted by marks or by the Chinese, Japanese or Korean signs for year, month and day. */
const DAY = /^(\d{1,4}) ?[./年년 -] ?(\d\d?) ?[./月월 -] ?(\d{1,4})[.日일]?$/;
/** Hours, then as far as they are given minutes, seconds, a fraction, and the `a` or `p` of am and pm. */
const TIME = /^(\d\d?)(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,](\d{1,9}))?)?)? ?(?:([ap])\.? ?m\.?)?$/i;
/** A day, then as far as they are given a time and an offset. */
const INSTANT = /^(.*?)(?:(?:T|,? )(\d\d?:[\d:.,]+(?: ?[ap]\.? ?m\.?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;
const patterns: Record<string, string> = {};

function pad(value: number | string, length = 2): string {
  return `${value}`.padStart(length, '0');
}

/** How a language writes a day, such as `d.m.y`. No language means ISO. */
function patternOf(locale?: string): string {
  if (!locale) return 'y-m-d';
  if (patterns[locale]) return patterns[locale];
  // In this day the month is 1, the day is 2, and the year starts with 3.
  const sample = new Date(3000, 0, 2).toLocaleDateString(locale, {
    calendar: 'gregory',
    numberingSystem: 'latn',
  });
  const order = sample.match(/[123]/g)!.map((digit) => ' mdy'[+digit]);
  patterns[locale] = order.join(sample.match(/[./-]/)?.[0] ?? '/');
  return patterns[locale];
}

/** Writes `2024-03-25` as a language does. */
export function writeDay(day: string, locale?: string): string {
  const parts = /^(\d{4})-(\d\d)-(\d\d)$/.exec(day);
  return parts ? patternOf(locale).replace(/\w/g, (letter) => parts[' ymd'.indexOf(letter)]!) : day;
}

/**
 * Reads a day into `2024-03-25`. A year that comes first means ISO order in any language. Otherwise the
 * language decides, and without one `03/04/2024` is refused as ambiguous, as is any two-digit year.
 */
export function readDay(text: string, locale?: string): string {
  const wrong = (code: string) => refuse(code, writeDay('2024-12-31', locale));
  const [, first = '', second = '', third = ''] = DAY.exec(toAscii(text)) ?? wrong('isDate');
  const checked = (year: string, month: string, day: string) => {
    const iso = `${year}-${pad(month)}-${pad(day)}`;
    // A Date rolls 30 February over into March, which the comparison catches.
    return +year && new Date(iso).toJSON()?.startsWith(iso) ? iso : wrong('isDate');
  };
  if (first.length === 4) return checked(first, second, third);
  if (third.length < 4) wrong('ambiguous');
  const lead = patternOf(locale)[0];
  // A language that puts the year first does not say what comes first otherwise, so only the numbers can.
  if (lead === 'y' && +first <= 12 && +second <= 12 && +first !== +second) wrong('ambiguous');
  const isMonthFirst = lead === 'm' || (lead === 'y' && +first <= 12);
  return isMonthFirst ? checked(third, first, second) : checked(third, second, first);
}

/** Reads `9:30`, `9.30` or `9:30:15 pm` into 24-hour form, leaving out seconds that are zero. */
export function readTime(text: string): string {
  const [, hours = '', minutes = '', seconds = '00', fraction = '', half] = TIME.exec(toAscii(text)) ?? [];
  const isValid = half ? +hours <= 12 : minutes && +hours <= 23;
  if (!isValid) refuse('isTime', '14:30');
  const afternoon = half?.toLowerCase() === 'p' ? 12 : 0;
  const hour = half ? (+hours % 12) + afternoon : hours;
  const clock = `${pad(hour)}:${pad(minutes)}`;
  if (+fraction) return `${clock}:${seconds}.${fraction.replace(/0+$/, '').padEnd(3, '0')}`;
  return +seconds ? `${clock}:${seconds}` : clock;
}

/** An instant on the local clock, as `2024-03-25T14:30:15.250`. */
export function localClock(instant: Date): string {
  const clock = new Date(0);
  clock.setUTCFullYear(instant.getFullYear(), instant.getMonth(), instant.getDate());
  clock.setUTCHours(
    instant.getHours(),
    instant.getMinutes(),
    instant.getSeconds(),
    instant.getMilliseconds(),
  );
  return clock.toJSON()?.slice(0, -1) ?? '';
}

/** A day, and as far as they are given a time and an offset. */
function readParts(text: string, locale?: string): { day: string; time?: string; zone: string } {
  const [, day, time, zone = ''] = INSTANT.exec(toAscii(text))!;
  return { day: readDay(day!, locale), time: time && readTime(time), zone: zone.toUpperCase() };
}

/** Reads a day and a time with no zone into `2024-03-25T14:30`. A day alone keeps the time of `previous`. */
export function readClock(text: string, locale?: string, previous?: unknown): string {
  const { day, time, zone } = readParts(text, locale);
  if (zone) refuse('hasZone');
  const kept = typeof previous === 'string' && previous[10] === 'T' && previous.slice(11);
  return `${day}T${time ?? (kept || '00:00')}`;
}

/** Reads a day and a time, local unless an offset follows. A day alone keeps the time of `previous`. */
export function readInstant(text: string, locale?: string, previous?: unknown): Date {
  const { day, time, zone } = readParts(text, locale);
  const before = previous instanceof Date && !isNaN(+previous) ? previous : undefined;
  const clock = `${day}T${time ?? (before ? localClock(before).slice(11) : '00:00')}`;
  const instant = new Date(clock + zone);
  if (isNaN(+instant)) refuse('isTime', '14:30');
  // The hour that daylight saving skips would silently become the next one.
  if (time && !zone && !localClock(instant).startsWith(clock.slice(0, 16))) refuse('skippedTime');
  if (!before || zone) return instant;
  // In the hour that it repeats, an edit stays on the same side of the change.
  const sameSide = new Date(+instant + (before.getTimezoneOffset() - instant.getTimezoneOffset()) * 60_000);
  return localClock(sameSide) === localClock(instant) ? sameSide : instant;
}

/** Writes a day and a time with no zone as a language does. */
export function formatClock(value: unknown, locale?: string): string {
  const [day, time] = `${value}`.split(/(?<=^\d{4}-\d\d-\d\d)T/);
  return time ? `${writeDay(day!, locale)} ${time}` : `${value}`;
}

/** Writes a day, or the local day of an instant, as a language does. */
export function formatDay(value: unknown, locale?: string): string {
  return writeDay(value instanceof Date ? localClock(value).slice(0, 10) : `${value}`, locale);
}

/** Writes an instant's local day and time, leaving out seconds that are zero. */
export function formatInstant(value: unknown, locale?: string): string {
  if (!(value instanceof Date)) return `${value}`;
  const time = localClock(value).slice(11, 19).replace(/:00$/, '');
  return `${formatDay(value, locale)} ${time}`;
}
