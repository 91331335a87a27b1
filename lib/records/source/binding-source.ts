import type { FormBinding } from '../../binding/form-binding.js';
import { newRecord } from '../../binding/matching/container.js';
import type { BindingOptions } from '../../binding/options.js';
import { describe, fieldAt } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import { settle } from '../../model/observe/watch.js';
import { parsePath, type Path } from '../../model/paths.js';
import type { QueryPath, QueryWhere } from '../../store/query-types.js';
import type { GivenQuery, Query, Store } from '../../store/store.js';
import type { Issue } from '../../validation/issue.js';
import type { Prompts } from '../editor/binder-options.js';
import type { RecordBinder } from '../editor/record-binder.js';
import { startLive } from '../live/start-live.js';
import { Cursor, type Guard } from './cursor.js';
import { followWithEditor } from './followers/editor.js';
import type { Following } from './followers/following.js';
import { followWithForm } from './followers/form.js';
import { followWithSelect } from './followers/select.js';
import { ListRows, type List } from './list-rows.js';
import { Master } from './master.js';
import { rowsBehind, toFilter, type Filter, type Rows, type Sort } from './rows.js';
import { SourceChanges } from './source-changes.js';
import { StoreRows } from './store-rows.js';

/** What `new BindingSource` takes. */
export interface SourceOptions<T extends object> extends Pick<BindingOptions, 'lookup'> {
  /** The records' class, where neither the store nor the first record tells. */
  Model?: ModelClass<T>;
  /** How many records are fetched from a store at a time. Default 100. */
  pageSize?: number;
  /** Limits a store's records, under any filter. A new record gets the values that it names. */
  where?: QueryWhere<T>;
  /** Shows other people's changes to a store's records as they are saved. */
  live?: boolean;
  /** Asks a store for nothing until it is sorted, filtered or refreshed, as by a grid that is given a `view`. */
  deferred?: boolean;
  /** Says which writes a person may make, so that grids offer no others. Default: as the store or the master says. */
  allows?: Store<T>['allows'];
}

type ItemAt<T, P> = P extends keyof T
  ? NonNullable<T[P]> extends readonly (infer Item extends object)[]
    ? Item
    : never
  : Record<string, unknown>;

/**
 * A list with a current position, which forms, grids and navigators follow.
 * @example
 * const customers = new BindingSource(store);
 * const orders = customers.detail('orders');
 */
export class BindingSource<T extends object = Record<string, unknown>> {
  readonly store: Store<T> | undefined;
  readonly lookup: BindingOptions['lookup'];
  /** Whether the user may make a write: at all, to a record, or to its field at a path. */
  readonly allows: NonNullable<Store<T>['allows']>;
  /** Decides where a save clashes with someone else's. Without it, the clashing fields get issues. */
  resolveConflict: Prompts['resolveConflict'] | undefined;
  readonly #rows: Rows<T>;
  readonly #cursor: Cursor<T>;
  readonly #changes: SourceChanges<T>;
  readonly #state = observe({ sort: undefined as Sort | undefined });
  #filter: Filter<T> | undefined;
  readonly #stopLive: (() => void) | undefined;

  /** `data` is an array, a Map, a store, or a function that gives the list to show. */
  constructor(
    data: List<T> | Store<T> | (() => List<T> | undefined),
    options: SourceOptions<T> = {},
    model?: Model,
  ) {
    const store = 'saveAll' in Object(data) ? (data as Store<T>) : undefined;
    const Class = options.Model ?? store?.Model;
    if (store && !Class)
      throw new Error("BindingSource needs the store's class: new BindingSource(store, { Model }).");
    if (!store && typeof data !== 'function' && !Array.isArray(data) && !(data instanceof Map))
      throw new Error(`BindingSource needs an array, a Map or a store, not ${data}.`);
    model ??= Class && describe(Class);
    this.store = store;
    this.lookup = options.lookup ?? store?.lookup?.bind(store);
    this.allows = options.allows ?? store?.allows?.bind(store) ?? (() => true);
    const getList = typeof data === 'function' ? data : () => data as List<T>;
    const inUse = () => [...this.#changes.edits.all(), ...(this.current ? [this.current] : [])];
    this.#rows = store ? new StoreRows(store, model!, options, inUse) : new ListRows(getList, model);
    rowsBehind.set(this, this.#rows as Rows<object>);
    this.#changes = new SourceChanges(this.#rows, store);
    const { edits } = this.#changes;
    edits.onAccept.add(() => this.#rows.noteSaved?.());
    this.#cursor = new Cursor(this.#rows, {
      arrived: (record) => edits.watch(record),
      listReplaced() {
        // The edits of another master's list are that master's to save or discard.
        if (!store) edits.clear();
      },
    });
    this.#cursor.update();
    const rows = this.#rows;
    if (options.live && rows instanceof StoreRows)
      this.#stopLive = startLive((live, since) => live.followSource({ source: this, rows, edits }, since));
  }

  get guards(): Set<Guard> {
    return this.#cursor.guards;
  }

  /** The description of the records. */
  get model(): Model {
    return this.#rows.model;
  }

  /** The record at the position. Undefined in an empty list, and while a store is fetching it. */
  get current(): T | undefined {
    return this.#cursor.current;
  }

  /** -1 in an empty list. It follows the current record through sorting and through changes to the list. */
  get position(): number {
    return this.#cursor.position;
  }

  set position(index: number) {
    void this.moveTo(index);
  }

  get count(): number {
    settle();
    return this.#rows.count;
  }

  get sort(): Sort | undefined {
    return this.#state.sort;
  }

  /** False for a detail source whose master has no current record. */
  get canAdd(): boolean {
    return this.count > 0 || !!this.#rows.list;
  }

  /** The filter and the order as a store's query, such as for an export. */
  get query(): Query<T> {
    return (this.#rows as Partial<StoreRows<T>>).query ?? {};
  }

  get isLoading(): boolean {
    return this.#rows.isLoading;
  }

  /** Whether `count` is only that of a store's first rows, because its own count is still on the way. */
  get isCounting(): boolean {
    return !!this.#rows.isCounting;
  }

  /** Why the last fetch or save failed. */
  get error(): unknown {
    return this.#changes.error ?? this.#rows.error;
  }

  /** Whether there is anything to save. */
  get isDirty(): boolean {
    return this.#changes.isDirty;
  }

  /** Resolves when the count and the current record have been fetched. */
  get ready(): Promise<void> {
    return this.#rows.load(0, 0).then(() => this.load(this.position, this.position));
  }

  /** The record at an index, or undefined while it is being fetched. */
  at(index: number): T | undefined {
    settle();
    const record = this.#rows.at(index);
    if (record) this.#changes.edits.watch(record);
    return record;
  }

  /** Resolves when the records from one index to another have been fetched. */
  load(from: number, to: number): Promise<void> {
    return this.#rows.load(from, to);
  }

  /** Moves the position, unless a form or a grid holds it. Resolves to whether it is there. */
  moveTo(index: number): Promise<boolean> {
    return this.#cursor.moveTo(index);
  }

  /** Sorts by a path, or with none goes back to the list's own order. The list itself is not reordered. */
  sortBy(path?: QueryPath<T>, direction: Sort['direction'] = 'asc'): Promise<void> {
    return this.arrange({ sort: path ? { path, direction } : undefined });
  }

  /** Shows only the records that pass a test or match `{ where, search }`; with nothing, all. */
  filter<const Given>(filter?: Filter<T, GivenQuery<T, Given>> | null): Promise<void> {
    return this.arrange({ filter });
  }

  /** Sorts and filters in one step. What is not named stays as it is. */
  arrange(wanted: { sort?: Sort; filter?: Filter<T> | null }): Promise<void> {
    const sort = 'sort' in wanted ? wanted.sort : this.sort;
    const filter = 'filter' in wanted ? toFilter(wanted.filter) : this.#filter;
    this.#rows.arrange(sort, filter);
    this.#state.sort = sort;
    this.#filter = filter;
    this.#cursor.rearranged();
    return this.ready;
  }

  /** Moves to the first record that passes a test or matches a query, and resolves to it. */
  async find<const Given>(test: Filter<T, GivenQuery<T, Given>>): Promise<T | undefined> {
    const index = await this.#rows.find(test);
    return index >= 0 && (await this.moveTo(index)) ? this.current : undefined;
  }

  /** Moves to an unsaved record that has issues, if one is among those shown. */
  async findInvalid(): Promise<T | undefined> {
    const { edits } = this.#changes;
    const record = edits.all().find((each) => edits.issuesOf(each).length && this.indexOf(each) >= 0);
    return record && (await this.moveTo(this.#rows.indexOf(record))) ? record : undefined;
  }

  /** Adds a record, by default a new one, at the end, and moves to it. */
  add(record: T = newRecord(this.model) as T): T {
    this.#changes.add(record);
    this.position = this.#rows.indexOf(record);
    return record;
  }

  /** Removes a record, by default the current one. A store deletes it on `save`. Returns what puts it back. */
  remove(record: T | undefined = this.current): () => void {
    return record ? this.#changes.remove(record) : () => undefined;
  }

  /** A record's index among those shown, of a store's among those fetched; or -1. */
  indexOf(record: T): number {
    return this.#rows.indexOf(record);
  }

  /** Makes a record editor, a form or a select follow the position. For a select, name the text of its options. */
  bind(binder: RecordBinder<T>): Following;
  bind(select: HTMLSelectElement, text?: Path<T> | ((record: T) => string)): Following;
  bind(root: Element, options?: BindingOptions<T>): Following & { binding: FormBinding<T> };
  bind(target: RecordBinder<T> | Element, options?: unknown): Following {
    if (!('localName' in target)) return followWithEditor<T>(this, target);
    if (target.localName === 'select')
      return followWithSelect<T>(this, target as HTMLSelectElement, options as Path<T>);
    return followWithForm<T>(this, target as HTMLElement, options as BindingOptions<T>);
  }

  /** A source over a list of the current record. Its edits are that record's, and are saved with it. */
  detail<P extends Path<T>>(path: P): BindingSource<ItemAt<T, P>> {
    const field = fieldAt(this.model, parsePath(path));
    if (this.model.isDeclared && !field?.list && !(field?.initial instanceof Map))
      throw new Error(
        `${this.model.Class.name}.${path} is no list. Declare it with @bindable({ list: () => … }).`,
      );
    const { lookup } = this;
    const { edits } = this.#changes;
    const master = new Master(this, path, (record) => edits.track().baselineOf(record as T));
    const source = new BindingSource(
      () => master.list as ItemAt<T, P>[] | undefined,
      {
        lookup: lookup && ((inner, query) => lookup(`${path}.${inner}`, query)),
        allows: (_action, _row, inner) => this.mayEdit(this.current, inner ? `${path}.${inner}` : path),
      },
      field?.list && field.model?.isDeclared ? field.model : undefined,
    );
    source.#changes.master = master;
    edits.onAccept.add((record) => {
      if (record === this.current) source.accept();
    });
    return source;
  }

  /** Whether a record has been added and not yet saved. */
  isNew(record: T): boolean {
    return this.#changes.isNew(record);
  }

  /** Whether the user may write a field of a record, or with none of a new one. */
  mayEdit(record: T | undefined, path: string): boolean {
    const isNew = !record || (!!this.store && this.isNew(record));
    return this.allows(isNew ? 'create' : 'update', record, path);
  }

  /** Whether a record, or one field of it, differs from what was saved. */
  isChanged(record: T, path?: string): boolean {
    return this.#changes.isChanged(record, path);
  }

  /** What `validate` or `save` last found wrong with a record. */
  issuesOf(record: T): Issue[] {
    return this.#changes.issuesOf(record);
  }

  /** Checks a record's rules. The result stays with it until it is checked again, saved or discarded. */
  validate(record: T): Promise<Issue[]> {
    return this.#changes.validate(record);
  }

  /** Saves one record's changes, or all in one batch. Resolves to whether they are stored. */
  async save(record?: T): Promise<boolean> {
    const isSaving = true;
    const concernsCurrent = !record || record === this.current;
    if (concernsCurrent) for (const guard of this.guards) if (!(await guard(isSaving))) return false;
    return this.#changes.save(record, this.resolveConflict);
  }

  /** Takes a record, or all, as saved by someone else, such as a `FormBinder`. */
  accept(record?: T): void {
    this.#changes.accept(record);
  }

  /** Takes back one record's changes, or all: values, additions and removals. */
  discard(record?: T): void {
    this.#changes.discard(record);
  }

  /** Fetches a store's records again. Unsaved changes stay. */
  refresh(): Promise<void> {
    this.#changes.clearError();
    return this.#rows.refresh();
  }

  dispose(): void {
    this.#stopLive?.();
    this.#cursor.dispose();
    this.#changes.edits.clear();
    this.#rows.dispose();
  }
}
