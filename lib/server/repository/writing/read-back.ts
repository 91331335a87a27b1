import type { Model } from '../../../model/field.js';
import { refusal } from '../../../store/errors.js';
import { isDetail } from '../../../store/keys.js';
import { finderByKey, rowsOf, type Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { keepsValues } from '../mapping/fit-value.js';
import { valuesOf, type Mapped, type Table } from '../mapping/table.js';
import type { Budget } from '../reading/fetch-rows.js';
import { readAmong, readDetails } from '../reading/read-records.js';
import { WHOLE_RECORD } from './refusals.js';
import type { RowChange } from './row-change.js';

// The database has the last word: after a save, a record is what the database holds. Reading it again costs a
// statement, so this is where it is decided when a table can have changed anything.

/** Whether writing one row of a record may change any other of its rows, by a trigger or a foreign key's action, or as two lists share a table. */
export function hasSideEffects(root: Table): boolean {
  const { family } = root;
  if (family.some(({ links }) => links.some((link) => root.sharesTable(link)))) return true;
  const isInFamily = (name: string) => family.some(({ info }) => info.name === name);
  return family.some(
    ({ info }) =>
      info.hasTriggers || info.foreignKeys.some(({ rewrites, table }) => rewrites && isInFamily(table)),
  );
}

/** Whether a row may hold other values than those that it was meant to, once some of its columns are written. */
export function mayChangeRow(table: Table, { stored }: RowChange, written: Mapped[]): boolean {
  if (!written.every(keepsValues)) return true;
  if (stored)
    return written.length > 0 && table.columns.some(({ info }) => info.isGenerated || info.isStamped);
  const isKnown = (column: Mapped) =>
    written.includes(column) || (column.info.isSerial && table.keys.includes(column));
  return written.length < table.columns.length && !table.columns.every(isKnown);
}

/** What is stored for each of some rows that have just been written. */
async function readAgain(
  database: Database,
  table: Table,
  changes: RowChange[],
  budget?: Budget,
): Promise<Plain[]> {
  const read = (some: RowChange[]) => {
    const keys = some.map(({ next }) => valuesOf(next!, table.keys));
    return readAmong(database, table, table.keys, keys, { isLocking: true, budget });
  };
  const find = finderByKey(table.model, await read(changes));
  const rows: Plain[] = [];
  for (const change of changes) {
    // The database may take a key for equal that it spells in another way.
    const row = find(change.next!) ?? (await read([change]))[0];
    if (!row) throw refusal('notWritten', change.path, WHOLE_RECORD);
    rows.push(row);
  }
  return rows;
}

/** Gives some rows the values that their columns hold. Their details are left as they are. */
export async function readBackRows(database: Database, table: Table, changes: RowChange[]): Promise<void> {
  if (!changes.length || !table.keys.length) return;
  const rows = await readAgain(database, table, changes);
  changes.forEach(({ next }, at) => Object.assign(next!, rows[at]));
}

/** Puts a record's rows in the order of another's, by which a client knows its new ones. Any others follow. */
export function inOrderOf(model: Model, sample: Plain, record: Plain): Plain {
  for (const { name, model: inner } of model.fields.filter(isDetail)) {
    const find = finderByKey(inner!, record[name]);
    const known = rowsOf(sample[name]).flatMap((like) => {
      const row = find(like);
      return row ? [inOrderOf(inner!, like, row)] : [];
    });
    if (name in record) record[name] = [...new Set([...known, ...rowsOf(record[name])])];
  }
  return record;
}

/** Makes some records what the database holds, details included, if writing them can have had side effects. */
export async function readBackRecords(
  database: Database,
  table: Table,
  changes: RowChange[],
  budget?: Budget,
): Promise<void> {
  if (!table.keys.length || !hasSideEffects(table)) return;
  const records = await readAgain(database, table, changes, budget);
  await readDetails(database, table, records, { isLocking: true, budget });
  for (const [at, change] of changes.entries())
    change.next = inOrderOf(table.model, change.next!, records[at]!);
}
