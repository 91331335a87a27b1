import type { Knex } from 'knex';
import type { Ask, Dialect, DriverError, Failure, Row, Sql, TableInfo } from '../dialects/dialect.js';
import { HIDDEN_MARK } from '../dialects/dialect.js';
import { mysql, mysql2 } from '../dialects/mysql.js';
import { postgres } from '../dialects/postgres.js';
import { sqlite } from '../dialects/sqlite.js';

const DIALECTS: Record<string, Dialect> = { mysql, mariadb: mysql, postgresql: postgres, sqlite3: sqlite };
const ATTEMPTS = 12;
const OFFLINE =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|PROTOCOL_\w+|ER_(CON_COUNT_ERROR|SERVER_SHUTDOWN|CONNECTION_KILLED|LOCK_WAIT_TIMEOUT|UNKNOWN_COM_ERROR)|08\w{3}|57P0\d|53300|SQLITE_(BUSY|CANTOPEN|IOERR|FULL)\w*)$/;

/** Whether an error means that the database cannot be reached just now. */
export function isUnavailable(error: unknown): boolean {
  const { code = '', name, message = '', fatal } = (error ?? {}) as DriverError & { fatal?: boolean };
  return (
    OFFLINE.test(code) ||
    name === 'KnexTimeoutError' ||
    !!fatal ||
    (!code && /Connection (terminated|ended)[\w ]*$|not queryable$|in closed state$/.test(message))
  );
}

/** Joins pieces of SQL and their values. */
export function joinSql(pieces: Sql[], separator: string, before = '', after = ''): Sql {
  const joined: Sql = [''];
  const texts = pieces.map((piece) => {
    for (let at = 1; at < piece.length; at++) joined.push(piece[at]);
    return piece[0];
  });
  joined[0] = before + texts.join(separator) + after;
  return joined;
}

/** A Knex instance or transaction, with its dialect. */
export class Database {
  readonly dialect: Dialect;

  constructor(readonly knex: Knex) {
    const name = knex?.client?.dialect as string | undefined;
    if (!name) throw new Error('A Knex instance or transaction is needed here. Make one with connect(url).');
    this.dialect = knex.client.driverName === 'mysql2' ? mysql2 : DIALECTS[name]!;
    if (!this.dialect)
      throw new Error(`Knex's ${name} client is not supported. Use MySQL, MariaDB, PostgreSQL or SQLite.`);
  }

  /** The same for an instance and its transactions. */
  get pool(): object {
    return this.knex.client.config as object;
  }

  /** The same for every connection to one database. */
  get origin(): unknown {
    const { filename, connectionString, host, port, database } = (this.knex.client.connectionSettings ??
      {}) as Row;
    return filename === ':memory:' ? this.pool : `${filename ?? connectionString ?? [host, port, database]}`;
  }

  /** Runs a statement, and gives the driver's own result. */
  run(sql: Sql): Promise<unknown> {
    const [text, values] = [sql[0], sql.slice(1) as Knex.Value[]];
    return (text.includes(HIDDEN_MARK) ? this.#withMarks(text, values) : this.knex.raw(text, values)).options(
      this.dialect.queryOptions ?? {},
    );
  }

  /** With named values Knex leaves a `?` alone, but for PostgreSQL it numbers every one that is not escaped. */
  #withMarks(text: string, values: Knex.Value[]): Knex.Raw {
    let count = 0;
    const named = text
      .replace(/\?/g, () => ` :v${count++} `)
      .replaceAll(HIDDEN_MARK, this.dialect.name === 'postgres' ? '\\?' : '?');
    return this.knex.raw(named, Object.fromEntries(values.map((value, at) => [`v${at}`, value])));
  }

  async rows(sql: Sql): Promise<Row[]> {
    return this.dialect.rows(await this.run(sql));
  }

  readonly ask: Ask = (...sql) => this.rows(sql);

  inspect(table: string): Promise<TableInfo | undefined> {
    return this.dialect.inspect(this.ask, table);
  }

  failureOf(error: unknown): Failure | undefined {
    return error instanceof Error ? this.dialect.failure(error) : undefined;
  }

  /** Runs a job again after a deadlock, unless that has also ended the caller's own transaction. */
  async retrying<T>(job: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await job();
      } catch (error) {
        if (attempt === ATTEMPTS || this.knex.isTransaction || this.failureOf(error)?.kind !== 'retry')
          throw error;
        await new Promise((resolve) => setTimeout(resolve, Math.random() * 5 * attempt ** 2));
      }
    }
  }

  /** Within the caller's transaction this is a savepoint, so a failed save leaves that one usable. */
  transaction<T>(job: (database: Database) => Promise<T>): Promise<T> {
    return this.retrying(() => this.knex.transaction((transaction) => job(new Database(transaction))));
  }
}
