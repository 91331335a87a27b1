import { localeOf, Teardown } from '../../binding/dom.js';
import { settle, untracked, watch } from '../../model/observe/watch.js';
import { displaced } from '../../records/live/marks.js';
import { BindingSource } from '../../records/source/binding-source.js';
import type { List } from '../../records/source/list-rows.js';
import type { Store, Totals } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import { askAboutClashes } from '../conflict-dialog.js';
import { Actions } from './actions.js';
import { emptyNotice } from './empty-notice.js';
import { listenToPage } from './events.js';
import { gridBar } from './grid-bar.js';
import type { ColumnOptions, GridOptions, GridView } from './options.js';
import { filterRow } from './query/filter-row.js';
import { GridQuery } from './query/grid-query.js';
import { Sheet } from './sheet.js';

/**
 * An editable table of a source's records. It draws only what is in view.
 * @example
 * new Grid(document.querySelector('#orders'), customers.detail('orders'));
 */
export class Grid<T extends object = Record<string, unknown>> {
  readonly source: BindingSource<T>;
  readonly #sheet: Sheet<T>;
  readonly #actions: Actions<T>;
  readonly #teardown = new Teardown();

  constructor(
    element: Element,
    data: BindingSource<T> | List<T> | Store<T>,
    options: GridOptions<NoInfer<T>> = {},
  ) {
    const host = element as HTMLElement;
    const teardown = this.#teardown;
    const source = 'moveTo' in data ? data : new BindingSource(data, { deferred: !!options.view });
    const filters = options.filters ? filterRow<T>(() => sheet.columns) : undefined;
    const pinned = [...(options.pinned ?? []), ...(filters ? [filters] : [])];
    const sheet: Sheet<T> = new Sheet(host, source, options, localeOf(host), pinned);
    const query = new GridQuery(sheet, filters);
    const actions = new Actions(sheet, query);
    const { scroller } = sheet.viewport;
    this.source = source;
    this.#sheet = sheet;
    this.#actions = actions;
    if (source !== data) teardown.add(() => source.dispose());
    source.resolveConflict ??= (clashes) => askAboutClashes(host, clashes);
    scroller.ariaLabel = options.label ?? source.model.label ?? say('records', 'Records');
    scroller.ariaMultiSelectable = 'true';
    if (options.readOnly) scroller.ariaReadOnly = 'true';

    const frame = host.ownerDocument.createElement('div');
    frame.className = 'formbinding-grid';
    // It fills an element that has a height, and takes a modest one in any other.
    frame.style.cssText =
      'position:relative;display:flex;flex-direction:column;box-sizing:border-box;height:100%';
    frame.append(scroller, emptyNotice(frame, sheet, teardown));
    if (options.toolbar !== false) frame.append(gridBar(frame, actions, teardown));
    host.append(frame);
    teardown.add(() => frame.remove());
    teardown.add(() => sheet.dispose());
    teardown.add(() => this.#actions.editing.cancel());
    sheet.draw();
    this.#followSource();
    teardown.add(() => query.dispose());
    if (options.view) query.view = options.view;
    listenToPage(actions, frame, teardown);
  }

  /** The search, the filters and the order. A watcher that reads it follows it. */
  get view(): GridView {
    return this.#actions.query.view;
  }

  set view(view: Partial<GridView>) {
    this.#actions.query.view = view;
  }

  /** The columns that show, in the order that the person has given them. */
  get columns(): ColumnOptions<T>[] {
    return this.#sheet.columns.map(({ options }) => options);
  }

  /** The totals that the footer shows. */
  get totals(): Totals<T> {
    const { shown, layout } = this.#sheet.columnSet;
    const entries = shown.map((column) => [column.path, layout.totalOf(column)]);
    return Object.fromEntries(entries.filter(([, total]) => total)) as Totals<T>;
  }

  /** Changes what is searched for, as typing in the search box does. */
  search(text: string): void {
    this.#actions.query.state.search = text;
  }

  /** Puts the focus in the active cell. */
  focus(): void {
    this.#sheet.cellAt(this.#sheet.active)?.focus({ preventScroll: true });
  }

  /** Saves every change, after what is in an open editor. Resolves to whether all is stored. */
  save(): Promise<boolean> {
    return this.#actions.save();
  }

  /** Takes back the last edit, paste or removal. Returns whether there was one. */
  undo(): boolean {
    this.#actions.editing.cancel();
    return this.#actions.editing.undo();
  }

  /** Brings a row into view, by its index in the source. */
  scrollToRow(index: number): void {
    settle();
    this.#sheet.viewport.revealRow(index);
    this.#sheet.draw();
  }

  dispose(): void {
    this.#teardown.run();
  }

  #followSource(): void {
    const sheet = this.#sheet;
    const teardown = this.#teardown;
    const { source } = this;
    let lastSort = source.sort;
    teardown.add(
      watch(() => {
        const { position, current, sort } = source;
        untracked(() => {
          const isResorted = sort !== lastSort;
          lastSort = sort;
          const isInHead = sheet.active.row < 0 && sheet.viewport.scroller.matches(':focus-within');
          if (sheet.editedRecord && source.indexOf(sheet.editedRecord) < 0) this.#actions.editing.cancel();
          if (!isInHead && !sheet.editedRecord) sheet.active.row = Math.max(position, 0);
          const { visited } = this.#actions;
          // The position that someone else's change has moved on is no reason to scroll.
          const hasMoved = current !== visited && !(visited && displaced.delete(visited));
          if (isResorted) sheet.viewport.scrollTo(0);
          else if (hasMoved) sheet.viewport.revealRow(Math.max(position, 0));
          if (current) this.#actions.visit(current);
          sheet.draw();
        });
      }),
    );
    const mayLeave = () => this.#actions.editing.commit();
    source.guards.add(mayLeave);
    teardown.add(() => source.guards.delete(mayLeave));
  }
}
