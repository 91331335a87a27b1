import { existsSync } from 'node:fs';
import type { Knex } from 'knex';
import { connect, sqliteFileOf } from '../server/connection/connect.js';
import { messageOf } from '../validation/issue.js';
import { CliError } from './cli-error.js';

/** A database's URL without its password. */
export function describeUrl(url: string): string {
  return url.replace(/(:\/\/[^:/@]*):.*@/, '$1@').replace(/\?.*/, '');
}

/** Connects, and runs `first` to find out at once if that works. */
export async function openDatabase(url: string, first?: (knex: Knex) => Promise<unknown>): Promise<Knex> {
  const file = sqliteFileOf(url);
  if (file && !first && !existsSync(file))
    throw new CliError(
      `There is no database file ${file}. --db takes mysql://…, postgres://… or a SQLite file.`,
    );
  if (url.startsWith('postgres'))
    await import('pg' as string).catch(() =>
      Promise.reject(new CliError('PostgreSQL needs its driver. Run: npm install pg')),
    );
  let knex: Knex | undefined;
  try {
    knex = connect(url);
    await (first?.(knex) ?? knex.raw(file ? 'select 1 from sqlite_master limit 1' : 'select 1'));
    return knex;
  } catch (error) {
    await knex?.destroy();
    if (error instanceof CliError) throw error;
    const reason = messageOf(error).replace(/^select .*? - /, '') || (error as NodeJS.ErrnoException).code;
    throw new CliError(
      `Cannot open ${describeUrl(url)}: ${reason}\nCheck the address, the user and the password, and that the server is running.`,
    );
  }
}
