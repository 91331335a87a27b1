import knex, { type Knex } from 'knex';
import { dialectForUrl, URL_EXAMPLES } from '../dialects/index.js';
import { schemeOf } from '../dialects/urls.js';

/** Knex's own notes on connections that fail. The caller gets the error, so they would only repeat it. */
const CONNECTION_NOTE = /^Acquire|^Connection Error/;

const log = {
  warn(text: string) {
    if (!CONNECTION_NOTE.test(text)) console.warn(text);
  },
};

/** The path in a URL that stands for a database in a file. */
export function databaseFileOf(url: string): string | undefined {
  return dialectForUrl(url)?.urls.fileOf?.(url);
}

/** The Knex configuration for a URL, for a `knexfile`. See `connect`. */
export function knexConfig(url: string): Knex.Config {
  if (!url) throw new Error(`connect needs a URL: ${URL_EXAMPLES}.`);
  const dialect = dialectForUrl(url);
  if (!dialect) throw new Error(`"${schemeOf(url)}://" is not supported. Use ${URL_EXAMPLES}.`);
  return { ...dialect.urls.config(url), log };
}

/**
 * A Knex instance for `mysql://…`, `postgres://…`, or a SQLite file (or `:memory:`).
 * @example
 * const knex = connect(process.env.DATABASE_URL ?? 'data.sqlite');
 */
export function connect(url: string): Knex {
  return knex(knexConfig(url));
}
