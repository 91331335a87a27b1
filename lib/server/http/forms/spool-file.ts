import { randomUUID } from 'node:crypto';
import { mkdtempSync, openAsBlob, rmSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { within, type Limits } from '../limits.js';
import type { TakeFile } from './stream-form.js';

let folder: string | undefined;
const remove = (path: string) => rm(path, { force: true }).catch(() => {});
const unused = new FinalizationRegistry((path: string) => void remove(path));

async function temporaryPath(): Promise<string> {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'formbinding-posts-'));
    process.once('exit', () => rmSync(folder!, { recursive: true, force: true }));
  }
  // The system may have cleared it away since.
  await mkdir(folder, { recursive: true, mode: 0o700 });
  return join(folder, randomUUID());
}

/**
 * Keeps each posted attachment in a temporary file, for as long as its File is in use. One that is over `maxBytes` is
 * cut off just beyond that, so it still breaks its rule, and the fields that follow it are still read.
 */
export function spoolingFiles(limits: Limits): TakeFile {
  return async ({ file: { name, type }, field: { maxBytes = Infinity } }, bytes) => {
    async function* kept() {
      let size = 0;
      for await (const piece of bytes) {
        if (size <= maxBytes) yield piece;
        size += piece.length;
        if (size > maxBytes || maxBytes === Infinity) within(limits, 'fileSize', size, 'A file');
      }
    }
    const path = await temporaryPath();
    try {
      await writeFile(path, kept(), { flag: 'wx' });
      const file = new File([await openAsBlob(path)], name, { type });
      unused.register(file, path);
      return file;
    } catch (error) {
      await remove(path);
      throw error;
    }
  };
}
