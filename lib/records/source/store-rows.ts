import type { Model } from '../../model/field.js';
import { isRecord, observe, write } from '../../model/observe/observe.js';
import { untracked } from '../../model/observe/watch.js';
import { checkStoreQuery } from '../../store/query.js';
import type { Query, Store, Where } from '../../store/store.js';
import { storedKeyText } from '../../store/tracking.js';
import { DeepPages, type FetchedPage } from './deep-pages.js';
import { PageCache } from './page-cache.js';
import { bothOf, testOf, type Filter, type Rows, type Sort } from './rows.js';
import { UnsavedRows } from './unsaved-rows.js';

/** How many of the pages that were fetched last are fetched again by `refresh`. */
const REFRESHED_PAGES = 3;
const DEFAULT_PAGE_SIZE = 100;

/** A store's records, fetched a page at a time. Unsaved additions and removals are laid over them. */
export class StoreRows<T extends object> implements Rows<T> {
  readonly #state = observe({
    version: 0,
    edition: 0,
    pending: 0,
    isCounting: false,
    error: undefined as unknown,
  });
  readonly pageSize: number;
  readonly where: Where<T> | undefined;
  query: Query<T>;
  list: unknown;
  /** What the pages of this query are read from. Live changes put in one that keeps some rows in their places. */
  reader: Pick<Store<T>, 'find' | 'count'>;
  #total = 0;
  #cache: PageCache<T>;
  readonly #unsaved: UnsavedRows<T>;
  #reloading: Promise<void>;
  /** Counts the queries, so that an answer to an earlier one is dropped. */
  #generation = 0;

  constructor(
    readonly store: Store<T>,
    readonly model: Model,
    { pageSize, where, deferred }: { pageSize?: number; where?: Where<T>; deferred?: boolean },
    /** The records that must stay the same objects when their rows are fetched again. */
    readonly held: () => Iterable<T>,
  ) {
    this.pageSize = pageSize ?? DEFAULT_PAGE_SIZE;
    this.#cache = new PageCache(this.pageSize);
    this.#unsaved = new UnsavedRows(model);
    this.where = where;
    this.reader = store;
    this.query = { where };
    this.#reloading = deferred ? Promise.resolve() : this.#start();
  }

  get count(): number {
    return this.#storedCount + this.#unsaved.added.length;
  }

  get isLoading(): boolean {
    return this.#state.pending > 0;
  }

  get isCounting(): boolean {
    return this.#state.isCounting;
  }

  get edition(): number {
    return this.#state.edition;
  }

  noteSaved(): void {
    untracked(() => this.#state.edition++);
  }

  get error(): unknown {
    return this.#state.error;
  }

  get revision(): number {
    return this.#state.version;
  }

  /** What has been fetched, and the pages that are being looked at or that the count depends on. */
  get fetched() {
    const cache = this.#cache;
    const { added, skipped } = this.#unsaved;
    const inUse = [...cache.lastLookedAt, ...skipped.map((at) => cache.pageOf(at))];
    return { generation: this.#generation, pages: cache.pages, added, inUse };
  }

  at(index: number): T | undefined {
    if (index >= 0 && index < this.#storedCount) {
      const page = this.#cache.pageOf(this.#unsaved.storeIndex(index));
      this.#cache.lookAt(page);
      if (!this.#cache.pages.has(page)) untracked(() => void this.#request(page));
    }
    return this.peek(index);
  }

  peek(index: number): T | undefined {
    const stored = this.#storedCount;
    if (index < 0 || index >= stored) return this.#unsaved.added[index - stored];
    return this.#cache.rowAt(this.#unsaved.storeIndex(index));
  }

  async load(from: number, to: number): Promise<void> {
    // Another reload may start while one is waited for.
    let reloading;
    do {
      reloading = this.#reloading;
      await reloading;
    } while (reloading !== this.#reloading);
    const pageAt = (index: number) =>
      this.#cache.pageOf(Math.min(this.#unsaved.storeIndex(Math.max(index, 0)), this.#total - 1));
    const last = pageAt(to);
    for (let page = pageAt(from); page >= 0 && page <= last; page++) await this.#request(page);
  }

  indexOf(record: T): number {
    const amongAdded = this.#unsaved.added.indexOf(record);
    return amongAdded < 0
      ? this.#unsaved.shownIndex(this.storeIndexOf(record))
      : this.#storedCount + amongAdded;
  }

  /** Where the store has a record that is shown in its place, or -1. */
  storeIndexOf(record: T): number {
    return this.#cache.indexesOf(record).find((at) => !this.#unsaved.skipped.includes(at)) ?? -1;
  }

  /** A store cannot say where a record stands in an order, so the pages are gone through. */
  async find(filter: Filter<T>): Promise<number> {
    const test = testOf(this.model, filter);
    await this.load(0, 0);
    const start = typeof filter === 'function' ? 0 : await this.#firstPossible(filter as Query<T>);
    for (
      let index = Math.max(start - this.#unsaved.skipped.length, 0);
      index < this.count && !this.error;
      index++
    ) {
      if (!this.at(index)) await this.load(index, index);
      const record = this.at(index);
      if (record && test(record)) return index;
    }
    return -1;
  }

  arrange(sort: Sort | undefined, filter: Filter<T> | undefined): void {
    if (typeof filter === 'function')
      throw new Error(
        'A store is filtered on the server: give filter() a query, such as { where: { city: "Oslo" } }.',
      );
    const query = {
      ...filter,
      where: bothOf(filter?.where, this.where),
      orderBy: sort && { [sort.path]: sort.direction },
    } as Query<T>;
    checkStoreQuery(this.model, query as Query);
    this.query = query;
    this.reader = this.store;
    this.#unsaved.forgetStored();
    this.#reloading = this.#start();
  }

  add(record: T): void {
    for (const [name, value] of Object.entries(this.where ?? {}))
      if (!isRecord(value) && !Array.isArray(value)) write(record, name, value);
    this.#unsaved.added.push(record);
    this.#changed();
  }

  remove(record: T): () => void {
    const putBack = this.#unsaved.remove(record);
    this.#changed();
    return () => {
      putBack();
      this.#changed();
    };
  }

  refresh(): Promise<void> {
    const pages = [...this.#cache.pages.keys()].slice(-REFRESHED_PAGES);
    this.#reloading = this.list === this.query ? this.#reload(pages) : this.#start();
    return this.#reloading;
  }

  dispose(): void {
    this.#generation++;
  }

  /** In key order, counting the smaller keys finds the place of the first match at once. */
  async #firstPossible(filter: Query<T>): Promise<number> {
    const [key, second] = this.model.keys;
    const [match] = await this.store.find({ ...filter, limit: 1 });
    if (!match) return this.#storedCount;
    if (this.query.orderBy || this.query.where || !key || second || key.type === 'string') return 0;
    return this.store.count({
      ...this.query,
      where: { [key.name]: { lt: (match as Record<string, unknown>)[key.name] } } as Query<T>['where'],
    });
  }

  /** How many of the store's rows are shown in their places. */
  get #storedCount(): number {
    void this.#state.version;
    return this.#total - this.#unsaved.skipped.length;
  }

  #changed(): void {
    this.#unsaved.findSkipped(this.#cache.rowsByIndex());
    this.#state.version++;
  }

  #fetch(page: number): Promise<T[]> {
    return this.reader.find({ ...this.query, limit: this.pageSize, offset: page * this.pageSize });
  }

  async #fetchMissing(page: number): Promise<FetchedPage<T>> {
    const { query, pageSize: size, reader, store, model } = this;
    const deep = new DeepPages(store, model);
    const offset = page * size;
    if (reader !== store || !deep.suits(query, offset)) return { rows: await this.#fetch(page) };
    await Promise.all([this.#cache.requests.get(page - 1), this.#cache.requests.get(page + 1)]);
    const total = this.#unsaved.isEmpty ? this.#total : undefined;
    const beside = { before: this.#cache.pages.get(page - 1), after: this.#cache.pages.get(page + 1) };
    return (await deep.fetch({ query, offset, size, total, ...beside })) ?? { rows: await this.#fetch(page) };
  }

  #keep(page: number, rows: T[]): void {
    const keyOf = (record: T) => storedKeyText(this.model, record);
    const held = new Map([...this.held()].map((record) => [keyOf(record), record]));
    held.delete(undefined);
    const records = held.size ? rows.map((row) => held.get(keyOf(row)) ?? row) : rows;
    this.#cache.keep(page, records, this.#unsaved.skipped);
  }

  async #track<R>(work: () => Promise<R>, apply: (result: R) => void): Promise<void> {
    const state = this.#state;
    const generation = this.#generation;
    state.pending++;
    try {
      const result = await work();
      if (generation !== this.#generation) return;
      apply(result);
      this.#changed();
    } catch (error) {
      if (generation === this.#generation) state.error = error;
    } finally {
      state.pending--;
    }
  }

  /** A page that failed is not asked for again until `refresh`, or a grid would ask on every frame. */
  #request(page: number): Promise<void> {
    const request =
      this.#cache.requests.get(page) ??
      this.#track(
        () => this.#fetchMissing(page),
        ({ rows, breaksOff }) => {
          if (breaksOff) this.#cache.forgetAfter(page);
          this.#keep(page, rows);
        },
      );
    this.#cache.requests.set(page, request);
    return request;
  }

  /** Puts the store's count and some of its pages in the place of all that was fetched before. */
  show(total: number, pages: Map<number, T[]>): void {
    this.list = this.query;
    this.#total = total;
    this.#cache = new PageCache(this.pageSize);
    // These pages are without what has been deleted, so a row with such a key has come back, or is a new one.
    this.#unsaved.forgetRemovedBut(new Set(this.held()));
    this.#state.error = undefined;
    for (const [page, rows] of pages) {
      this.#cache.requests.set(page, Promise.resolve());
      this.#keep(page, rows);
    }
    this.#state.isCounting = false;
    this.#state.edition++;
    this.#changed();
  }

  /** Lets go of records that were added here, and that someone else has deleted. */
  forgetAdded(gone: T[]): void {
    this.#unsaved.forgetAdded(gone);
  }

  #count(): Promise<number> {
    const { where, search, searchIn } = this.query;
    return this.reader.count({ where, search, ...(searchIn && { searchIn }) });
  }

  /** A count can take far longer than a page, so the first rows of a query are shown before it is asked for. */
  #start(): Promise<void> {
    this.#generation++;
    this.#state.error = undefined;
    const generation = this.#generation;
    const showAndCount = async () => {
      const rows = await this.#fetch(0);
      if (generation !== this.#generation) return 0;
      this.show(rows.length, new Map([[0, rows]]));
      this.#state.isCounting = rows.length >= this.pageSize;
      return this.#count();
    };
    return untracked(() =>
      this.#track(showAndCount, (total) => {
        this.#total = total;
        this.#state.isCounting = false;
      }),
    );
  }

  /** The old rows stay on show until the new count and pages have all come. */
  #reload(pages: number[]): Promise<void> {
    this.#generation++;
    this.#state.error = undefined;
    const fetchAll = async () => {
      const counting = this.#count();
      const fetching = Promise.all(pages.map((page) => this.#fetch(page)));
      const [total, results] = await Promise.all([counting, fetching]);
      return { total, results };
    };
    return untracked(() =>
      this.#track(fetchAll, ({ total, results }) =>
        this.show(total, new Map(pages.map((page, at) => [page, results[at]!]))),
      ),
    );
  }
}
