import { describe } from '../model/declare/describe.js';
import type { Model, ModelClass } from '../model/field.js';
import { joinPath, parsePath, readPath } from '../model/paths.js';
import { refusal } from './errors.js';
import { findFile } from './files/find-file.js';
import { MemoryFiles } from './files/memory-files.js';
import { MemoryHistory } from './history/memory-history.js';
import { entryOf, nothingToUndelete, type HistoryEntry } from './history/versions.js';
import { generatedKey, isDetail, keyText, withoutDetails } from './keys.js';
import { checkQuery, keyConditions, scalarsOf } from './query.js';
import { checkStorable, foreignKeyOf } from './relations.js';
import { checkVersion, inBatch, resolveWrite } from './resolve-write.js';
import { matcherOf, runQuery } from './run-query.js';
import { acceptSaved, planSave, type Write } from './save-plan.js';
import { rowsOf, type Plain } from './snapshot.js';
import type { GivenQuery, Key, Query, Store, Totals, TotalValues } from './store.js';
import { checkTotals, totalsOfRows, totalValues } from './totals.js';
import { inTurn, loaded, setTracking, storedKey, trackingOf } from './tracking.js';
import { authorOf, type User } from './user.js';

/** What `new MemoryStore` takes. */
export interface MemoryOptions {
  /** Who makes the changes, for stamps and history. */
  user?: User;
}

/** A copy with its details in the order in which a database reads them. */
function inKeyOrder(model: Model, row: Plain): Plain {
  const copy = structuredClone(row);
  for (const { name, model: inner } of model.fields.filter(isDetail)) {
    copy[name] = runQuery(rowsOf(row[name]), checkQuery(inner!)).map((detail) => inKeyOrder(inner!, detail));
  }
  return copy;
}

/**
 * A store for specs and demos. It validates, merges and refuses duplicates as a database does, but it cannot
 * check or query across `references`, since it holds only one model.
 */
export class MemoryStore<T extends object> implements Store<T> {
  readonly #model: Model;
  #rows = new Map<string, Plain>();
  readonly #lastKeys = new Map<Model, bigint>();
  readonly #options: MemoryOptions;
  readonly #history: MemoryHistory;
  readonly #files: MemoryFiles;

  constructor(
    readonly Model: ModelClass<T>,
    options: MemoryOptions = {},
  ) {
    this.#options = options;
    this.#model = describe(Model);
    this.#files = new MemoryFiles(this.#model);
    this.#history = new MemoryHistory(this.#model);
    checkStorable(this.#model);
  }

  async get(key: Key): Promise<T | undefined> {
    const row = this.#find(key);
    return row && loaded(this.#model, row, this);
  }

  async find<const Given>(query?: GivenQuery<T, Given>): Promise<T[]> {
    const model = this.#model;
    const checked = checkQuery(model, query);
    const rows = runQuery(this.#rows.values(), checked);
    return rows.map((row) => loaded(model, checked.withoutDetails ? withoutDetails(model, row) : row, this));
  }

  async count<const Given>(query?: GivenQuery<T, Given>): Promise<number> {
    return this.#matching(query).length;
  }

  async totals<Wanted extends Totals<T>, const Given = unknown>(
    query: GivenQuery<T, Given>,
    wanted: Wanted,
  ): Promise<TotalValues<Wanted>> {
    const totals = checkTotals(this.#model, wanted);
    return totalValues(totals, totalsOfRows(this.#matching(query), totals)) as TotalValues<Wanted>;
  }

  async download(key: Key, path: string, id?: string): Promise<Blob> {
    return this.#files.read(findFile(this.#model, this.#find(key), path, id));
  }

  async history(key: Key): Promise<HistoryEntry<T>[]> {
    return this.#history.of(this.#keyText(key)).map((version) => entryOf(this.#model, version));
  }

  async deleted(): Promise<HistoryEntry<T>[]> {
    return this.#history.deleted().map((version) => entryOf(this.#model, version));
  }

  async undelete(key: Key): Promise<T> {
    const [last] = await this.history(key);
    if (!last) throw nothingToUndelete();
    if (last.action === 'delete') await this.#save([last.record], { isBatch: false, isReturning: true });
    return (await this.get(key))!;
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
    return inTurn([this, record], async () => {
      const row = this.#find(storedKey(this.#model, record));
      if (row) checkVersion(this.#model, row, trackingOf(record).baseline, this);
      this.#files.follow([{ path: '', stored: row }]);
      if (row) {
        this.#history.add({ stored: row }, authorOf(this.#options.user));
        this.#rows.delete(keyText(this.#model, row)!);
      }
      setTracking(record, {});
    });
  }

  #matching(query?: Query<T>): Plain[] {
    return [...this.#rows.values()].filter(matcherOf(checkQuery(this.#model, query)));
  }

  #keyText(key: unknown): string | undefined {
    const conditions = keyConditions(this.#model, key);
    return conditions && JSON.stringify(conditions.map(({ value }) => value));
  }

  #find(key: unknown): Plain | undefined {
    return this.#rows.get(this.#keyText(key)!);
  }

  /** The store takes a turn too: validation is asynchronous, and no other write may come in between. */
  #save(records: T[], { isBatch, isReturning }: { isBatch: boolean; isReturning?: boolean }): Promise<void> {
    const model = this.#model;
    return inTurn([this, ...records], async () => {
      const plan = planSave(model, records, this);
      await this.#files.receive(plan, { isBatch });
      const author = authorOf(this.#options.user);
      const rows = new Map(this.#rows);
      /** By the key that a row had, or else by its write. Two copies of one row are applied one after the other. */
      const results = new Map<unknown, { next: Plain; index?: number }>();
      const idOf = (write: Write) => (write.key ? JSON.stringify(write.key) : write);
      for (const { write, index: place } of plan) {
        const id = idOf(write);
        const index = isBatch ? place : undefined;
        const stored = results.get(id)?.next ?? rows.get(id as string);
        results.set(id, {
          index,
          next: await resolveWrite(model, write, stored, { origin: this, index, author, isReturning }),
        });
        rows.delete(id as string);
      }
      const taken = new Set<string>();
      for (const row of rows.values()) this.#claim(model, row, taken, '');
      for (const { next, index } of results.values()) {
        try {
          this.#claim(model, next, taken, '');
        } catch (error) {
          throw inBatch(error, index);
        }
        rows.set(keyText(model, next) ?? `${rows.size}`, inKeyOrder(model, next));
      }
      const changes = [...results].map(([id, { next, index }]) => {
        return { path: isBatch ? `[${index}]` : '', stored: this.#rows.get(id as string), next };
      });
      this.#files.follow(changes);
      for (const change of changes) this.#history.add(change, author);
      this.#rows = rows;
      for (const planned of plan)
        acceptSaved(model, planned, structuredClone(results.get(idOf(planned.write))!.next), this);
    });
  }

  #number(model: Model, row: Plain): void {
    const generated = generatedKey(model);
    if (!generated) return;
    const last = this.#lastKeys.get(model) ?? 0n;
    row[generated.name] ??= generated.type === 'bigint' ? `${last + 1n}` : Number(last) + 1;
    const key = BigInt(row[generated.name] as number);
    if (key > last) this.#lastKeys.set(model, key);
  }

  /** Fills in a row's keys and those of its details, and claims each value that must be unique. */
  #claim(model: Model, row: Plain, taken: Set<string>, path: string): void {
    this.#number(model, row);
    const missing = model.keys.find(({ name }) => (row[name] ?? null) === null);
    if (missing) throw refusal('isNotEmpty', joinPath(path, missing.name), missing);
    for (const [at, field] of scalarsOf(model)) {
      const isLastKey = field === model.keys.at(-1);
      if (!isLastKey && !field.unique) continue;
      const value = isLastKey ? keyText(model, row) : readPath(row, parsePath(at));
      if (value === null || value === undefined) continue;
      const claim = JSON.stringify([model.table ?? model.Class.name, at, value]);
      if (taken.has(claim)) throw refusal('unique', path ? `${path}.${at}` : at, field);
      taken.add(claim);
    }
    for (const field of model.fields.filter(isDetail)) {
      rowsOf(row[field.name]).forEach((detail, index) => {
        for (const [part, name] of foreignKeyOf(model, field).entries())
          detail[name] = row[model.keys[part]!.name];
        this.#claim(field.model!, detail, taken, joinPath(joinPath(path, field.name), index));
      });
    }
  }
}
