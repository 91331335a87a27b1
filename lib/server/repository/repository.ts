import type { Knex } from 'knex';
import { describe } from '../../model/declare/describe.js';
import type { LookupPage, LookupQuery, Model, ModelClass } from '../../model/field.js';
import { checkQuery, keyConditions } from '../../store/query.js';
import { checkStorable } from '../../store/relations.js';
import { checkVersion } from '../../store/resolve-write.js';
import type { Key, Query, Store } from '../../store/store.js';
import { inTurn, planSave, setTracking, storedKey, trackingOf } from '../../store/tracking.js';
import { tableNameOf } from './mapping/columns.js';
import { Database } from '../connection/database.js';
import type { Sql } from '../dialects/dialect.js';
import { countRows, findSql } from './reading/find-rows.js';
import { loadRecords } from './reading/load-records.js';
import { lookUp, type Lookups } from './lookups.js';
import { quickUpdate } from './writing/quick-update.js';
import { deleteRecord, saveRecords } from './writing/save-records.js';
import { whereSql } from './reading/sql-query.js';
import { tableOf, type Table } from './mapping/table.js';

/** What `new Repository` takes. */
export interface RepositoryOptions {
  /** class-validator's groups to check on saving. With none, every rule applies. */
  groups?: string[];
  lookups?: Lookups;
}

/**
 * A store in a table, through any Knex instance or transaction.
 * @example
 * const customers = new Repository(knex, Customer);
 * await customers.save(customer);
 */
export class Repository<T extends object> implements Store<T> {
  readonly #database: Database;
  readonly #model: Model;
  readonly #options: RepositoryOptions;
  readonly #origin: unknown;

  constructor(
    knex: Knex,
    readonly Model: ModelClass<T>,
    options: RepositoryOptions = {},
  ) {
    this.#database = new Database(knex);
    this.#model = describe(Model);
    this.#options = options;
    this.#origin = this.#database.origin;
    tableNameOf(this.#model);
    checkStorable(this.#model);
  }

  async get(key: Key): Promise<T | undefined> {
    const conditions = keyConditions(this.#model, key);
    const table = await this.#table();
    return conditions && (await this.#read(table, whereSql(table, { conditions })))[0];
  }

  async find(query?: Query<T>): Promise<T[]> {
    const table = await this.#table();
    return this.#read(table, findSql(table, checkQuery(this.#model, query)));
  }

  async count(query?: Query<T>): Promise<number> {
    return countRows(this.#database, await this.#table(), checkQuery(this.#model, query));
  }

  lookup(path: string, query: LookupQuery = {}): Promise<LookupPage> {
    return lookUp(this.#database, this.#model, path, query, { lookups: this.#options.lookups });
  }

  async save(record: T): Promise<T> {
    await this.#save([record], false);
    return record;
  }

  async saveAll(records: T[]): Promise<T[]> {
    await this.#save(records, true);
    return records;
  }

  delete(record: T): Promise<void> {
    return inTurn([record], async () => {
      await deleteRecord(this.#database, await this.#table(), storedKey(this.#model, record), [], (stored) =>
        checkVersion(this.#model, stored, trackingOf(record).baseline, this.#origin),
      );
      setTracking(record, {});
    });
  }

  #table() {
    return tableOf(this.#database, this.#model);
  }

  #read(table: Table, rest: Sql): Promise<T[]> {
    return loadRecords(this.#database, table, rest, this.#origin) as Promise<T[]>;
  }

  #save(records: T[], isBatch: boolean): Promise<void> {
    return inTurn(records, async () => {
      const origin = this.#origin;
      const { writes, indexes, accept } = planSave(this.#model, records, origin);
      if (!writes.length) return;
      const table = await this.#table();
      const jobs = writes.map((write, at) => ({
        write,
        context: { origin, groups: this.#options.groups, index: isBatch ? indexes[at] : undefined },
      }));
      const quick =
        !isBatch &&
        writes[0]!.key &&
        (await quickUpdate(this.#database, table, jobs[0]!, trackingOf(records[0]!).baseline!));
      accept(quick ? [quick] : await saveRecords(this.#database, table, jobs));
    });
  }
}
