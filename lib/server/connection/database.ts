import knexFactory, { type Knex } from 'knex';
import type { Connection, Dialect, Failure } from '../dialects/dialect.js';
import { dialectOf } from '../dialects/index.js';
import { HIDDEN_MARK, sql, type Ask, type Row, type Sql, type TableName } from '../dialects/sql.js';
import type { TableInfo } from '../dialects/table-info.js';
import { WaitedTooLong, type Deadline } from './availability.js';

/** What narrows a `Database`. */
interface Scope {
  /** Every statement goes over this connection. */
  connection?: Connection;
  /** No statement starts, or is waited for, after it. */
  deadline?: Deadline;
}

const plainClients = new WeakMap<Knex.Client, Knex.Client>();

/** A Knex client without the application's `postProcessResponse`, which would rename what the library selects. */
function plainClientOf(client: Knex.Client): Knex.Client {
  if (!client.config.postProcessResponse) return client;
  let plain = plainClients.get(client);
  if (!plain) {
    plain = Object.create(client, {
      postProcessResponse: { value: (result: unknown) => result },
    }) as Knex.Client;
    plainClients.set(client, plain);
  }
  return plain;
}

/** A failure's message without the statement that Knex puts before it, which holds what must not be shown. */
function ownWordsOf({ message }: Error, raw: Knex.Raw): string | undefined {
  const statements = [raw.toSQL().toNative().sql, raw.toSQL().sql, raw.toQuery()];
  const statement = statements.find((text) => message.startsWith(`${text} - `));
  return statement && message.slice(`${statement} - `.length);
}

/** A Knex instance or transaction, with its dialect. Every statement of the library's goes through one. */
export class Database {
  readonly dialect: Dialect;
  readonly #scope: Scope;

  constructor(
    readonly knex: Knex,
    scope: Scope = {},
  ) {
    this.dialect = dialectOf(knex);
    this.#scope = scope;
  }

  /** The same for an instance and its transactions. */
  get pool(): object {
    return this.knex.client.config as object;
  }

  /** Whether the caller has begun a transaction, and will decide how it ends. */
  get isCallersTransaction(): boolean {
    return !!this.knex.isTransaction;
  }

  /** The connection, within `onOneConnection`. */
  get connection(): Connection | undefined {
    return this.#scope.connection;
  }

  until(deadline: Deadline): Database {
    return new Database(this.knex, { connection: this.connection, deadline });
  }

  get millisecondsLeft(): number {
    return this.#scope.deadline?.millisecondsLeft ?? Infinity;
  }

  /** Gives the request its whole time again, as it has just made progress that takes long by nature. */
  renewDeadline(): void {
    this.#scope.deadline?.renew();
  }

  /** The same database through a transaction that was begun on it. */
  within(transaction: Knex): Database {
    return new Database(transaction, this.#scope);
  }

  /** Runs a job whose statements must all go over one connection. */
  async onOneConnection<T>(job: (database: Database) => Promise<T>): Promise<T> {
    if (this.connection) return job(this);
    const connection = await this.#acquire();
    const held = new Database(this.knex, { connection, deadline: this.#scope.deadline });
    try {
      const preparing = this.dialect.sessions.prepare?.(connection);
      if (preparing) await held.awaitReply(preparing);
      return await job(held);
    } finally {
      void this.knex.client.releaseConnection(connection);
    }
  }

  /** Runs a job on a connection of its own, outside the caller's transaction. */
  async beside<T>(job: (database: Database) => Promise<T>): Promise<T> {
    const config = this.knex.client.config as Knex.Config;
    const knex = knexFactory({ ...config, pool: { ...config.pool, min: 0, max: 1 } });
    try {
      return await job(new Database(knex, { deadline: this.#scope.deadline }));
    } finally {
      await knex.destroy();
    }
  }

  /** Ends the connection's transaction by force. If that does not leave it clean, the pool never hands it out again. */
  discardConnection(cause: unknown): void {
    const connection = this.connection!;
    if (!this.dialect.sessions.abort(connection)) Object.assign(connection, { __knex__disposed: cause });
  }

  /** Waits for what was sent over the connection. One that does not answer in time is thrown away. */
  async awaitReply<T>(reply: PromiseLike<T>): Promise<T> {
    const { deadline } = this.#scope;
    if (!deadline || !this.dialect.sessions.isRemote) return reply;
    try {
      return await deadline.race(reply);
    } catch (error) {
      if (error instanceof WaitedTooLong) this.discardConnection(error);
      throw error;
    }
  }

  /** Waits for the application's code, but no longer than the request may take. */
  withinDeadline<T>(work: Promise<T>): Promise<T> {
    return this.#scope.deadline?.race(work) ?? work;
  }

  /** Runs a statement, and gives the driver's own result. One that gives no rows needs no options for them. */
  async run(statement: Sql, { givesRows = true } = {}): Promise<unknown> {
    const { connection, deadline } = this.#scope;
    deadline?.check();
    if (!connection) return this.onOneConnection((held) => held.run(statement, { givesRows }));
    const raw = this.#toRaw(statement);
    const options = givesRows && this.dialect.sessions.queryOptions?.(connection);
    if (options) raw.options(options);
    try {
      return await this.awaitReply(raw.connection(connection));
    } catch (error) {
      if (error instanceof Error)
        Object.defineProperty(error, 'ownWords', { value: ownWordsOf(error, raw), configurable: true });
      throw error;
    }
  }

  async rows(statement: Sql): Promise<Row[]> {
    return this.dialect.rows(await this.run(statement));
  }

  readonly ask: Ask = (text, ...values) => this.rows(sql(text, ...values));

  inspect(table: TableName): Promise<TableInfo | undefined> {
    if (table.schema && !this.dialect.hasSchemas)
      throw new Error(
        `The table ${table.name} is given the schema ${table.schema}, but only PostgreSQL has schemas.`,
      );
    return this.onOneConnection((held) => this.dialect.inspect(held.ask, table));
  }

  failureOf(error: unknown): Failure | undefined {
    return error instanceof Error ? this.dialect.failure(error) : undefined;
  }

  async #acquire(): Promise<Connection> {
    const { client } = this.knex;
    const acquiring = client.acquireConnection() as Promise<Connection>;
    try {
      return await (this.#scope.deadline?.race(acquiring) ?? acquiring);
    } catch (error) {
      // A connection that comes too late goes straight back.
      acquiring.then((late) => client.releaseConnection(late) as unknown).catch(() => {});
      throw error;
    }
  }

  #toRaw({ text, values }: Sql): Knex.Raw {
    const client = plainClientOf(this.knex.client as Knex.Client);
    if (!text.includes(HIDDEN_MARK)) return client.raw(text, values) as Knex.Raw;
    // With named values Knex takes no `?` for a placeholder.
    let count = 0;
    const named = text
      .replaceAll('?', () => ` :v${count++} `)
      .replaceAll(HIDDEN_MARK, this.dialect.questionMark ?? '?');
    return client.raw(named, Object.fromEntries(values.map((value, at) => [`v${at}`, value]))) as Knex.Raw;
  }
}
