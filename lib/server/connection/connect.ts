import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import knex, { type Knex } from 'knex';
import { sqliteClient } from './sqlite-client.js';

interface MysqlConnection {
  query(sql: string, done: (error: Error | null) => void): void;
}

/** The path in a URL that stands for a SQLite file. */
export function sqliteFileOf(url: string): string | undefined {
  if (url.startsWith('file://')) return fileURLToPath(url);
  return /^(?!sqlite)[a-z][a-z\d+]+:\/\//i.test(url)
    ? undefined
    : url.replace(/^(sqlite3?|file):(\/\/)?/i, '');
}

/** The Knex configuration for a URL, for a `knexfile`. See `connect`. */
export function knexConfig(url: string): Knex.Config {
  if (!url) throw new Error('connect needs a URL: mysql://…, postgres://…, or the path of a SQLite file.');
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(url)?.[1]?.toLowerCase();
  // No idle connections are kept, and a database that is away is reported soon, and by the caller alone.
  const shared = {
    acquireConnectionTimeout: 10_000,
    log: { warn: (text: string) => /^Acquire|^Connection Error/.test(text) || console.warn(text) },
  };
  if (scheme === 'mysql' || scheme === 'mariadb') {
    const { hostname, port, username, password, pathname, searchParams } = new URL(url);
    const [user, secret, database] = [username, password, pathname.slice(1)].map(decodeURIComponent);
    const extras = [...searchParams].map(([name, text]) => [
      name,
      /^(true|false|\d+|\{.*)$/.test(text) ? JSON.parse(text) : text,
    ]);
    // TIMESTAMP columns and CURRENT_TIMESTAMP follow the session's zone.
    const afterCreate = (
      connection: MysqlConnection,
      done: (error: Error | null, connection: unknown) => void,
    ) => connection.query("set time_zone = '+00:00'", (error) => done(error, connection));
    const connection = {
      host: hostname.replace(/[[\]]/g, ''),
      port: +port || 3306,
      user,
      password: secret,
      database,
      ...Object.fromEntries(extras),
    };
    return { ...shared, client: 'mysql2', connection, pool: { min: 0, max: 10, afterCreate } };
  }
  if (scheme === 'postgres' || scheme === 'postgresql') {
    return { ...shared, client: 'pg', connection: { connectionString: url }, pool: { min: 0, max: 10 } };
  }
  const filename = sqliteFileOf(url);
  if (!filename) {
    throw new Error(
      `"${scheme}://" is not supported. Use mysql://, postgres://, or the path of a SQLite file.`,
    );
  }
  if (filename !== ':memory:') mkdirSync(dirname(filename), { recursive: true });
  return { client: sqliteClient(), connection: { filename }, useNullAsDefault: true };
}

/**
 * A Knex instance for `mysql://…`, `postgres://…`, or a SQLite file (or `:memory:`).
 * @example
 * const knex = connect(process.env.DATABASE_URL ?? 'data.sqlite');
 */
export function connect(url: string): Knex {
  return knex(knexConfig(url));
}
