import type { Model } from '../../../model/field.js';
import {
  demandHistory,
  entryOf,
  MOST_DELETED,
  type HistoryEntry,
  type Version,
} from '../../../store/history/versions.js';
import { checkQuery, keyConditions } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Query } from '../../../store/store.js';
import type { Database } from '../../connection/database.js';
import type { Table } from '../mapping/table.js';
import { Budget, OverBudget } from '../reading/fetch-rows.js';
import { findSql } from '../reading/find-rows.js';
import { readByKey, readByKeys, readRecords } from '../reading/read-records.js';
import { subjectOf, tableTextOf, versionIn } from './history-rows.js';
import { historyTableOf } from './history-step.js';

const BATCH = 50;

/** What is known of one key. */
export interface Subject {
  /** What its rows in formbinding_history have in common. */
  id: string;
  /** The record that has the key now. */
  stored?: Plain;
  /** Where there is none: the last write. */
  last?: Version;
}

/** Reads the history of one table's records, a batch at a time. */
export class HistoryReader {
  constructor(
    readonly database: Database,
    readonly table: Table,
    /** In bytes, for each batch. */
    readonly readSize = Infinity,
  ) {
    demandHistory(table.model);
  }

  /** Undefined for a key that no record can have. */
  async subject(key: unknown): Promise<Subject | undefined> {
    const { database, table } = this;
    const conditions = keyConditions(table.model, key);
    if (!conditions) return undefined;
    const stored = await readByKey(database, table, key, { budget: new Budget(this.readSize) });
    // The database may take a key for equal that it spells in another way.
    const keys = stored ?? Object.fromEntries(conditions.map(({ path, value }) => [path, value]));
    const id = subjectOf(table.model, keys).subject;
    if (stored) return { id, stored };
    const [last] = await this.#read({ where: { subject: id }, orderBy: { id: 'desc' } }, 1);
    return { id, last: last && versionIn(table.model, last) };
  }

  /** Oldest first. */
  async *versions({ id }: Subject): AsyncGenerator<Version> {
    for await (const rows of this.#batches({ subject: id }, 'asc'))
      for (const row of rows) yield versionIn(this.table.model, row);
  }

  /** The last deletes of records that have not come back, newest first, of those that `isWanted` passes. */
  async *deleted(isWanted: (record: Plain) => boolean = () => true): AsyncGenerator<Version> {
    const { database, table } = this;
    const seen = new Set<unknown>();
    let count = 0;
    for await (const rows of this.#batches(
      { tableName: tableTextOf(table.model), action: 'delete' },
      'desc',
    )) {
      const latest: Version[] = [];
      for (const row of rows) {
        if (!seen.has(row.subject)) latest.push(versionIn(table.model, row));
        seen.add(row.subject);
      }
      const wanted = latest.filter(({ before }) => isWanted(before!));
      const keys = wanted.map(({ before }) => before!);
      const stored = await readByKeys(database, table, keys, { budget: new Budget(this.readSize) });
      for (const version of wanted.filter((_, at) => !stored[at])) {
        yield version;
        count++;
        if (count === MOST_DELETED) return;
      }
    }
  }

  async *#batches(where: Plain, order: 'asc' | 'desc'): AsyncGenerator<Plain[]> {
    let position = {};
    for (let size = BATCH; ;) {
      let rows: Plain[];
      try {
        rows = await this.#read({ where: { ...where, ...position }, orderBy: { id: order } }, size);
      } catch (error) {
        if (!(error instanceof OverBudget) || size === 1) throw error;
        size = Math.ceil(size / 4);
        continue;
      }
      yield rows;
      if (rows.length < size) return;
      position = { id: { [order === 'asc' ? 'gt' : 'lt']: rows.at(-1)!.id } };
    }
  }

  async #read(query: Query, most: number): Promise<Plain[]> {
    const table = await historyTableOf(this.database);
    const found = findSql(table, checkQuery(table.model, { ...query, limit: most }));
    return readRecords(this.database, table, found, { budget: new Budget(this.readSize), most });
  }
}

export async function entriesOf<T extends object>(model: Model, versions: AsyncIterable<Version>) {
  const entries: HistoryEntry<T>[] = [];
  for await (const version of versions) entries.push(entryOf(model, version));
  return entries;
}
