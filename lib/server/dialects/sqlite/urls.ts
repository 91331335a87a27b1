import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Urls } from '../urls.js';
import { sqliteClient } from './client.js';

function fileOf(url: string): string {
  return url.startsWith('file://') ? fileURLToPath(url) : url.replace(/^(sqlite3?|file):(\/\/)?/i, '');
}

export const urls: Urls = {
  schemes: ['', 'sqlite', 'sqlite3', 'file'],
  example: 'the path of a SQLite file',
  // Only reading finds out that a file is no database.
  probe: 'select 1 from sqlite_master limit 1',
  fileOf,
  config(url) {
    const filename = fileOf(url);
    if (!filename) throw new Error(`"${url}" names no file.`);
    if (filename !== ':memory:') mkdirSync(dirname(filename), { recursive: true });
    return { client: sqliteClient(), connection: { filename }, useNullAsDefault: true };
  },
};
