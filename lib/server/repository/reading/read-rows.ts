import { append } from '../../../model/list-map.js';
import { keyText } from '../../../store/keys.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import type { Sql } from '../../dialects/dialect.js';
import { amongSql } from './sql-query.js';
import { valueAt, type Mapped, type Table } from '../mapping/table.js';

/** How many keys one statement asks for. */
const CHUNK = 2000;

export function chunksOf<T>(items: T[], size = CHUNK): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}

export function valuesOf(plain: Plain, columns: Mapped[]): unknown[] {
  return columns.map((column) => valueAt(plain, column));
}

/** Reads the rows whose columns hold one of some lists of values, in the order of their keys. */
export async function readAmong(
  database: Database,
  table: Table,
  columns: Mapped[],
  lists: unknown[][],
  lock = '',
): Promise<Plain[]> {
  const found: Plain[] = [];
  for (const chunk of chunksOf(lists)) {
    const [where, ...values] = amongSql(table, columns, chunk);
    const order = table.keys.map(({ sql }) => sql).join(', ');
    const rows = await database.rows([
      `select ${table.selected} from ${table.sql} where ${where} order by ${order}${lock}`,
      ...values,
    ]);
    for (const row of rows) found.push(table.decode(row));
  }
  return found;
}

/** Fills in the details of some rows, to any depth, with one query for each list and level. */
async function readDetails(
  database: Database,
  table: Table,
  masters: Plain[],
  lock = '',
  above = new Map<Plain, string[]>(),
): Promise<void> {
  if (!masters.length) return;
  const idOf = (of: Table, row: Plain) => of.sql + keyText(of.model, row);
  for (const { field, table: rows, link } of table.details) {
    const byKey = new Map<string, Plain[]>();
    for (const master of masters) {
      master[field.name] = [];
      append(byKey, valuesOf(master, table.keys).join('\0'), master);
    }
    const keys = [...byKey.values()].map(([master]) => valuesOf(master!, table.keys));
    const details: Plain[] = [];
    for (const row of await readAmong(database, rows, link, keys, lock)) {
      const key = valuesOf(row, link).join('\0');
      // MySQL lets a foreign key differ from its parent's in letter case.
      for (const master of byKey.get(key) ??
        [...byKey].find(([other]) => other.toLowerCase() === key.toLowerCase())?.[1] ??
        []) {
        const detail = { ...row };
        if (rows.details.length) {
          // Rows that refer to each other in a circle would be read for ever.
          const ancestors = [...(above.get(master) ?? []), idOf(table, master)];
          if (ancestors.includes(idOf(rows, row))) continue;
          above.set(detail, ancestors);
        }
        (master[field.name] as Plain[]).push(detail);
        details.push(detail);
      }
    }
    await readDetails(database, rows, details, lock, above);
  }
}

export function selectSql(table: Table, rest: Sql, lock = ''): Sql {
  return [`select ${table.selected} from ${table.sql}${rest[0]}${lock}`, ...rest.slice(1)];
}

/** Reads whole records. `rest` follows the table's name. */
export async function readRecords(database: Database, table: Table, rest: Sql, lock = ''): Promise<Plain[]> {
  const rows = await database.rows(selectSql(table, rest, lock));
  const plains = rows.map((row) => table.decode(row));
  if (table.details.length) await readDetails(database, table, plains, lock);
  return plains;
}
