import { fieldAt } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { observe, trackMembers } from '../../model/observe/observe.js';
import { getterOf, parsePath } from '../../model/paths.js';
import { modelOfRows } from '../../model/declare/shape.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import { keyParts } from '../../store/keys.js';
import { checkQuery } from '../../store/query.js';
import { matcherOf } from '../../store/run-query.js';
import type { Query } from '../../store/store.js';
import type { Filter, Rows, Sort } from './rows.js';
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
    const model = modelOfRows(this.#all());
    return model.fields.length ? (this.#model = model) : model;
  }

  get count(): number {
    void this.#state.version;
    return this.#view.length;
  }

  at(index: number): T | undefined {
    void this.#state.version;
    return this.#view[index];
  }

  async load(): Promise<void> {}

  indexOf(record: T): number {
    return this.#view.indexOf(record);
  }

  async find(test: Filter<T>): Promise<number> {
    return this.#view.findIndex(this.#testOf(test));
  }

  arrange(sort: Sort | undefined, filter: Filter<T> | undefined): void {
    this.#test = filter && this.#testOf(filter);
    this.#sort = sort;
    this.#added.clear();
    this.#watcher.run();
  }

  add(record: T): void {
    const { list, model } = this;
    if (!list) throw new Error('There is no list to add to: the master has no current record.');
    this.#added.add(record);
    if (Array.isArray(list)) list.push(record);
    else {
      const key = model.keys.length === 1 ? keyParts(model, record)[0] : undefined;
      list.set((key ?? '') === '' || list.has(key) ? record : key, record);
    }
    this.#watcher.run();
  }

  remove(record: T): () => void {
    const list = this.list!;
    const index = this.#all().indexOf(record);
    const key = list instanceof Map && [...list.keys()][index];
    if (index < 0) return () => undefined;
    if (Array.isArray(list)) list.splice(index, 1);
    else list.delete(key);
    this.#watcher.run();
    return () =>
      void (Array.isArray(list)
        ? list.includes(record) || list.splice(index, 0, record)
        : list.set(key, record));
  }

  async refresh(): Promise<void> {
    this.#watcher.run();
  }

  dispose(): void {
    this.#watcher.stop();
  }

  #all(): T[] {
    return this.list instanceof Map ? [...this.list.values()] : (this.list ?? []);
  }

  #testOf(filter: Filter<T>): (record: T) => boolean {
    return typeof filter === 'function' ? filter : matcherOf(checkQuery(this.model, filter as Query));
  }

  #follow(): void {
    this.list = this.#getList();
    if (this.list) trackMembers(this.list);
    untracked(() => {
      const [sort, test, added] = [this.#sort, this.#test, this.#added];
      const all = this.#all();
      const isHeld = added.size > 0 && (sort || test);
      let view = isHeld ? all.filter((row) => !added.has(row)) : all;
      if (test) view = view.filter((row) => test(row));
      if (sort) {
        const field = fieldAt(this.model, parsePath(sort.path)) ?? { name: sort.path, rules: [] };
        view = sortRows(view, getterOf(sort.path), field, sort.direction === 'desc');
      }
      this.#view = isHeld ? view.concat(all.filter((row) => added.has(row))) : view;
      this.#state.version++;
    });
  }
}
