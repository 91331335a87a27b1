import { isDate, isText } from '../../../model/values/value-types.js';
import type { Plain } from '../../../store/snapshot.js';
import { needsSum, totalOfSum, type Total } from '../../../store/totals.js';
import type { Database } from '../../connection/database.js';
import { joinSql, sql, type Sql } from '../../dialects/sql.js';
import type { Mapped, Table } from '../mapping/table.js';
import { fetchRows, type Budget } from './fetch-rows.js';
import type { TableQuery } from './prepare-query.js';
import { pageSql } from './sql-order.js';
import { allOf, filterSql } from './sql-query.js';

/** Leaves out what is read as blank: null, an empty text, and MySQL's zero date. */
function isFilledSql({ dialect }: Table, column: Mapped): Sql {
  const blanks = isDate(column) ? ['', '0000-00%'] : [''];
  const mayBeEmpty = isText(column) || isDate(column) || column.info.isLossy;
  const tests = mayBeEmpty ? blanks.map((blank) => `(${dialect.select(column)}) not like '${blank}'`) : [];
  return sql([`${column.sql} is not null`, ...tests].join(' and '));
}

/** The least or the greatest value is the first in the column's own order, so the two always agree. */
async function readExtreme(database: Database, table: Table, filter: Sql, total: Total, budget?: Budget) {
  const column = table.column(total.path)!;
  const order = [{ ...total, descending: total.aggregate === 'max' }];
  // The exact spelling breaks ties, so that neither a hidden key nor the order of storage has a say.
  const page = pageSql(table, { order, limit: 1, isHidden: (path) => path !== total.path });
  const rest = joinSql([' where ', allOf([filter, isFilledSql(table, column)]), page]);
  const [row] = await fetchRows(database, table, rest, { budget, columns: [column] });
  return row ? column.decode(row[column.alias]) : null;
}

/** The totals of all the rows that a query finds, in JSON's form, with one statement for each. */
export async function readTotals(
  database: Database,
  table: Table,
  query: TableQuery,
  { totals, budget }: { totals: Total[]; budget?: Budget },
): Promise<Plain> {
  const filter = filterSql(table, query);
  const from = joinSql([`from ${table.sql} where `, filter]);
  const sumOf = ({ path }: Total) =>
    table.dialect.numbers.sum(table.column(path)!, from, (statement) => database.rows(statement));
  const values: Plain = {};
  for (const total of totals) {
    values[total.path] = needsSum(total)
      ? totalOfSum(total, await sumOf(total))
      : await readExtreme(database, table, filter, total, budget);
  }
  return values;
}
