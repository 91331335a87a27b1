// SQLite has no type for a time, and leaves it to each program: Knex stores milliseconds since 1970, others seconds,
// a Julian day, or the digits of a day as in 20240325.

export type TimeUnit = 'milliseconds' | 'seconds' | 'julianDays' | 'digits';

/** What the numbers in a column are, if they are taken for times. */
export interface NumberedTimes {
  /** Missing where they do not agree. */
  unit?: TimeUnit;
  /** Most of the column's values are numbers, so a new one should be too. */
  areUsual: boolean;
  areWhole: boolean;
}

/** From here on, seconds would be past the year 5000. */
export const LEAST_MILLISECONDS = 1e11;
export const JULIAN_1970 = 2440587.5;
export const DAY_MS = 86_400_000;
const QUARTER_HOUR_MS = 900_000;
const DAY_DIGITS = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;

/** The unit that one number is most likely in. */
export function guessUnit(number: number): TimeUnit {
  if (Math.abs(number) >= LEAST_MILLISECONDS) return 'milliseconds';
  if (DAY_DIGITS.test(`${number}`)) return 'digits';
  // Seconds from 1973 to 2103, or else milliseconds in the first weeks of 1970.
  const isRecent = number >= 1e8 && number < 4.2e9;
  if (number % (isRecent ? QUARTER_HOUR_MS : 1000) === 0) return 'milliseconds';
  return Math.abs(number) < 1e7 ? 'julianDays' : 'seconds';
}

/** What some of a column's values, other than null, say about it. */
export function numberedTimesIn(values: unknown[]): NumberedTimes | undefined {
  const numbers = values.filter((value) => typeof value === 'number');
  if (!numbers.length) return undefined;
  // Zero is the same in two units, and often stands for "never".
  const units = numbers.filter(Boolean).map(guessUnit);
  const isOfMost = (unit: TimeUnit) => units.filter((each) => each === unit).length * 2 > units.length;
  return {
    unit: [...new Set(units)].find(isOfMost),
    areUsual: numbers.length * 2 >= values.length,
    areWhole: numbers.every(Number.isInteger),
  };
}

function unitOf(number: number, { unit }: Partial<NumberedTimes> = {}): TimeUnit {
  const isOfColumn = unit === 'milliseconds' || (unit === 'seconds' && Math.abs(number) < LEAST_MILLISECONDS);
  return isOfColumn ? unit : guessUnit(number);
}

/** The instant that a number stands for, in JSON's form. */
export function instantOfNumber(number: number, times?: NumberedTimes): string {
  const unit = unitOf(number, times);
  if (unit === 'digits') return `${number}`.replace(DAY_DIGITS, '$1-$2-$3T00:00:00.000Z');
  if (unit === 'julianDays') return new Date(Math.round((number - JULIAN_1970) * DAY_MS)).toJSON();
  return new Date(unit === 'seconds' ? Math.round(number * 1000) : number).toJSON();
}

/** An instant as a number in some unit, unless the column would give that back as another instant. */
export function numberOfInstant(iso: string, unit: TimeUnit, times?: NumberedTimes): number | undefined {
  const milliseconds = Date.parse(iso);
  const number = {
    milliseconds,
    seconds: milliseconds / 1000,
    julianDays: milliseconds / DAY_MS + JULIAN_1970,
    digits: Number(iso.slice(0, 10).replaceAll('-', '')),
  }[unit];
  return instantOfNumber(number, times) === iso ? number : undefined;
}
