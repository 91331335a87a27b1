import type { Plain } from '../../store/snapshot.js';
import type { Query } from '../../store/store.js';
import type { StoreRows } from '../source/store-rows.js';
import { core } from './core.js';
import type { Reading } from './merging/stored-versions.js';
import { PinnedStore, type Pin } from './pinned-store.js';

/** How many records that are in use, but on none of the pages, are read by their keys. The rest are checked on saving. */
const MOST_STRAYS = 50;

/** The records that a source needs whatever page they are on. */
export interface RecordsInUse<T> {
  current: T | undefined;
  all: T[];
  isWorkedOn(record: T): boolean;
}

/** One reading of the pages that a source has in use. It changes nothing until `show`. */
export class SourceReading<T extends object> {
  readonly #numbers: number[];
  /** The records that the source has, each with its baseline from before the reading. */
  readonly #known: Map<T, Plain | undefined>;
  /** By key: what is stored, or undefined for a record that was asked for and is gone. */
  readonly #stored = new Map<string | undefined, Plain | undefined>();
  #reader: PinnedStore<T>;
  #total = 0;
  #pages = new Map<number, T[]>();

  constructor(
    readonly rows: StoreRows<T>,
    readonly inUse: RecordsInUse<T>,
  ) {
    const { pages, inUse: lookedAt } = rows.fetched;
    const currentIndex = inUse.current ? rows.storeIndexOf(inUse.current) : 0;
    this.#numbers = [...new Set([...lookedAt, Math.floor(Math.max(currentIndex, 0) / rows.pageSize)])];
    const records = [...this.#numbers.flatMap((number) => pages.get(number) ?? []), ...inUse.all];
    this.#known = new Map(records.map((record) => [record, core.trackingOf(record).baseline]));
    this.#reader = new PinnedStore(rows.store);
  }

  /** What has been learnt of the records that the source has. */
  get readings(): Reading[] {
    const { model } = this.rows;
    return [...this.#known]
      .filter(([record]) => this.#covers(record))
      .map(([record, baseline]) => ({ model, record, baseline, theirs: this.#storedOf(record) }));
  }

  isOnPages(record: T): boolean {
    const key = this.#keyOf(record);
    return [...this.#pages.values()].some((records) => records.some((other) => this.#keyOf(other) === key));
  }

  async read(): Promise<void> {
    await this.#readPages();
    this.#noteStored([...this.#pages.values()].flat());
    const pins = await this.#readStrays();
    if (!pins.length) return;
    this.#reader = new PinnedStore(this.rows.store, pins);
    await this.#readPages();
  }

  /** Gives the source its new pages, in which the records that it had are the same objects. */
  show(): void {
    const { rows } = this;
    const byKey = new Map([...this.#known.keys()].map((record) => [this.#keyOf(record), record]));
    byKey.delete(undefined);
    const own = (record: T) => byKey.get(this.#keyOf(record)) ?? record;
    const isGone = (record: T) => this.#covers(record) && !this.#storedOf(record);
    rows.forgetAdded(rows.fetched.added.filter((record) => isGone(record) && !this.inUse.isWorkedOn(record)));
    rows.reader = this.#reader;
    rows.show(this.#total, new Map([...this.#pages].map(([number, records]) => [number, records.map(own)])));
  }

  #keyOf(record: T): string | undefined {
    return core.storedKeyText(this.rows.model, record);
  }

  #covers(record: T): boolean {
    return this.#stored.has(this.#keyOf(record));
  }

  #storedOf(record: T): Plain | undefined {
    return this.#stored.get(this.#keyOf(record));
  }

  async #readPages(): Promise<void> {
    const { query, pageSize: limit } = this.rows;
    const readPage = async (number: number): Promise<[number, T[]]> => [
      number,
      await this.#reader.find({ ...query, limit, offset: number * limit }),
    ];
    const counting = this.#reader.count({ ...query, orderBy: undefined });
    const [total, pages] = await Promise.all([counting, Promise.all(this.#numbers.map(readPage))]);
    this.#total = total;
    this.#pages = new Map(pages);
  }

  /** Reads the records in use that are on none of the pages, and returns those that are to keep their rows. */
  async #readStrays(): Promise<Pin<T>[]> {
    const { rows, inUse } = this;
    const strays = inUse.all.filter((record) => !this.#covers(record)).slice(0, MOST_STRAYS);
    if (!strays.length) return [];
    const found = await rows.store.find({
      where: { $or: strays.map((record) => this.#whereOf(record)) },
    } as Query as Query<T>);
    for (const record of strays) this.#stored.set(this.#keyOf(record), undefined);
    this.#noteStored(found);
    const pins: Pin<T>[] = [];
    for (const record of strays) {
      const index = rows.storeIndexOf(record);
      if (!this.#numbers.includes(Math.floor(index / rows.pageSize))) continue;
      if (inUse.isWorkedOn(record) || (await this.#matchesQuery(record))) pins.push({ record, index });
    }
    // In a list that has become shorter, they close up at its end.
    return pins
      .sort((a, b) => a.index - b.index)
      .map(({ record, index }, at) => ({ record, index: Math.min(index, this.#total + at) }));
  }

  async #matchesQuery(record: T): Promise<boolean> {
    const { store, query } = this.rows;
    if (!this.#storedOf(record)) return false;
    const where = { ...query.where, ...this.#whereOf(record) } as Query<T>['where'];
    return (await store.count({ ...query, where, orderBy: undefined })) > 0;
  }

  #whereOf(record: T): Plain {
    const { model } = this.rows;
    const parts = core.storedKey(model, record);
    return Object.fromEntries(model.keys.map(({ name }, at) => [name, parts[at]]));
  }

  #noteStored(records: T[]): void {
    for (const record of records) this.#stored.set(this.#keyOf(record), core.trackingOf(record).baseline);
    this.#stored.delete(undefined);
  }
}
