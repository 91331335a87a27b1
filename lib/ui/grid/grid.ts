import { localeOf, Teardown } from '../../binding/dom.js';
import { settle, untracked, watch } from '../../model/observe/watch.js';
import { BindingSource } from '../../records/source/binding-source.js';
import type { List } from '../../records/source/list-rows.js';
import type { Query, Store } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import { askAboutClashes } from '../conflict-dialog.js';
import { Actions } from './actions.js';
import { listenToPage } from './events.js';
import { conditionsOf, filterRow } from './filter-row.js';
import { emptyNotice, gridBar } from './grid-bar.js';
import type { GridOptions, PinnedRow } from './options.js';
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
    const [host, teardown] = [element as HTMLElement, this.#teardown];
    const source = (this.source = 'moveTo' in data ? data : new BindingSource(data));
    const filters = options.filters ? filterRow<T>(() => sheet.columns) : undefined;
    const sheet: Sheet<T> = (this.#sheet = new Sheet(host, source, options, localeOf(host), [
      ...(options.pinned ?? []),
      ...(filters ? [filters] : []),
    ]));
    const { scroller } = sheet.viewport;
    const actions = (this.#actions = new Actions(sheet));
    if (source !== data) teardown.add(() => source.dispose());
    source.resolveConflict ??= (clashes) => askAboutClashes(host, clashes, () => undefined);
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
    this.#followSource(filters);
    listenToPage(actions, frame, teardown);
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

  #followSource(filters: PinnedRow | undefined): void {
    const [sheet, teardown, { source }] = [this.#sheet, this.#teardown, this];
    let order: unknown = source.sort;
    teardown.add(
      watch(() => {
        const { position, current, sort } = source;
        untracked(() => {
          const isResorted = order !== (order = sort);
          const isInHead = sheet.active.row < 0 && sheet.viewport.scroller.matches(':focus-within');
          if (sheet.held && source.indexOf(sheet.held) < 0) this.#actions.editing.cancel();
          if (!isInHead && !sheet.held) sheet.active.row = Math.max(position, 0);
          if (isResorted) sheet.viewport.scrollTo(0);
          else if (current !== this.#actions.visited) sheet.viewport.revealRow(Math.max(position, 0));
          if (current) this.#actions.visit(current);
          sheet.draw();
        });
      }),
    );
    let query = '{"search":"","where":{}}';
    teardown.add(
      watch(() => {
        const wanted = {
          search: this.#actions.state.search,
          where: filters ? conditionsOf(filters, sheet.columns) : {},
        };
        if (query !== (query = JSON.stringify(wanted)))
          untracked(() => void source.filter(wanted as Query<T>).then(() => this.scrollToRow(0)));
      }),
    );
    const mayLeave = () => this.#actions.editing.commit();
    source.guards.add(mayLeave);
    teardown.add(() => source.guards.delete(mayLeave));
  }
}
