import { isDate, isNumeric, isText } from '../../../model/values/value-types.js';
import type { Plain } from '../../../store/snapshot.js';
import { needsSum, totalOfSum, type Total } from '../../../store/totals.js';
import type { Database } from '../../connection/database.js';
import { joinSql, sql, type Sql } from '../../dialects/sql.js';
import { holdsText } from '../../dialects/table-info.js';
import type { Mapped, Table } from '../mapping/table.js';
import { fetchRows, type Budget } from './fetch-rows.js';
import type { TableQuery } from './prepare-query.js';
import { allOf, filterSql } from './sql-query.js';

/** Leaves out what is read as blank: null, an empty text, MySQL's zero date, and a word in a number's place. */
function isFilledSql({ dialect }: Table, column: Mapped): Sql {
  if (isNumeric(column)) return sql(`${dialect.numbers.value(column)} is not null`);
  const blanks = isDate(column) ? ['', '0000-00%'] : [''];
  const mayBeEmpty = isText(column) || isDate(column);
  const tests = mayBeEmpty ? blanks.map((blank) => `(${dialect.select(column)}) not like '${blank}'`) : [];
  return sql([`${column.sql} is not null`, ...tests].join(' and '));
}

function sortKeysOf({ dialect }: Table, column: Mapped): string[] {
  const keys = dialect.sortKeys(column);
  if (!holdsText(column.info)) return keys;
  // The exact spelling breaks ties, so that the order of storage has no say.
  return [
    ...(isNumeric(column) ? [dialect.numbers.value(column)] : []),
    ...keys,
    dialect.exactSortKey(column),
  ];
}

/** The least or the greatest value is the first in an order, since SQLite's own `min` would compare decimals as text. */
async function readExtreme(database: Database, table: Table, filter: Sql, total: Total, budget?: Budget) {
  const column = table.column(total.path)!;
  const order = sortKeysOf(table, column).map((key) => (total.aggregate === 'max' ? `${key} desc` : key));
  const test = allOf([filter, isFilledSql(table, column)]);
  const rest = joinSql([' where ', test, ` order by ${order.join(', ')} limit 1`]);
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
