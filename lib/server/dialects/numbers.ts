import { exactOf, ZERO } from '../../store/exact-sums.js';
import type { Sum } from '../../store/totals.js';
import type { Column } from './dialect.js';
import { joinSql, type Row, type Sql } from './sql.js';

/** Runs a statement and gives its rows. */
export type Select = (statement: Sql) => Promise<Row[]>;

/** How a database searches and adds up a column of numbers. */
export interface Numbers {
  /** The expression for its digits, as a record shows them. */
  digits(column: Column): string;
  /** The expression for its value as a number, whatever it is kept as. Null for what is no number. */
  value(column: Column): string;
  /** Adds up the rows of `from`, which starts with that word, and loses no digit of a decimal. */
  sum(column: Column, from: Sql, select: Select): Promise<Sum>;
}

/** What a text column must hold to count as a number. It means the same to MySQL and PostgreSQL. */
export const NUMBER_PATTERN = "'^ *[+-]{0,1}[0-9]+([.][0-9]+){0,1} *$'";

/** Whether both a field and its column are floats, whose sum need be no more exact than they are. */
export function holdsFloats({ type, info, field }: Column): boolean {
  return type === 'number' && info.kind === 'number' && field.scale === undefined;
}

/** Has the database add up an expression. `asText` keeps the driver from rounding the result. */
export async function sumOf(
  expression: string,
  { from, select, asText }: { from: Sql; select: Select; asText(sum: string): string },
): Promise<Sum> {
  const list = `${asText(`sum(${expression})`)} as total, count(${expression}) as n`;
  const [row] = await select(joinSql([`select ${list} `, from]));
  return { sum: exactOf(row!.total) ?? ZERO, count: Number(row!.n) };
}
