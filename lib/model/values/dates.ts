import { refuse } from './conversion-error.js';
import { toAscii } from './numbers.js';

const patterns: Record<string, string> = {};

function pad(value: number | string, length = 2): string {
  return `${value}`.padStart(length, '0');
}

/** How a language writes a day, such as `d.m.y`. No language means ISO. */
function patternOf(locale?: string): string {
  if (!locale) return 'y-m-d';
  if (patterns[locale]) return patterns[locale];
  const sample = new Date(3000, 0, 2).toLocaleDateString(locale, {
    calendar: 'gregory',
    numberingSystem: 'latn',
  });
  const order = sample.match(/[123]/g)!.map((digit) => ' mdy'[+digit]);
  return (patterns[locale] = order.join(sample.match(/[./-]/)?.[0] ?? '/'));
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
  const [, first = '', second = '', third = ''] =
    /^(\d{1,4}) ?[./年년 -] ?(\d\d?) ?[./月월 -] ?(\d{1,4})[.日일]?$/.exec(toAscii(text)) ?? wrong('isDate');
  let [year, month, day] = [first, second, third];
  if (first.length < 4) {
    const lead = patternOf(locale)[0];
    if (third.length < 4 || (lead === 'y' && +first < 13 && +second < 13 && +first !== +second))
      wrong('ambiguous');
    [year, month, day] =
      lead === 'm' || (lead === 'y' && +first < 13) ? [third, first, second] : [third, second, first];
  }
  const iso = `${year}-${pad(month)}-${pad(day)}`;
  // A Date rolls 30 February over into March, which the comparison catches.
  return +year && new Date(iso).toJSON()?.startsWith(iso) ? iso : wrong('isDate');
}

/** Reads `9:30`, `9.30` or `9:30:15 pm` into 24-hour form, leaving out seconds that are zero. */
export function readTime(text: string): string {
  const [, hours = '', minutes = '', seconds = '00', fraction = '', half] =
    /^(\d\d?)(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,](\d{1,9}))?)?)? ?(?:([ap])\.? ?m\.?)?$/i.exec(
      toAscii(text),
    ) ?? [];
  if (half ? +hours > 12 : !minutes || +hours > 23) refuse('isTime', '14:30');
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : hours;
  const rest = fraction.replace(/0+$/, '');
  return `${pad(hour)}:${pad(minutes)}${rest ? `:${seconds}.${rest.padEnd(3, '0')}` : +seconds ? `:${seconds}` : ''}`;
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

/** Reads a day and a time, local unless an offset follows. A day alone keeps the time of `previous`. */
export function readInstant(text: string, locale?: string, previous?: unknown): Date {
  const [, day, time, zone = ''] =
    /^(.*?)(?:(?:T|,? )(\d\d?:[\d:.,]+(?: ?[ap]\.? ?m\.?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i.exec(toAscii(text))!;
  const kept = previous instanceof Date && localClock(previous).slice(11);
  const clock = `${readDay(day!, locale)}T${time ? readTime(time) : kept || '00:00'}`;
  const instant = new Date(clock + zone.toUpperCase());
  if (isNaN(+instant)) refuse('isTime', '14:30');
  // The hour that daylight saving skips would silently become the next one.
  if (time && !zone && !localClock(instant).startsWith(clock.slice(0, 16))) refuse('skippedTime');
  return instant;
}
