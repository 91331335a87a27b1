import { readFileSync } from 'node:fs';
import type { Knex } from 'knex';
import type { Connection } from '../dialect.js';
import { takeTls } from '../tls.js';
import { CONNECT_MS, type Urls } from '../urls.js';
import { askDirectly, sessions } from './sessions.js';

/** Takes the TLS settings out of a query, and gives them as mysql2's `ssl` option. */
function takeSsl(query: URLSearchParams): object | undefined {
  const isDriversOwn = (name: string, text: string) => name === 'ssl' && /^(\{|Amazon RDS$)/.test(text);
  const { mode = 'off', ca, cert, key } = takeTls(query, isDriversOwn);
  if (mode === 'off') return undefined;
  const contentOf = (file: string | undefined) => file && readFileSync(file, 'utf8');
  return {
    rejectUnauthorized: mode !== 'required',
    verifyIdentity: mode === 'verifyIdentity',
    ca: contentOf(ca),
    cert: contentOf(cert),
    key: contentOf(key),
  };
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

function config(url: string): Knex.Config {
  const { hostname, port, username, password, pathname, searchParams } = new URL(url);
  const ssl = takeSsl(searchParams);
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
  return {
    client: 'mysql2',
    connection,
    pool: { min: 0, max: 10, afterCreate },
    acquireConnectionTimeout: CONNECT_MS,
  };
}

export const urls: Urls = { schemes: ['mysql', 'mariadb'], example: 'mysql://…', config };
