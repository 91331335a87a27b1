import { createRequire } from 'node:module';
import type { Knex } from 'knex';

const require = createRequire(import.meta.url);

interface Connection {
  exec(sql: string): void;
}

type Client = new (config: Knex.Config) => Knex.Client & { acquireRawConnection(): Promise<Connection> };

/** Knex's better-sqlite3 client on libsql, which has the same API and ships its binary in the package. */
export function sqliteClient(): typeof Knex.Client {
  const Base = require('knex/lib/dialects/better-sqlite3/index.js') as Client;
  return class extends Base {
    _driver() {
      return require('libsql');
    }

    override async acquireRawConnection() {
      const connection = await super.acquireRawConnection();
      connection.exec('pragma foreign_keys = on; pragma busy_timeout = 5000');
      return connection;
    }
  } as unknown as typeof Knex.Client;
}
