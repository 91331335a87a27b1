import { findFile, safeTypeOf } from '../../store/files/find-file.js';
import { readByKey } from '../repository/reading/read-records.js';
import type { TableFiles } from './table-files.js';

/** A stored record's file, whole. */
export async function readFile(files: TableFiles, key: unknown, path: string, id?: string): Promise<Blob> {
  const { database, table } = files;
  const file = findFile(table.model, await readByKey(database, table, key), path, id);
  const parts: Blob[] = [];
  for await (const part of await files.read(file)) parts.push(new Blob([part as Uint8Array<ArrayBuffer>]));
  return new Blob(parts, { type: safeTypeOf(file) });
}
