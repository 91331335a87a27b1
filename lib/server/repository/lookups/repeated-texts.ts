import type { Choice } from '../../../model/field.js';
import type { Test } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { joinSql, sql } from '../../dialects/sql.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';
import { allOf, amongSql, anyOf, conditionsSql } from '../reading/sql-query.js';

/** The texts that more than one of some entries has. */
export function repeatsAmong(choices: Choice[]): string[] {
  const seen = new Set<string>();
  const repeated: string[] = [];
  for (const { text } of choices) {
    if (seen.has(text)) repeated.push(text);
    seen.add(text);
  }
  return repeated;
}

/** The values of some columns that several rows have, as far as they may be those of the rows `like`. */
export async function repeatsInTable(
  database: Database,
  table: Table,
  { columns, like, conditions }: { columns: Mapped[]; like: Plain[]; conditions: Test[] },
): Promise<Plain[]> {
  const first = columns[0]!;
  const values = like.map((plain) => [valueAt(plain, first)]);
  const tests = [amongSql(table, [first], values)];
  if (values.some(([value]) => value === null)) tests.push(sql(`${first.sql} is null`));
  const rows = await database.rows(
    joinSql([
      `select ${table.selectList(columns)} from ${table.sql} where `,
      allOf([anyOf(tests), conditionsSql(table, conditions)]),
      ` group by ${columns.map((column) => column.sql).join(', ')} having count(*) > 1`,
    ]),
  );
  return rows.map((row) => table.decode(row));
}

/** Puts its value after each text that repeats, so that a person can tell the entries apart. */
export function numbered(choices: Choice[], repeats: string[]): Choice[] {
  const repeated = new Set(repeats);
  return choices.map(({ value, text }) => ({
    value,
    text: repeated.has(text) ? `${text} (${value})` : text,
  }));
}
