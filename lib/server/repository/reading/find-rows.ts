import type { Condition, Test } from '../../../store/query.js';
import type { Database } from '../../connection/database.js';
import { joinSql, type Sql } from '../../dialects/sql.js';
import type { Table } from '../mapping/table.js';
import type { TableQuery } from './prepare-query.js';
import { chunksOf } from './read-records.js';
import { pageSql } from './sql-order.js';
import { allOf, anyOf, conditionsSql, whereSql } from './sql-query.js';

/** From this offset on, it pays to skip keys in an index instead of whole rows. */
const DEEP_OFFSET = 1000;
const KEYS_AT_ONCE = 100;

/** What follows a table's name to find a query's rows. */
export function findSql(table: Table, query: TableQuery): Sql {
  const page = joinSql([whereSql(table, query), pageSql(table, query)]);
  if ((query.offset ?? 0) < DEEP_OFFSET || !table.keys.length) return page;
  const keys = table.keys.map(({ sql }) => sql).join(', ');
  const order = pageSql(table, { ...query, limit: undefined, offset: 0 });
  return joinSql([` join (select ${keys} from ${table.sql}`, page, `) page using (${keys})`, order]);
}

export async function countRows(database: Database, table: Table, query: TableQuery): Promise<number> {
  const [row] = await database.rows(
    joinSql([`select count(*) as n from ${table.sql}`, whereSql(table, query)]),
  );
  return Number(row!.n);
}

/** For each of some keys, given as the conditions that find it, whether a row has it and meets some conditions. */
export async function haveRows(
  database: Database,
  table: Table,
  keys: (Condition[] | undefined)[],
  conditions: Test[],
): Promise<boolean[]> {
  const textOf = (byKey: Condition[] | undefined) => JSON.stringify(byKey?.map(({ value }) => value));
  const distinct = new Map(keys.map((byKey) => [textOf(byKey), byKey]));
  const possible = [...distinct].flatMap(([text, byKey]) =>
    byKey ? { text, test: conditionsSql(table, byKey) } : [],
  );
  const found = new Set<string>();
  for (const chunk of chunksOf(possible, KEYS_AT_ONCE)) {
    // The database says which key a row answers to, as it may spell that in another way.
    const flags = chunk.map(({ test }, at) => joinSql(['max(case when ', test, ` then 1 end) as k${at}`]));
    const where = allOf([anyOf(chunk.map(({ test }) => test)), conditionsSql(table, conditions)]);
    const [row] = await database.rows(
      joinSql(['select ', joinSql(flags, ', '), ` from ${table.sql} where `, where]),
    );
    for (const [at, { text }] of chunk.entries()) if (row![`k${at}`]) found.add(text);
  }
  return keys.map((byKey) => found.has(textOf(byKey)));
}
