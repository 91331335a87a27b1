import type { Knex } from 'knex';
import { describe, fieldAt } from '../../model/declare/describe.js';
import type { ModelClass } from '../../model/field.js';
import { filesIn, hasAttachments } from '../../store/files/placed-files.js';
import { Database } from '../connection/database.js';
import { retrying } from '../connection/transaction.js';
import { joinSql, sql } from '../dialects/sql.js';
import { tableOf } from '../repository/mapping/table-cache.js';
import { readByKeys } from '../repository/reading/read-records.js';
import { hasIdAmong, selectFiles, updateFiles, type FileRow } from './file-rows.js';
import { storageKindOf, type FilesOption } from './storage.js';
import { TableFiles } from './table-files.js';

const HOUR_MS = 3600 * 1000;
const DAY_MS = 24 * HOUR_MS;
const PAGE = 50;

/** What `sweepFiles` takes. */
export interface SweepOptions {
  /** As it is given to `createHandler` or `Repository`. */
  files?: FilesOption;
  /** In milliseconds: how long a file is left alone after it was uploaded or left its record. Default one day. */
  olderThan?: number;
}

/** The ids of those files that their own records hold. That takes only a look-up by key. */
async function heldByOwners({ database, table }: TableFiles, rows: FileRow[]): Promise<string[]> {
  const owned = rows.filter(({ state, ownerKey }) => state === 'attached' && ownerKey);
  const keys = [...new Set(owned.map(({ ownerKey }) => ownerKey!))].map(
    (key) => JSON.parse(key) as unknown[],
  );
  const fitting = keys.filter(({ length }) => length === table.keys.length);
  const records = fitting.length ? await readByKeys(database, table, fitting) : [];
  return records.flatMap((record) => filesIn(table.model, record).map(({ file }) => file.id));
}

/** Those of some ids that any row holds. Other programs copy rows and change keys, so whole tables are searched. */
async function heldAnywhere({ database, table }: TableFiles, ids: string[]): Promise<string[]> {
  const { dialect } = database;
  const held: string[] = [];
  for (const { columns, sql: name } of ids.length ? table.family : []) {
    for (const column of columns) {
      const { type, model } = column.field;
      if (type !== 'attachment' && !(model && hasAttachments(model))) continue;
      const tests = ids.map((id, at) =>
        joinSql([
          'max(case when ',
          dialect.contains(dialect.select(column), id),
          ` then 1 else 0 end) as f${at}`,
        ]),
      );
      const from = ` from ${name} where ${column.sql} is not null`;
      const [found] = await database.rows(joinSql(['select ', joinSql(tests, ', '), from]));
      held.push(...ids.filter((_, at) => Number(found![`f${at}`])));
    }
  }
  return held;
}

/** Removes a file, unless a save has taken it since its row was read. */
async function removeIfUnchanged(files: TableFiles, row: FileRow): Promise<boolean> {
  const isUnchanged = sql(`id = ? and state = ? and since = ${row.since}`, row.id, row.state);
  const mark = () => updateFiles(files.database, { state: 'removing' }, isUnchanged);
  if (row.state !== 'removing' && !(await retrying(files.database, mark))) return false;
  await files.remove(row);
  return true;
}

async function sweepPage(files: TableFiles, page: FileRow[]): Promise<number> {
  const { database, table } = files;
  // Another class over the same table may have properties that this one cannot look into.
  const rows = page.filter(({ path }) => fieldAt(table.model, path.split('.'))?.type === 'attachment');
  const hadRecord = ({ state }: FileRow) => state === 'attached' || state === 'released';
  const held = new Set(await heldByOwners(files, rows));
  const doubtful = rows.filter((row) => hadRecord(row) && !held.has(row.id)).map(({ id }) => id);
  for (const id of await heldAnywhere(files, doubtful)) held.add(id);

  // A file from before its model had history is kept from now on.
  const staying = rows.filter((row) => held.has(row.id) || (table.model.history && row.state === 'attached'));
  if (staying.length) {
    const where = joinSql([hasIdAmong(staying.map(({ id }) => id)), ' and since is not null']);
    const since = table.model.history ? undefined : Date.now();
    await retrying(database, () => updateFiles(database, { since }, where));
  }
  let count = 0;
  for (const row of rows) if (!staying.includes(row) && (await removeIfUnchanged(files, row))) count++;
  return count;
}

async function sweep(files: TableFiles, olderThan: number): Promise<number> {
  const due = `since <= ${Math.floor(Date.now() - olderThan)}`;
  const rest = `${due} and owner_table = ? and storage in ('database', ?) and id > ? order by id limit ${PAGE}`;
  let count = 0;
  for (let after = ''; ;) {
    const page = await selectFiles(
      files.database,
      sql(rest, files.ownerTable, storageKindOf(files.option), after),
    );
    count += await sweepPage(files, page);
    if (page.length < PAGE) return count;
    after = page.at(-1)!.id;
  }
}

/** By the table's origin, since a handler or a `Repository` may be made for each request. */
const lastSweeps = new WeakMap<object, number>();

/** Starts a sweep of one table's files, at most once an hour, and never within the caller's transaction. */
export function sweepSoon({ database, table, option }: TableFiles, report: (error: unknown) => void): void {
  const { knex } = database;
  if (database.isCallersTransaction || Date.now() - (lastSweeps.get(table.origin) ?? 0) < HOUR_MS) return;
  lastSweeps.set(table.origin, Date.now());
  sweep(new TableFiles(new Database(knex), table, option), DAY_MS).catch((error: unknown) => {
    // A program that ends closes its pool, which cuts a sweep short. The next one goes on from there.
    const pool = knex.client.pool as { destroyed?: boolean } | undefined;
    if (pool && !pool.destroyed) report(error);
  });
}

/**
 * Removes the files of some models that no record refers to, and returns how many. Writes do so by themselves once an
 * hour. Call this where they are rare, or are all made in transactions of your own.
 * @example
 * await sweepFiles(knex, [Invoice], { files: { folder: 'uploads' } });
 */
export async function sweepFiles(
  knex: Knex,
  models: ModelClass[] | Record<string, ModelClass>,
  { files: option, olderThan = DAY_MS }: SweepOptions = {},
): Promise<number> {
  const database = new Database(knex);
  if (!Number.isFinite(olderThan) || olderThan < 0)
    throw new Error('olderThan must be 0 or more milliseconds.');
  if (database.isCallersTransaction)
    throw new Error('sweepFiles takes no transaction: a rollback could not bring the bytes back.');
  let count = 0;
  for (const model of Object.values(models).map(describe).filter(hasAttachments)) {
    const files = new TableFiles(database, await tableOf(database, model), option);
    await files.prepare();
    count += await sweep(files, olderThan);
  }
  return count;
}
