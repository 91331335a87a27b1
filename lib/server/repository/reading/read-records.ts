import { append } from '../../../model/list-map.js';
import { keyText, withoutDetails } from '../../../store/keys.js';
import { keyConditions, type Condition, type Test } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { joinSql, type Sql } from '../../dialects/sql.js';
import { valuesOf, type Detail, type Mapped, type Table } from '../mapping/table.js';
import { fetchRows, type Reading } from './fetch-rows.js';
import { readLinks } from './read-links.js';
import { amongSql, anyOf, conditionsSql, whereSql } from './sql-query.js';

/** How many keys one statement asks for: in a list, and each as a condition of its own. */
const CHUNK = 2000;
const EXACT_CHUNK = 200;

export function chunksOf<T>(items: T[], size = CHUNK): T[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** Reads the rows that meet a test, in the order of their keys, without their details. */
async function readWhere(database: Database, table: Table, test: Sql, reading: Reading, expected = Infinity) {
  const most = reading.budget && Math.min(expected, reading.budget.rowLimit(table));
  const order = table.keys.map(({ sql }) => sql).join(', ');
  const rest = joinSql([' where ', test, ` order by ${order}`, most ? ` limit ${most}` : '']);
  const rows = await fetchRows(database, table, rest, { ...reading, most });
  return rows.map((row) => table.decode(row));
}

/** Reads the rows whose columns hold one of some lists of values, in the order of their keys, without their details. */
export async function readAmong(
  database: Database,
  table: Table,
  columns: Mapped[],
  lists: unknown[][],
  reading: Reading = {},
): Promise<Plain[]> {
  const found: Plain[][] = [];
  for (const chunk of chunksOf(lists))
    found.push(await readWhere(database, table, amongSql(table, columns, chunk), reading));
  return found.flat();
}

/** The rows that lie above a row, nearest first. */
interface Ancestry {
  id: string;
  above?: Ancestry;
}

function isAmong(id: string, ancestry: Ancestry | undefined): boolean {
  for (let at = ancestry; at; at = at.above) if (at.id === id) return true;
  return false;
}

/** Fills in one list of some masters, and returns its rows. */
async function readList(
  database: Database,
  { owner, detail }: { owner: Table; detail: Detail },
  masters: Plain[],
  reading: Reading,
  ancestries: Map<Plain, Ancestry>,
): Promise<Plain[]> {
  const { field, table, link } = detail;
  const idOf = (of: Table, row: Plain) => of.sql + keyText(of.model, row);
  const byKey = new Map<string, Plain[]>();
  for (const master of masters) {
    master[field.name] = [];
    append(byKey, valuesOf(master, owner.keys).join('\0'), master);
  }
  // MySQL lets a foreign key differ from its parent's in letter case.
  const byLowerCase = new Map([...byKey].map(([key, owners]) => [key.toLowerCase(), owners]));
  const keys = [...byKey.values()].map(([master]) => valuesOf(master!, owner.keys));
  const rows: Plain[] = [];
  for (const found of await readAmong(database, table, link, keys, reading)) {
    const key = valuesOf(found, link).join('\0');
    for (const master of byKey.get(key) ?? byLowerCase.get(key.toLowerCase()) ?? []) {
      const row = { ...found };
      if (table.details.length) {
        // Rows that refer to each other in a circle would be read for ever.
        const ancestry = { id: idOf(owner, master), above: ancestries.get(master) };
        if (isAmong(idOf(table, found), ancestry)) continue;
        ancestries.set(row, ancestry);
      }
      (master[field.name] as Plain[]).push(row);
      rows.push(row);
    }
  }
  return rows;
}

/** Fills in the details and links of some rows, to any depth, with one query for each list and level. */
export async function readDetails(
  database: Database,
  owner: Table,
  masters: Plain[],
  reading: Reading = {},
  ancestries = new Map<Plain, Ancestry>(),
): Promise<void> {
  if (!masters.length) return;
  for (const link of owner.links) await readLinks(database, { owner, link }, masters, reading);
  for (const detail of owner.details) {
    const rows = await readList(database, { owner, detail }, masters, reading, ancestries);
    await readDetails(database, detail.table, rows, reading, ancestries);
  }
}

/** Reads whole records. `rest` follows the table's name, and gives at most `most` rows. */
export async function readRecords(
  database: Database,
  table: Table,
  rest: Sql,
  reading: Reading & { most?: number; withoutDetails?: boolean } = {},
): Promise<Plain[]> {
  const rows = await fetchRows(database, table, rest, reading);
  const records = rows.map((row) => table.decode(row));
  if (!reading.withoutDetails) {
    await readDetails(database, table, records, reading);
    return records;
  }
  for (const link of table.links) await readLinks(database, { owner: table, link }, records, reading);
  return records.map((record) => withoutDetails(table.model, record));
}

/** How records are found by their keys. One that fails `conditions` counts as missing. */
export interface Finding extends Reading {
  conditions?: Test[];
}

export async function readByKey(
  database: Database,
  table: Table,
  key: unknown,
  finding: Finding = {},
): Promise<Plain | undefined> {
  const byKey = keyConditions(table.model, key);
  if (!byKey) return undefined;
  const where = whereSql(table, { conditions: [...byKey, ...(finding.conditions ?? [])] });
  return (await readRecords(database, table, joinSql([where, ' limit 1']), finding))[0];
}

/** As `readByKey` for each of some keys, with few statements. Two keys that find one row give the same object. */
export async function readByKeys(
  database: Database,
  table: Table,
  keys: unknown[],
  finding: Finding = {},
): Promise<(Plain | undefined)[]> {
  if (keys.length === 1) return [await readByKey(database, table, keys[0], finding)];
  const wanted = keys.map((key) => keyConditions(table.model, key));
  const found = new Map<string | undefined, Plain>();
  for (const chunk of chunksOf(wanted.filter(Boolean) as Condition[][], EXACT_CHUNK)) {
    const byKeys = anyOf(chunk.map((conditions) => conditionsSql(table, conditions)));
    const test = joinSql([byKeys, conditionsSql(table, finding.conditions ?? [])], ' and ');
    for (const row of await readWhere(database, table, test, finding, chunk.length))
      found.set(keyText(table.model, row), row);
  }
  await readDetails(database, table, [...found.values()], finding);
  const records: (Plain | undefined)[] = [];
  for (const [at, conditions] of wanted.entries()) {
    // A key may be spelt otherwise than it is stored, as 1.5 for 1.50.
    const record =
      found.get(JSON.stringify(conditions?.map(({ value }) => value))) ??
      (await readByKey(database, table, keys[at], finding));
    const id = record && keyText(table.model, record);
    if (record && !found.has(id)) found.set(id, record);
    records.push(record && found.get(id));
  }
  return records;
}
