import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'formbinding/server';
import { missing } from './needs.js';

export const SERVERS = {
  MariaDB: { setting: 'TEST_MYSQL_URL', url: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306/' },
  PostgreSQL: {
    setting: 'TEST_POSTGRES_URL',
    url: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  },
};
export const DATABASES = ['SQLite', 'MariaDB', 'PostgreSQL'];

/** A database of its own, which `drop` removes. With `create` false it is only named. */
export async function scratchDatabase(kind, create = true) {
  if (kind === 'SQLite') {
    const folder = mkdtempSync(join(tmpdir(), 'formbinding-'));
    return { url: join(folder, 'scratch.sqlite'), drop: async () => rmSync(folder, { recursive: true }) };
  }
  const name = `formbinding_${randomBytes(6).toString('hex')}`;
  const run = async (sql) => {
    const server = connect(SERVERS[kind].url);
    await server.raw(sql).finally(() => server.destroy());
  };
  await run(create ? `create database ${name}` : 'select 1');
  const url = Object.assign(new URL(SERVERS[kind].url), { pathname: name }).href;
  return {
    url,
    drop: () => run(`drop database if exists ${name}${kind === 'PostgreSQL' ? ' with (force)' : ''}`),
  };
}

/** Gives a suite a scratch database, or skips it where that server is not running. */
export function useDatabase(kind, { create = true } = {}) {
  const database = { kind, url: undefined, knex: undefined, drop: undefined };
  before(async function () {
    try {
      Object.assign(database, await scratchDatabase(kind, create));
    } catch (error) {
      return missing(
        this,
        kind,
        `Start it, or set ${SERVERS[kind].setting} (${error.code ?? error.message}).`,
      );
    }
    database.knex = connect(database.url);
  });
  after(async () => {
    await database.knex?.destroy();
    await database.drop?.();
  });
  return database;
}

/** The statements that a job runs. */
export async function statementsOf(knex, job) {
  const statements = [];
  const note = ({ sql }) => statements.push(sql);
  knex.on('query', note);
  await job().finally(() => knex.off('query', note));
  return statements;
}
