import type { CheckedQuery } from '../../../store/query.js';
import { joinSql, type Database } from '../../connection/database.js';
import type { Sql } from '../../dialects/dialect.js';
import { pageSql, whereSql } from './sql-query.js';
import type { Table } from '../mapping/table.js';

/** From this offset on, it pays to skip keys in an index instead of whole rows. */
const DEEP_OFFSET = 1000;

/** What follows a table's name to find a query's rows. */
export function findSql(table: Table, query: CheckedQuery): Sql {
  const [where, ...values] = whereSql(table, query);
  if ((query.offset ?? 0) < DEEP_OFFSET || !table.keys.length)
    return [where + pageSql(table, query), ...values];
  const keys = table.keys.map(({ sql }) => sql).join(', ');
  const page = `select ${keys} from ${table.sql}${where}${pageSql(table, query)}`;
  return [
    ` join (${page}) page using (${keys})${pageSql(table, { ...query, limit: undefined, offset: 0 })}`,
    ...values,
  ];
}

export async function countRows(database: Database, table: Table, query: CheckedQuery): Promise<number> {
  const [row] = await database.rows(
    joinSql([whereSql(table, query)], '', `select count(*) as n from ${table.sql}`),
  );
  return Number(row!.n);
}
