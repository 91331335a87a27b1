import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { databaseFileOf } from '../../server/connection/connect.js';
import { UsageError } from '../cli-error.js';
import type { SchemaFlags } from '../schema-choice.js';
import { databaseFiles } from './from-database.js';
import { pageFiles } from './from-page.js';
import { packageFiles } from './package-files.js';
import { templateFiles, type Files } from './templates.js';
import { writeNewFiles } from './write-files.js';

/** What `init` was asked for. */
export interface InitOptions extends SchemaFlags {
  db?: string;
  table?: string;
  form?: string;
}

const isPage = (name: string) => /\.x?html?$/i.test(name);

/** The database's address goes in a file that git ignores. A SQLite file's is counted from the application's folder. */
function settingsFor(db: string, folder: string): Files {
  const file = databaseFileOf(db);
  const url = file ? relative(folder, file) : db;
  const quote = ["'", '`'].find((sign) => !url.includes(sign)) ?? '"';
  return { '.env': `DATABASE_URL=${quote}${url}${quote}\n` };
}

function sourceFiles(page: string | undefined, options: InitOptions): Files | Promise<Files> {
  const { db, table, form, schema, instants } = options;
  if (!page && (table ?? form) !== undefined)
    throw new UsageError('--table and --form go with a page: "init contact.html".');
  if ((page || !db) && (schema || instants))
    throw new UsageError('--schema and --instants go with "init --db URL", and no page.');
  if (page) return pageFiles(page, options);
  return db === undefined ? templateFiles('contacts') : databaseFiles(db, options);
}

/** Writes a small application. `names` are a folder and an HTML file, both optional. Resolves to the exit code. */
export async function init(names: string[], options: InitOptions): Promise<number> {
  const [page, otherPage] = names.filter(isPage);
  const [given, otherFolder] = names.filter((name) => !isPage(name));
  const extra = otherPage ?? otherFolder;
  if (extra)
    throw new UsageError(`init takes one folder and one .html file, and "${extra}" is one too many.`);
  const folder = given ?? (existsSync('package.json') ? 'app' : '.');
  const files = {
    ...(await sourceFiles(page, options)),
    ...(options.db && settingsFor(options.db, folder)),
    ...packageFiles(resolve(folder), options.db),
  };
  writeNewFiles(folder, files);
  const steps = ['npm start   # installs what it needs, and prints the address', 'npm test'];
  if (relative('.', folder)) steps.unshift(`cd ${/\s/.test(folder) ? `"${folder}"` : folder}`);
  console.log(`Wrote an application to ${resolve(folder)}. Next:\n\n  ${steps.join('\n  ')}`);
  return 0;
}
