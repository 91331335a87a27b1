import { lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CliError } from '../cli-error.js';
import type { Files } from './templates.js';

/** What stands in a new file's way: a file or a link of its name, or a file where one of its folders should be. */
function obstacleTo(path: string): string | undefined {
  const folders: string[] = [];
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder))
    folders.unshift(folder);
  const file = folders.find((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false);
  return file ?? (lstatSync(path, { throwIfNoEntry: false }) && path);
}

/** Writes files into a folder, unless any of them is there already. */
export function writeNewFiles(folder: string, files: Files): void {
  const obstacles = new Set(Object.keys(files).flatMap((name) => obstacleTo(join(folder, name)) ?? []));
  if (obstacles.size) {
    throw new CliError(
      `Nothing was written, because these exist: ${[...obstacles].join(', ')}.\nName a new folder, as in "formbinding init my-app".`,
    );
  }
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    // .env may hold a password.
    writeFileSync(path, content, { flag: 'wx', mode: name === '.env' ? 0o600 : 0o666 });
  }
}
