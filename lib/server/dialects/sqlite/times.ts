import type { Column } from '../dialect.js';
import {
  DAY_MS,
  JULIAN_1970,
  LEAST_MILLISECONDS,
  numberedTimesIn,
  numberOfInstant,
  type TimeUnit,
} from '../numbered-times.js';
import { doubleQuote, joinSql, sql, type Ask, type Sql } from '../sql.js';
import { holdsText, type ColumnInfo } from '../table-info.js';

// Other programs read these columns too, so a time is written in the way that the column has them.

const SAMPLED_ROWS = 100;
const FINER_THAN_MILLISECONDS = /\.\d{4}/;

const isNumber = (cell: string) => `typeof(${cell}) in ('integer', 'real')`;

/** Notes on each column what its numbers would be as times, by the table's first and last rows. */
export async function noteNumberedTimes(
  ask: Ask,
  table: string,
  columns: ColumnInfo[],
  order: string,
): Promise<void> {
  const candidates = columns.filter((column) => !holdsText(column) && !column.isSerial);
  if (!candidates.length) return;
  const cells = candidates.map(({ name }, at) => {
    const cell = doubleQuote(name);
    // A float never overflows in a driver, and of any other value it only matters that it is there.
    return `case when ${isNumber(cell)} then ${cell} * 1.0 when typeof(${cell}) = 'text' and ${cell} <> '' then '' end as c${at}`;
  });
  const end = (direction: string) =>
    `select * from (select ${cells} from ${doubleQuote(table)} order by ${order} ${direction} limit ${SAMPLED_ROWS})`;
  const rows = await ask(`${end('asc')} union all ${end('desc')}`);
  for (const [at, column] of candidates.entries())
    column.numberedTimes = numberedTimesIn(rows.map((row) => row[`c${at}`]).filter((cell) => cell !== null));
}

/** A day or a clock time counts as UTC's, which is how it is read. */
function instantFor({ type }: Column, given: unknown): string | undefined {
  const text = `${given}`;
  if (!type.includes('date') || FINER_THAN_MILLISECONDS.test(text)) return undefined;
  if (type === 'datetime') return text.endsWith('Z') ? text : undefined;
  return new Date(type === 'date' ? text : `${text}Z`).toJSON() ?? undefined;
}

function numberIn(unit: TimeUnit, column: Column, given: unknown): Sql | undefined {
  const iso = instantFor(column, given);
  const number = iso === undefined ? undefined : numberOfInstant(iso, unit, column.info.numberedTimes);
  if (number === undefined) return undefined;
  return sql(Number.isInteger(number) ? 'cast(? as integer)' : '?', number);
}

/** A time as a number, where that is what its column usually has. */
export function asUsualNumber(column: Column, given: unknown): Sql | undefined {
  const { unit, areUsual } = column.info.numberedTimes ?? {};
  return unit && areUsual ? numberIn(unit, column, given) : undefined;
}

/** By unit: whether a number looks like one of it. The first that fits counts. */
function unitTests(cell: string, unit: TimeUnit | undefined): Partial<Record<TimeUnit, string>> {
  if (unit === 'milliseconds') return { milliseconds: '1' };
  const milliseconds = `abs(${cell} * 1.0) >= ${LEAST_MILLISECONDS}`;
  if (unit === 'seconds') return { milliseconds, seconds: '1' };
  return {
    milliseconds,
    digits: `${cell} between 19000000 and 20999999`,
    julianDays: `${cell} between 1 and 1e7`,
    seconds: '1',
  };
}

/** What an update writes to a time's cell: one that is a number stays one, in its own unit. */
export function keepingUnit(column: Column, given: unknown, otherwise: Sql): Sql {
  if (!instantFor(column, given) || holdsText(column.info)) return otherwise;
  const tests = Object.entries(unitTests(column.sql, column.info.numberedTimes?.unit));
  const branches = tests.map(([unit, test]) => {
    const number = numberIn(unit as TimeUnit, column, given) ?? numberIn('milliseconds', column, given);
    return joinSql([` when ${test} then `, number ?? otherwise]);
  });
  return joinSql([`case when not ${isNumber(column.sql)} then `, otherwise, ...branches, ' end']);
}

/** A time in milliseconds, however it is kept. */
export function inMilliseconds({ numberedTimes }: ColumnInfo, cell: string): string {
  const fromJulian = (days: string) => `round((${days} - ${JULIAN_1970}) * ${DAY_MS})`;
  const day = `printf('%04d-%02d-%02d', ${cell} / 10000, ${cell} / 100 % 100, ${cell} % 100)`;
  const conversions = {
    milliseconds: cell,
    seconds: `round(${cell} * 1000)`,
    julianDays: fromJulian(cell),
    digits: fromJulian(`julianday(${day})`),
  };
  const branches = Object.entries(unitTests(cell, numberedTimes ? numberedTimes.unit : 'milliseconds')).map(
    ([unit, test]) => `when ${test} then ${conversions[unit as TimeUnit]}`,
  );
  return `case when typeof(${cell}) = 'text' then ${fromJulian(`julianday(${cell})`)} ${branches.join(' ')} end`;
}
