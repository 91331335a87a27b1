import { describe } from '../../model/declare/describe.js';
import type { Plain } from '../../store/snapshot.js';
import { isUnavailable } from '../connection/availability.js';
import type { Database } from '../connection/database.js';
import { retrying } from '../connection/transaction.js';
import { noteUncommitted } from '../connection/uncommitted.js';
import type { NewRow } from '../dialects/lone-commit.js';
import { joinSql, sql } from '../dialects/sql.js';
import { applySchema } from '../schema/ensure-schema.js';
import { RequestEntry } from '../schema/own-tables.js';
import { tableSpecs } from '../schema/table-specs.js';

const TABLE = 'formbinding_requests';
const KEPT_MS = 7 * 24 * 3600 * 1000;
const SWEEP_MS = 3600 * 1000;
/** In memory: so many entries, with so many characters between them. */
const MOST_ENTRIES = 10_000;
const MOST_CHARACTERS = 16_000_000;

/** Where the request log keeps its entries. An entry has the keys of the records that a request saved. */
export interface LogPlace {
  /** Whether an entry that is there already makes `add` fail, and is rolled back with its write. */
  isTransactional: boolean;
  find(database: Database, id: string): Promise<Plain[] | undefined>;
  /** Within the write's transaction. Returns false if the entry is there already. */
  add(database: Database, id: string, entry: Plain[]): Promise<boolean>;
  /** What `add` inserts, where that is all it does. */
  rowOf?(id: string, entry: Plain[]): NewRow;
  /** Takes back an entry whose transaction has failed. */
  remove?(id: string): void;
}

const inMemory = new WeakMap<object, MemoryLog>();

/** For a database that may not be given a table. It holds for one process only. */
export class MemoryLog implements LogPlace {
  readonly isTransactional = false;
  readonly #entries = new Map<string, string>();
  #size = 0;

  /** A handler may be made for each request, so the entries are kept with the table that they speak of. */
  static of(origin: object): MemoryLog {
    if (!inMemory.has(origin)) inMemory.set(origin, new MemoryLog());
    return inMemory.get(origin)!;
  }

  has(id: string): boolean {
    return this.#entries.has(id);
  }

  async find(_: Database, id: string): Promise<Plain[] | undefined> {
    const text = this.#entries.get(id);
    return text === undefined ? undefined : (JSON.parse(text) as Plain[]);
  }

  async add(database: Database, id: string, entry: Plain[]): Promise<boolean> {
    const text = JSON.stringify(entry);
    this.remove(id);
    for (const oldest of this.#entries.keys()) {
      if (this.#entries.size < MOST_ENTRIES && this.#size < MOST_CHARACTERS) break;
      this.remove(oldest);
    }
    this.#entries.set(id, text);
    this.#size += text.length;
    noteUncommitted(database)?.onRollback(() => this.remove(id));
    return true;
  }

  remove(id: string): void {
    this.#size -= this.#entries.get(id)?.length ?? 0;
    this.#entries.delete(id);
  }
}

/** By Knex instance, since a handler may be made for each request. */
const lastSweeps = new WeakMap<object, number>();
const warned = new WeakSet<object>();

function warnOfMemory({ pool }: Database, cause: unknown): void {
  if (warned.has(pool)) return;
  warned.add(pool);
  console.warn(
    `formbinding could not create ${TABLE}, so retries are recognised by this process only.`,
    cause,
  );
}

/** The entry is written in the same transaction as the data, so it holds across servers and crashes. */
export class LogTable implements LogPlace {
  readonly isTransactional = true;
  #exists: Promise<boolean> | undefined;

  /** Creates the table if it can. */
  async isUsable(database: Database): Promise<boolean> {
    this.#exists ??= this.#prepare(database).catch((error: unknown) => {
      if (isUnavailable(error)) {
        this.#exists = undefined;
        throw error;
      }
      warnOfMemory(database, error);
      return false;
    });
    const exists = await this.#exists;
    if (exists) await this.#sweep(database);
    return exists;
  }

  async find(database: Database, id: string): Promise<Plain[] | undefined> {
    // The caller's transaction would not see an entry that is newer than its own first read.
    const lock = database.isCallersTransaction ? database.dialect.forUpdate : '';
    const [row] = await database.ask(`select result from ${TABLE} where id = ?${lock}`, id);
    return row && (JSON.parse(`${row.result}`) as Plain[]);
  }

  rowOf(id: string, entry: Plain[]): NewRow {
    const values = sql('?, ?, ?', id, JSON.stringify(entry), `${Date.now()}`);
    return { into: `${TABLE} (id, result, created)`, values };
  }

  async add(database: Database, id: string, entry: Plain[]): Promise<boolean> {
    const { into, values } = this.rowOf(id, entry);
    try {
      await database.run(joinSql([`insert into ${into} values (`, values, ')']));
      return true;
    } catch (error) {
      if (database.failureOf(error)?.kind === 'unique') return false;
      throw error;
    }
  }

  /** No DDL may run in the caller's transaction: MySQL would commit that. */
  async #prepare(database: Database): Promise<boolean> {
    const create = (where: Database) => applySchema(where, tableSpecs([describe(RequestEntry)]));
    if (await database.inspect({ name: TABLE })) return true;
    if (!database.isCallersTransaction) {
      await create(database);
      return true;
    }
    const { isRemote, commitsAtDdl } = database.dialect.sessions;
    if (!isRemote) throw new Error('SQLite lets no other connection write while the transaction is open.');
    await database.beside(create);
    // MySQL cannot read a table that is younger than the transaction, and the caller may have turned to another schema.
    return !commitsAtDdl && !!(await database.inspect({ name: TABLE }));
  }

  async #sweep(database: Database): Promise<void> {
    const now = Date.now();
    if (now - (lastSweeps.get(database.pool) ?? 0) < SWEEP_MS) return;
    lastSweeps.set(database.pool, now);
    await retrying(database, () =>
      database.run(sql(`delete from ${TABLE} where created < ${now - KEPT_MS}`)),
    );
  }
}
