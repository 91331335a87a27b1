import { existsSync } from 'node:fs';
import type { Knex } from 'knex';
import { connect, databaseFileOf } from '../server/connection/connect.js';
import type { Dialect } from '../server/dialects/dialect.js';
import { dialectForUrl, URL_EXAMPLES } from '../server/dialects/index.js';
import { messageOf } from '../validation/issue.js';
import { CliError } from './cli-error.js';

/** The password in a URL, after the user's name, which is captured. */
const PASSWORD = /(:\/\/[^:/@]*):.*@/;
/** Knex puts the statement before the driver's message. */
const STATEMENT_PREFIX = /^select .*? - /;

/** A database's URL without its password, and without its query, which may hold one too. */
export function describeUrl(url: string): string {
  return url.replace(PASSWORD, '$1@').replace(/\?.*/, '');
}

async function checkDriver({ title, urls: { driver } }: Dialect): Promise<void> {
  try {
    if (driver) await import(driver);
  } catch {
    throw new CliError(`${title} needs its driver. Run: npm install ${driver}`);
  }
}

/** Connects, and finds out at once if that works. With `prepare`, which is run for that, a SQLite file may be new. */
export async function openDatabase(url: string, prepare?: (knex: Knex) => Promise<unknown>): Promise<Knex> {
  const dialect = dialectForUrl(url);
  const file = databaseFileOf(url);
  if (file && !prepare && !existsSync(file))
    throw new CliError(`There is no database file ${file}. --db takes ${URL_EXAMPLES}.`);
  if (dialect) await checkDriver(dialect);
  let knex: Knex | undefined;
  try {
    knex = connect(url);
    await (prepare?.(knex) ?? knex.raw(dialect?.urls.probe ?? 'select 1'));
    return knex;
  } catch (error) {
    await knex?.destroy();
    if (error instanceof CliError) throw error;
    const reason = messageOf(error).replace(STATEMENT_PREFIX, '') || (error as NodeJS.ErrnoException).code;
    throw new CliError(
      `Cannot open ${describeUrl(url)}: ${reason}\nCheck the address, the user and the password, and that the server is running.`,
    );
  }
}
