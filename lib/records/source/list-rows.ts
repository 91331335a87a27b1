import { fieldAt } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { observe, trackMembers } from '../../model/observe/observe.js';
import { getterOf, parsePath } from '../../model/paths.js';
import { modelOfRows } from '../../model/declare/shape.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import { keyParts } from '../../store/keys.js';
import { entriesModelOf, MapEntries } from './map-entries.js';
import { testOf, type Filter, type Rows, type Sort } from './rows.js';
import { sortRows } from './sort-rows.js';

export type List<T> = T[] | Map<unknown, T>;

/** A live array or Map. It is never reordered, and no row is observed merely for being in it. */
export class ListRows<T extends object> implements Rows<T> {
  readonly isLoading = false;
  readonly error = undefined;
  /** The list that is shown now. A detail source's changes with its master. */
  list: List<T> | undefined;
  readonly #state = observe({ version: 0 });
  readonly #watcher = new Watcher(() => this.#follow());
  readonly #getList: () => List<T> | undefined;
  #model: Model | undefined;
  /** For a Map of plain values, whose rows are its entries. */
  #entries: MapEntries | undefined;
  #view: T[] = [];
  #sort: Sort | undefined;
  #test: ((record: T) => boolean) | undefined;
  /** A row that is still being typed stays at the end, whatever the order and the filter say. */
  readonly #added = new Set<T>();

  constructor(getList: () => List<T> | undefined, model?: Model) {
    this.#getList = getList;
    this.#model = model;
    this.#watcher.run();
  }

  get model(): Model {
    if (this.#model) return this.#model;
    void this.#state.version;
    const model = this.#entries ? entriesModelOf(this.#entries.map) : modelOfRows(this.all());
    // An empty list may yet get the rows that tell.
    if (model.fields.length) this.#model = model;
    return model;
  }

  get count(): number {
    void this.#state.version;
    return this.#view.length;
  }

  at(index: number): T | undefined {
    void this.#state.version;
    return this.#view[index];
  }

  get revision(): number {
    return this.#state.version;
  }

  peek(index: number): T | undefined {
    return this.at(index);
  }

  async load(): Promise<void> {}

  indexOf(record: T): number {
    return this.#view.indexOf(record);
  }

  async find(test: Filter<T>): Promise<number> {
    return this.#view.findIndex(testOf(this.model, test));
  }

  arrange(sort: Sort | undefined, filter: Filter<T> | undefined): void {
    this.#test = filter && testOf(this.model, filter);
    this.#sort = sort;
    this.#added.clear();
    this.#watcher.run();
  }

  add(record: T): void {
    const { list, model } = this;
    if (!list) throw new Error('There is no list to add to: the master has no current record.');
    this.#added.add(record);
    if (Array.isArray(list)) list.push(record);
    else if (this.#entries) this.#entries.add(record);
    else {
      const key = model.keys.length === 1 ? keyParts(model, record)[0] : undefined;
      const isUsable = (key ?? '') !== '' && !list.has(key);
      list.set(isUsable ? key : record, record);
    }
    this.#watcher.run();
  }

  remove(record: T): () => void {
    const list = this.list!;
    const index = this.all().indexOf(record);
    const [key, value] = (list instanceof Map && [...list][index]) || [];
    if (index < 0) return () => undefined;
    if (Array.isArray(list)) list.splice(index, 1);
    else list.delete(key);
    this.#watcher.run();
    return () => {
      if (!Array.isArray(list)) list.set(key, value!);
      else if (!list.includes(record)) list.splice(index, 0, record);
    };
  }

  async refresh(): Promise<void> {
    this.#watcher.run();
  }

  dispose(): void {
    this.#watcher.stop();
  }

  all(): T[] {
    if (this.#entries) return this.#entries.rows() as T[];
    return this.list instanceof Map ? [...this.list.values()] : (this.list ?? []);
  }

  #follow(): void {
    this.list = this.#getList();
    if (this.list) trackMembers(this.list);
    untracked(() => {
      if (this.#entries?.map !== this.list) this.#entries = MapEntries.of(this.list);
      this.#view = this.#arranged();
      this.#state.version++;
    });
  }

  /** The rows that pass the filter, in order, and then those that were added since either was set. */
  #arranged(): T[] {
    const all = this.all();
    const sort = this.#sort;
    const test = this.#test;
    if (!sort && !test) return all;
    const added = this.#added;
    let view = added.size ? all.filter((row) => !added.has(row)) : all;
    if (test) view = view.filter((row) => test(row));
    if (sort) {
      const { path, direction, textOf } = sort;
      const field = (!textOf && fieldAt(this.model, parsePath(path))) || { name: path, rules: [] };
      view = sortRows(view, (textOf as ((row: T) => string) | undefined) ?? getterOf(path), field, direction);
    }
    return added.size ? view.concat(all.filter((row) => added.has(row))) : view;
  }
}
