import type { Model } from '../../model/field.js';
import { isRecord, observe, write } from '../../model/observe/observe.js';
import { untracked } from '../../model/observe/watch.js';
import { keyText } from '../../store/keys.js';
import { checkStoreQuery } from '../../store/query.js';
import type { Query, Store, Where } from '../../store/store.js';
import { trackingOf } from '../../store/tracking.js';
import { DeepPages, type FetchedPage } from './deep-pages.js';
import { bothOf, testOf, type Filter, type Rows, type Sort } from './rows.js';

/** How many pages stay in memory. */
const KEPT_PAGES = 100;
/** How many of the pages that were fetched last are fetched again by `refresh`. */
const REFRESHED_PAGES = 3;
/** How many of the pages that were looked at last count as in use. */
const USED_PAGES = 5;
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
  #pages = new Map<number, T[]>();
  #requests = new Map<number, Promise<void>>();
  /** The pages that have been looked at since all were last replaced, the latest last. */
  readonly #lookedAt = new Set<number>();
  #reloading: Promise<void>;
  /** Counts the queries, so that an answer to an earlier one is dropped. */
  #generation = 0;
  /** New records stay at the end, even once stored, until the order or the filter changes. */
  #added: T[] = [];
  readonly #removed = new Set<T>();
  /** The store's indexes of rows that are not shown in their place, ascending. */
  #skipped: number[] = [];

  constructor(
    readonly store: Store<T>,
    readonly model: Model,
    { pageSize, where, deferred }: { pageSize?: number; where?: Where<T>; deferred?: boolean },
    /** The records that must stay the same objects when their rows are fetched again. */
    readonly held: () => Iterable<T>,
  ) {
    this.pageSize = pageSize ?? DEFAULT_PAGE_SIZE;
    this.where = where;
    this.reader = store;
    this.query = { where };
    this.#reloading = deferred ? Promise.resolve() : this.#start();
  }

  get count(): number {
    void this.#state.version;
    return this.#total - this.#skipped.length + this.#added.length;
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
    const inUse = [...[...this.#lookedAt].slice(-USED_PAGES), ...this.#skipped.map((at) => this.#pageOf(at))];
    return { generation: this.#generation, pages: this.#pages, added: this.#added, inUse };
  }

  at(index: number): T | undefined {
    const page = this.#pageOf(this.#storeIndex(index));
    const isStored = index >= 0 && index < this.count - this.#added.length;
    if (isStored) this.#lookedAt.delete(page);
    if (isStored) this.#lookedAt.add(page);
    if (isStored && !this.#pages.has(page)) untracked(() => void this.#request(page));
    return this.peek(index);
  }

  peek(index: number): T | undefined {
    const stored = this.count - this.#added.length;
    if (index < 0 || index >= stored) return this.#added[index - stored];
    const at = this.#storeIndex(index);
    return this.#pages.get(this.#pageOf(at))?.[at % this.pageSize];
  }

  async load(from: number, to: number): Promise<void> {
    // Another reload may start while one is waited for.
    let reloading;
    do {
      reloading = this.#reloading;
      await reloading;
    } while (reloading !== this.#reloading);
    const pageAt = (index: number) =>
      this.#pageOf(Math.min(this.#storeIndex(Math.max(index, 0)), this.#total - 1));
    const last = pageAt(to);
    for (let page = pageAt(from); page >= 0 && page <= last; page++) await this.#request(page);
  }

  indexOf(record: T): number {
    if (this.#added.includes(record)) return this.count - this.#added.length + this.#added.indexOf(record);
    const at = this.storeIndexOf(record);
    return at - this.#skipped.filter((other) => other < at).length;
  }

  /** Where the store has a record that is shown in its place, or -1. */
  storeIndexOf(record: T): number {
    for (const [page, rows] of this.#pages) {
      const at = page * this.pageSize + rows.indexOf(record);
      if (rows.includes(record) && !this.#skipped.includes(at)) return at;
    }
    return -1;
  }

  /** A store cannot say where a record stands in an order, so the pages are gone through. */
  async find(filter: Filter<T>): Promise<number> {
    const test = testOf(this.model, filter);
    await this.load(0, 0);
    const start = typeof filter === 'function' ? 0 : await this.#firstPossible(filter as Query<T>);
    for (let index = Math.max(start - this.#skipped.length, 0); index < this.count && !this.error; index++) {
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
    this.#added = this.#added.filter((record) => !keyText(this.model, trackingOf(record).baseline ?? {}));
    this.#reloading = this.#start();
  }

  add(record: T): void {
    for (const [name, value] of Object.entries(this.where ?? {}))
      if (!isRecord(value) && !Array.isArray(value)) write(record, name, value);
    this.#added.push(record);
    this.#changed();
  }

  remove(record: T): () => void {
    const wasAdded = this.#added.includes(record);
    this.#added = this.#added.filter((other) => other !== record);
    this.#removed.add(record);
    this.#changed();
    return () => {
      this.#removed.delete(record);
      if (wasAdded) this.#added.push(record);
      this.#changed();
    };
  }

  refresh(): Promise<void> {
    const pages = [...this.#pages.keys()].slice(-REFRESHED_PAGES);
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
    if (!match) return this.count - this.#added.length;
    if (this.query.orderBy || this.query.where || !key || second || key.type === 'string') return 0;
    return this.store.count({
      ...this.query,
      where: { [key.name]: { lt: (match as Record<string, unknown>)[key.name] } } as Query<T>['where'],
    });
  }

  #pageOf(storeIndex: number): number {
    return Math.floor(storeIndex / this.pageSize);
  }

  /** Where the store has the row that is shown at an index. */
  #storeIndex(index: number): number {
    return this.#skipped.reduce((at, skipped) => (skipped <= at ? at + 1 : at), index);
  }

  #keyOf(record: T): string | undefined {
    return keyText(this.model, trackingOf(record).baseline ?? record);
  }

  #changed(): void {
    // A stored row is skipped where it has been removed, or is shown at the end as one that was added.
    const stored = this.#added.filter((record) => trackingOf(record).baseline);
    const keys = new Set([...stored, ...this.#removed].map((record) => this.#keyOf(record)));
    keys.delete(undefined);
    this.#skipped = [];
    for (const [page, rows] of keys.size ? this.#pages : []) {
      for (const [at, row] of rows.entries())
        if (keys.has(this.#keyOf(row))) this.#skipped.push(page * this.pageSize + at);
    }
    this.#skipped.sort((a, b) => a - b);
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
    await Promise.all([this.#requests.get(page - 1), this.#requests.get(page + 1)]);
    const total = this.#added.length || this.#removed.size ? undefined : this.#total;
    const beside = { before: this.#pages.get(page - 1), after: this.#pages.get(page + 1) };
    return (await deep.fetch({ query, offset, size, total, ...beside })) ?? { rows: await this.#fetch(page) };
  }

  /** Lets go of the pages that follow a page without a gap, so that they are fetched again. */
  #forgetAfter(page: number): void {
    for (let next = page + 1; this.#pages.delete(next); next++) this.#requests.delete(next);
  }

  #keep(page: number, rows: T[]): void {
    const held = new Map([...this.held()].map((record) => [this.#keyOf(record), record]));
    held.delete(undefined);
    this.#pages.set(page, held.size ? rows.map((row) => held.get(this.#keyOf(row)) ?? row) : rows);
    if (this.#pages.size <= KEPT_PAGES) return;
    const oldest = [...this.#pages.keys()].find(
      (number) => !this.#skipped.some((at) => this.#pageOf(at) === number),
    )!;
    this.#pages.delete(oldest);
    this.#requests.delete(oldest);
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
      this.#requests.get(page) ??
      this.#track(
        () => this.#fetchMissing(page),
        ({ rows, breaksOff }) => {
          if (breaksOff) this.#forgetAfter(page);
          this.#keep(page, rows);
        },
      );
    this.#requests.set(page, request);
    return request;
  }

  /** Puts the store's count and some of its pages in the place of all that was fetched before. */
  show(total: number, pages: Map<number, T[]>): void {
    this.list = this.query;
    this.#total = total;
    this.#pages = new Map();
    this.#lookedAt.clear();
    // These pages are without what has been deleted, so a row with such a key has come back, or is a new one.
    const held = new Set(this.held());
    for (const record of this.#removed) if (!held.has(record)) this.#removed.delete(record);
    this.#state.error = undefined;
    this.#requests = new Map([...pages.keys()].map((page) => [page, Promise.resolve()]));
    for (const [page, rows] of pages) this.#keep(page, rows);
    this.#state.isCounting = false;
    this.#state.edition++;
    this.#changed();
  }

  /** Lets go of records that were added here, and that someone else has deleted. */
  forgetAdded(gone: T[]): void {
    this.#added = this.#added.filter((record) => !gone.includes(record));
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
