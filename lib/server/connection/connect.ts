import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import knex, { type Knex } from 'knex';
import type { Connection } from '../dialects/dialect.js';
import { askDirectly, sessions } from '../dialects/mysql/sessions.js';
import { sqliteClient } from './sqlite-client.js';
import { mysqlTls, postgresUrl } from './tls.js';

const CONNECT_MS = 10_000;
/** Knex's own notes on connections that fail. The caller gets the error, so they would only repeat it. */
const CONNECTION_NOTE = /^Acquire|^Connection Error/;

const log = {
  warn(text: string) {
    if (!CONNECTION_NOTE.test(text)) console.warn(text);
  },
};

function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z\d+:]+):\/\//i.exec(url)?.[1]?.toLowerCase();
}

/** The path in a URL that stands for a SQLite file. */
export function sqliteFileOf(url: string): string | undefined {
  if (url.startsWith('file://')) return fileURLToPath(url);
  const scheme = schemeOf(url);
  if (scheme && !scheme.startsWith('sqlite')) return undefined;
  return url.replace(/^(sqlite3?|file):(\/\/)?/i, '');
}

/** A setting in a URL's query as the driver takes it: a boolean, a number, an object or text. */
function settingOf(text: string): unknown {
  return /^(true|false|\d+|\{.*)$/.test(text) ? JSON.parse(text) : text;
}

/** The application's own queries get what the library's do. TIMESTAMP columns follow the session's zone. */
function afterCreate(connection: Connection, done: (error: unknown, connection: Connection) => void): void {
  askDirectly(connection, "set time_zone = '+00:00', autocommit = 1")
    .then(() => sessions.prepare?.(connection))
    .then(
      () => done(null, connection),
      (error: unknown) => done(error, connection),
    );
}

function mysqlConfig(url: string): Knex.Config {
  const { hostname, port, username, password, pathname, searchParams } = new URL(url);
  const ssl = mysqlTls(searchParams);
  const connection = {
    // An IPv6 address stands in brackets.
    host: hostname.replace(/[[\]]/g, ''),
    port: Number(port) || 3306,
    user: decodeURIComponent(username),
    password: decodeURIComponent(password),
    database: decodeURIComponent(pathname.slice(1)),
    ...(ssl && { ssl }),
    ...Object.fromEntries([...searchParams].map(([name, text]) => [name, settingOf(text)])),
  };
  return { client: 'mysql2', connection, pool: { min: 0, max: 10, afterCreate } };
}

function postgresConfig(url: string): Knex.Config {
  const connection = { connectionString: postgresUrl(url), connectionTimeoutMillis: CONNECT_MS };
  return { client: 'pg', connection, pool: { min: 0, max: 10 } };
}

const SERVERS: Record<string, (url: string) => Knex.Config> = {
  mysql: mysqlConfig,
  mariadb: mysqlConfig,
  postgres: postgresConfig,
  postgresql: postgresConfig,
};

/** The Knex configuration for a URL, for a `knexfile`. See `connect`. */
export function knexConfig(url: string): Knex.Config {
  if (!url) throw new Error('connect needs a URL: mysql://…, postgres://…, or the path of a SQLite file.');
  const scheme = schemeOf(url) ?? '';
  // No idle connections are kept, and a database that is away is reported soon.
  if (Object.hasOwn(SERVERS, scheme))
    return { ...SERVERS[scheme]!(url), acquireConnectionTimeout: CONNECT_MS, log };
  const filename = sqliteFileOf(url);
  if (!filename)
    throw new Error(
      `"${scheme}://" is not supported. Use mysql://, postgres://, or the path of a SQLite file.`,
    );
  if (filename !== ':memory:') mkdirSync(dirname(filename), { recursive: true });
  return { client: sqliteClient(), connection: { filename }, useNullAsDefault: true, log };
}

/**
 * A Knex instance for `mysql://…`, `postgres://…`, or a SQLite file (or `:memory:`).
 * @example
 * const knex = connect(process.env.DATABASE_URL ?? 'data.sqlite');
 */
export function connect(url: string): Knex {
  return knex(knexConfig(url));
}
