import type { Knex } from 'knex';
import { describe } from '../../model/declare/describe.js';
import type { LookupPage, LookupQuery, Model, ModelClass } from '../../model/field.js';
import type { HistoryEntry } from '../../store/history/versions.js';
import { keyConditions } from '../../store/query.js';
import { checkStorable } from '../../store/relations.js';
import { checkVersion } from '../../store/resolve-write.js';
import { acceptSaved, planSave } from '../../store/save-plan.js';
import { snapshot } from '../../store/snapshot.js';
import type { GivenQuery, Key, Query, Store, Totals, TotalValues } from '../../store/store.js';
import { checkTotals, totalValues } from '../../store/totals.js';
import { inTurn, loaded, setTracking, storedKey, trackingOf } from '../../store/tracking.js';
import { authorOf, type User } from '../../store/user.js';
import { Database } from '../connection/database.js';
import { noteUncommitted, type UncommittedWrite } from '../connection/uncommitted.js';
import { readFile } from '../files/read-file.js';
import { savingFiles } from '../files/saving-files.js';
import { storageKindOf, type FilesOption } from '../files/storage.js';
import { TableFiles } from '../files/table-files.js';
import { liveOptionsOf, type LiveOptions } from '../live/options.js';
import { entriesOf, HistoryReader } from './history/read-history.js';
import { deletedRecordOf, undelete } from './history/undelete.js';
import { checkHooks, type ModelHooks } from './hooks/hooks.js';
import { lookUp, type Lookups } from './lookups/lookups.js';
import { tableNameOf } from './mapping/columns.js';
import { tableOf } from './mapping/table-cache.js';
import { countRows, findSql } from './reading/find-rows.js';
import { loadRecords } from './reading/load-records.js';
import { prepareQuery } from './reading/prepare-query.js';
import { readTotals } from './reading/read-totals.js';
import { whereSql } from './reading/sql-query.js';
import { quickUpdate } from './writing/quick-update.js';
import { deleteRecord, saveRecords } from './writing/save-records.js';
import { contextOf, stepsFor, type WriteSettings } from './writing/steps.js';

/** What `new Repository` takes. */
export interface RepositoryOptions {
  /** class-validator's groups to check on saving. With none, every rule applies. */
  groups?: string[];
  lookups?: Lookups;
  /** Where the bytes of attachments go. Default: the database. */
  files?: FilesOption;
  /** Tells open pages of what is saved. Give it what `createHandler` has. */
  live?: boolean | LiveOptions;
  /** From `hooksFor`. */
  hooks?: ModelHooks[];
  /** Who makes the changes, for hooks, stamps and history. */
  user?: User;
  /** Gets what a `committed` hook throws. Default `console.error`. */
  onError?(error: unknown): void;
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

  constructor(
    knex: Knex,
    readonly Model: ModelClass<T>,
    options: RepositoryOptions = {},
  ) {
    this.#database = new Database(knex);
    this.#model = describe(Model);
    this.#options = options;
    tableNameOf(this.#model);
    checkStorable(this.#model);
    checkHooks(options.hooks);
    liveOptionsOf(options.live);
    storageKindOf(options.files);
  }

  async get(key: Key): Promise<T | undefined> {
    const conditions = keyConditions(this.#model, key);
    const table = await this.#table();
    if (!conditions) return undefined;
    return (await loadRecords(this.#database, table, whereSql(table, { conditions })))[0] as T | undefined;
  }

  async find<const Given>(query?: GivenQuery<T, Given>): Promise<T[]> {
    const table = await this.#table();
    const prepared = await this.#prepare(query);
    return loadRecords(this.#database, table, findSql(table, prepared), prepared) as Promise<T[]>;
  }

  async count<const Given>(query?: GivenQuery<T, Given>): Promise<number> {
    return countRows(this.#database, await this.#table(), await this.#prepare(query));
  }

  async totals<Wanted extends Totals<T>, const Given = unknown>(
    query: GivenQuery<T, Given>,
    wanted: Wanted,
  ): Promise<TotalValues<Wanted>> {
    const totals = checkTotals(this.#model, wanted);
    const values = await readTotals(this.#database, await this.#table(), await this.#prepare(query), {
      totals,
    });
    return totalValues(totals, values) as TotalValues<Wanted>;
  }

  lookup(path: string, query: LookupQuery = {}): Promise<LookupPage> {
    return lookUp(this.#database, this.#model, path, query, { lookups: this.#options.lookups });
  }

  async download(key: Key, path: string, id?: string): Promise<Blob> {
    return readFile(new TableFiles(this.#database, await this.#table(), this.#options.files), key, path, id);
  }

  /** For a model with `history`: the writes of one record, newest first. */
  async history(key: Key): Promise<HistoryEntry<T>[]> {
    const reader = await this.#historyReader();
    const subject = await reader.subject(key);
    return subject ? (await entriesOf<T>(this.#model, reader.versions(subject))).reverse() : [];
  }

  /** The last 100 deletes whose records have not come back, newest first. */
  async deleted(): Promise<HistoryEntry<T>[]> {
    return entriesOf(this.#model, (await this.#historyReader()).deleted());
  }

  /** Stores a deleted record again, with its key and its details. */
  async undelete(key: Key): Promise<T> {
    const reader = await this.#historyReader();
    const subject = await reader.subject(key);
    const stored = subject?.stored ?? (await undelete(reader, deletedRecordOf(subject), this.#settings()));
    return loaded(this.#model, stored, reader.table.origin);
  }

  async save(record: T): Promise<T> {
    await this.#save([record], { isBatch: false });
    return record;
  }

  async saveAll(records: T[]): Promise<T[]> {
    await this.#save(records, { isBatch: true });
    return records;
  }

  delete(record: T): Promise<void> {
    return inTurn([record], async () => {
      const tracking = trackingOf(record);
      const key = storedKey(this.#model, record);
      const table = await this.#table();
      let uncommitted: UncommittedWrite | undefined;
      await deleteRecord(this.#database, table, key, {
        steps: await stepsFor(this.#database, table, this.#settings()),
        beforeWriting: (_, [change]) =>
          checkVersion(this.#model, change!.stored!, tracking.baseline, table.origin),
        afterWriting: (database) => {
          uncommitted = noteUncommitted(database);
        },
      });
      setTracking(record, {});
      uncommitted?.onRollback(() => setTracking(record, tracking));
    });
  }

  async #historyReader(): Promise<HistoryReader> {
    return new HistoryReader(this.#database, await this.#table());
  }

  #prepare(query?: Query<T>) {
    return prepareQuery(this.#database, this.#model, query as Query, { lookups: this.#options.lookups });
  }

  #table() {
    return tableOf(this.#database, this.#model);
  }

  #settings(): WriteSettings {
    const { groups, hooks, files, live, user, onError = (error) => console.error(error) } = this.#options;
    return { groups, hooks, files, live, author: authorOf(user), report: onError };
  }

  #save(records: T[], { isBatch }: { isBatch: boolean }): Promise<void> {
    const model = this.#model;
    return inTurn(records, async () => {
      const snapshots = records.map((record) => snapshot(model, record));
      const table = await this.#table();
      const { origin } = table;
      const plan = planSave(model, records, origin, snapshots);
      if (!plan.length) return;
      const settings = this.#settings();
      const steps = await stepsFor(this.#database, table, settings);
      // With `index` in it already, each job's copy keeps this object's shape, which is quicker to make.
      const checks = { origin, index: undefined, ...contextOf(table, settings) };
      const jobs = plan.map(({ write, index }) => ({
        write,
        context: { ...checks, index: isBatch ? index : undefined },
      }));
      const isLoneUpdate = !isBatch && !steps.length && jobs[0]!.write.key;
      const quick =
        isLoneUpdate &&
        (await quickUpdate(this.#database, table, jobs[0]!, trackingOf(records[0]!).baseline!));
      let uncommitted: UncommittedWrite | undefined;
      const afterWriting = (database: Database) => {
        uncommitted = noteUncommitted(database);
      };
      const save = () => saveRecords(this.#database, table, jobs, { steps, afterWriting });
      const files = new TableFiles(this.#database, table, settings.files);
      const results = quick ? [quick] : await savingFiles(files, plan, { isBatch, ...settings.author }, save);
      const undos = plan.map((planned, at) => acceptSaved(model, planned, results[at]!, origin));
      uncommitted?.onRollback(() => undos.forEach((undo) => undo()));
    });
  }
}
