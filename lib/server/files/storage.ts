import { mkdir, open, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Database } from '../connection/database.js';
import { chunkStorage } from './chunk-storage.js';

/** A place for the bytes of attachments, such as an object store. An id is 32 hexadecimal digits, and is written once. */
export interface FileStorage {
  /** Reads `bytes` to their end, and resolves when they are safely stored. Rejects if `bytes` throws. */
  write(id: string, bytes: AsyncIterable<Uint8Array>): Promise<unknown>;
  /** A Node.js stream and a web stream will both do. */
  read(id: string): AsyncIterable<Uint8Array> | Promise<AsyncIterable<Uint8Array>>;
  /** An id that is not there, or only in part, is no error. */
  remove(id: string): Promise<unknown>;
}

/** Where the bytes of attachments go. Default: the database. */
export type FilesOption = { folder: string } | FileStorage;

/** Each file's row says where its bytes are, so that those in the database stay readable when the option changes. */
export type StorageKind = 'database' | 'folder' | 'own';

function folderStorage(folder: string): FileStorage {
  const pathOf = (id: string) => join(resolve(folder), id.slice(0, 2), id);
  return {
    async write(id, bytes) {
      await mkdir(dirname(pathOf(id)), { recursive: true });
      const file = await open(pathOf(id), 'wx', 0o660);
      try {
        await writeFile(file, bytes);
        await file.sync();
      } finally {
        await file.close();
      }
    },
    read: async (id) => (await open(pathOf(id))).createReadStream(),
    remove: (id) => rm(pathOf(id), { force: true }),
  };
}

const isOwn = (files: object): files is FileStorage =>
  ['write', 'read', 'remove'].every((name) => typeof Reflect.get(files, name) === 'function');

/** Throws for an option that is none of the three kinds. */
export function storageKindOf(files: FilesOption | undefined): StorageKind {
  if (files === undefined) return 'database';
  if (isOwn(Object(files))) return 'own';
  const { folder } = Object(files) as { folder?: unknown };
  if (folder && typeof folder === 'string') return 'folder';
  throw new Error(`files must be { folder: 'uploads' }, or an object with write, read and remove.`);
}

/** The storage of one kind. Undefined unless that is the database, or the one that the option names. */
export function storageOf(
  kind: StorageKind,
  database: Database,
  files: FilesOption | undefined,
): FileStorage | undefined {
  if (kind === 'database') return chunkStorage(database);
  if (kind !== storageKindOf(files)) return undefined;
  return isOwn(files!) ? files : folderStorage(files!.folder);
}
