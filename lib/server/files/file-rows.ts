import type { FileEntry } from '../../store/files/file-moves.js';
import type { Database } from '../connection/database.js';
import { retrying } from '../connection/transaction.js';
import { joinSql, sql, type Row, type Sql } from '../dialects/sql.js';
import { FILES_TABLE } from './file-tables.js';
import type { StorageKind } from './storage.js';

/** A row of `formbinding_files`. */
export interface FileRow extends FileEntry {
  storage: StorageKind;
  ownerTable: string;
  /** When it got its state, or was last found in its record. Undefined for a file that history keeps for good. */
  since?: number;
  /** Tells a repeat of its upload. */
  request?: string;
}

const COLUMNS: Record<keyof FileRow, string> = {
  id: 'id',
  name: 'name',
  type: 'type',
  size: 'size',
  storage: 'storage',
  state: 'state',
  since: 'since',
  ownerTable: 'owner_table',
  ownerKey: 'owner_key',
  path: 'path',
  uploader: 'uploader',
  request: 'request',
};

/** The id of a file that the library has stored. No other gets near a query or a folder. */
export const isFileId = (id: string) => /^[\da-f]{32}$/.test(id);

function fromRow(row: Row): FileRow {
  const values = Object.entries(COLUMNS).map(([name, column]) => [name, row[column] ?? undefined]);
  const file = Object.fromEntries(values) as FileRow;
  return { ...file, size: Number(file.size), since: file.since && Number(file.since) };
}

function valuesOf(values: Partial<FileRow>): { column: string; value: Sql }[] {
  return Object.entries(values).map(([name, value]) => ({
    column: COLUMNS[name as keyof FileRow],
    value: value === undefined ? sql('null') : sql('?', `${value}`),
  }));
}

export function hasIdAmong(ids: string[]): Sql {
  return sql(`id in (${ids.map(() => '?').join(', ')})`, ...ids);
}

/** `rest` follows `where`. */
export async function selectFiles(database: Database, rest: Sql): Promise<FileRow[]> {
  const select = `select ${Object.values(COLUMNS).join(', ')} from ${FILES_TABLE} where `;
  return (await database.rows(joinSql([select, rest]))).map(fromRow);
}

export async function insertFile(database: Database, file: FileRow): Promise<void> {
  const values = valuesOf(file);
  const insert = joinSql([
    `insert into ${FILES_TABLE} (${values.map(({ column }) => column).join(', ')}) values (`,
    joinSql(
      values.map(({ value }) => value),
      ', ',
    ),
    ')',
  ]);
  await retrying(database, () => database.run(insert));
}

/** Returns how many rows it has reached. */
export function updateFiles(database: Database, values: Partial<FileRow>, where: Sql): Promise<number> {
  const sets = valuesOf(values).map(({ column, value }) => joinSql([column, value], ' = '));
  const update = joinSql([`update ${FILES_TABLE} set `, joinSql(sets, ', '), ' where ', where]);
  return database.onOneConnection(async (held) =>
    held.dialect.countWritten(await held.run(update), held.ask),
  );
}

export async function deleteFile(database: Database, id: string): Promise<void> {
  await retrying(database, () => database.run(sql(`delete from ${FILES_TABLE} where id = ?`, id)));
}
