import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import type { Knex } from 'knex';

// libsql cannot reset a statement that has met another connection's lock. Until that statement is run to its end,
// its connection commits nothing, and later writes seem to succeed. So a statement that meets a lock is run again
// until it gets through, and a connection on which one never does is thrown away.

const require = createRequire(import.meta.url);

/** How long a statement waits for other connections. It waits without holding up the process. */
const LOCK_WAIT_MS = 10_000;
const TRANSACTION_CONTROL = /^\s*(begin|commit|end|rollback|savepoint|release)\b[\w\s]*;?\s*$/i;
const COMMIT = /^\s*(commit|end)\b/i;

interface Connection {
  readonly inTransaction: boolean;
  exec(text: string): void;
  prepare(text: string): object;
  __knex__disposed?: unknown;
}

interface Query {
  sql: string;
}

interface Transaction {
  begin(connection: Connection): unknown;
  query(connection: Connection, text: string): unknown;
}

/** The parts of Knex's better-sqlite3 client that are replaced. Knex declares no types for them. */
interface BaseClient {
  acquireRawConnection(): Promise<Connection>;
  transaction(job: unknown, config: { readOnly?: boolean } | undefined, outer: unknown): Transaction;
  _query(connection: Pick<Connection, 'prepare'>, query: Query): Promise<unknown>;
}

const isLocked = (error: unknown) => `${(error as { code?: string }).code}`.startsWith('SQLITE_BUSY');

async function waitingForLocks<T>(attempt: () => T): Promise<Awaited<T>> {
  const started = Date.now();
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!isLocked(error) || Date.now() - started > LOCK_WAIT_MS) throw error;
      // Short and uneven, to catch the gap between two transactions of a busy writer.
      await pause(1 + Math.random() * 3);
    }
  }
}

/** `exec` leaves no statement behind. SQLite keeps a transaction open when its COMMIT fails, and Knex does not expect that. */
async function control(connection: Connection, query: Query): Promise<unknown> {
  try {
    await waitingForLocks(() => connection.exec(query.sql));
  } catch (error) {
    if (COMMIT.test(query.sql) && connection.inTransaction) connection.exec('rollback');
    throw error;
  }
  return Object.assign(query, { response: { changes: 0, lastInsertRowid: 0 }, context: { changes: 0 } });
}

/** Knex's better-sqlite3 client on libsql, which has the same API and ships its binary in the package. */
export function sqliteClient(): typeof Knex.Client {
  const Base = require('knex/lib/dialects/better-sqlite3/index.js') as new () => BaseClient;
  return class extends Base {
    _driver() {
      return require('libsql');
    }

    override async acquireRawConnection() {
      const connection = await super.acquireRawConnection();
      connection.exec('pragma foreign_keys = on; pragma busy_timeout = 0');
      return connection;
    }

    /** The write lock is taken at the start, which is the only place where SQLite can wait for it. */
    override transaction(job: unknown, config: { readOnly?: boolean } | undefined, outer: unknown) {
      const transaction = super.transaction(job, config, outer);
      const begin = config?.readOnly ? 'BEGIN;' : 'BEGIN IMMEDIATE;';
      transaction.begin = (connection) => transaction.query(connection, begin);
      return transaction;
    }

    override async _query(connection: Connection, query: Query) {
      if (TRANSACTION_CONTROL.test(query.sql)) return control(connection, query);
      let statement: object | undefined;
      const prepare = (text: string) => {
        statement ??= connection.prepare(text);
        return statement;
      };
      try {
        return await waitingForLocks(() => super._query({ prepare }, query));
      } catch (error) {
        if (isLocked(error)) connection.__knex__disposed = error;
        throw error;
      }
    }
  } as unknown as typeof Knex.Client;
}
