import { generatedKey } from '../../../store/keys.js';
import { finderByKey, rowsOf, type Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { valuesOf, type Table } from '../mapping/table.js';
import { readAmong } from '../reading/read-records.js';
import { subjectOf } from './history-rows.js';

// Without AUTOINCREMENT, SQLite gives a new row the key after the highest, which may be that of a deleted record.

type Visit = (table: Table, rows: Plain[]) => Promise<void>;

async function visitDetails(table: Table, masters: Plain[], visit: Visit): Promise<void> {
  for (const detail of table.details) {
    const rows = masters.flatMap((master) => rowsOf(master[detail.field.name]));
    await visit(detail.table, rows);
    await visitDetails(detail.table, rows, visit);
  }
}

async function numberRows(database: Database, history: Table, table: Table, rows: Plain[]): Promise<void> {
  const { model, info } = table;
  const key = table.keys[0];
  if (!model.history || !generatedKey(model) || !info.reusesKeys || !key?.info.isSerial) return;
  const { name } = key.field;
  const keyless = rows.filter((row) => (row[name] ?? null) === null);
  if (!keyless.length) return;
  const [highest] = await database.ask(`select cast(max(${key.sql}) as text) as id from ${table.sql}`);
  let last = BigInt(`${highest!.id ?? 0}`);
  for (const row of rows) {
    const given = BigInt(`${row[name] ?? 0}`);
    if (given > last) last = given;
  }
  const hasHistory = async (row: Plain) => {
    const select = `select 1 from ${history.sql} where subject = ? limit 1`;
    return (await database.ask(select, subjectOf(model, row).subject)).length > 0;
  };
  for (const row of keyless) {
    do {
      last++;
      row[name] = key.decode(`${last}`);
    } while (await hasHistory(row));
  }
}

/** Gives new records and rows keys that have no history, where the database might not. */
export async function avoidUsedKeys(database: Database, history: Table, root: Table, records: Plain[]) {
  const visit: Visit = (table, rows) => numberRows(database, history, table, rows);
  await visit(root, records);
  await visitDetails(root, records, visit);
}

/** A copy of a deleted record, in which a detail row is a new one if another row has got its number since. */
export async function withoutTakenKeys(database: Database, root: Table, record: Plain): Promise<Plain> {
  const copy = structuredClone(record);
  await visitDetails(root, [copy], async (table, rows) => {
    const key = generatedKey(table.model);
    if (!key || !table.info.reusesKeys) return;
    const keys = rows.map((row) => valuesOf(row, table.keys));
    const findTaken = finderByKey(table.model, await readAmong(database, table, table.keys, keys));
    for (const row of rows.filter(findTaken)) delete row[key.name];
  });
  return copy;
}
