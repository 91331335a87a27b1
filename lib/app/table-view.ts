import { Teardown } from '../binding/dom.js';
import { untracked, watch } from '../model/observe/watch.js';
import { BindingSource } from '../records/source/binding-source.js';
import { same } from '../store/snapshot.js';
import { Grid } from '../ui/index.js';
import { say } from '../validation/messages.js';
import { datasheetOptions } from './datasheet.js';
import { button, element } from './elements.js';
import { hrefOf, type Place } from './place.js';
import { printList } from './print.js';
import { PaneKeeper } from './record/pane-keeper.js';
import { tableTools } from './table-tools.js';
import type { OpenTable, Row, Tables } from './tables.js';

/** Long enough to tell a click, which opens a record, from the start of a double click, which edits a cell. */
const DOUBLE_CLICK_MS = 250;
/** Below this width a record covers the datasheet. The stylesheet has it too. */
export const NARROW = '(width < 56rem)';

/** What a table's page needs of the application. */
export interface ViewHost {
  header: HTMLElement;
  main: HTMLElement;
  go(href: string): void;
  /** The place has changed. Back skips a step that `isPassing`. */
  moved(step: { isPassing: boolean }): void;
  reopen(): void;
  report(error: unknown): void;
}

/** One table: its datasheet, its buttons, and the record that is open beside it. */
export class TableView {
  readonly grid: Grid<Row>;
  readonly #keeper: PaneKeeper;
  readonly #teardown = new Teardown();

  constructor(
    tables: Tables,
    readonly table: OpenTable,
    { view }: Place,
    host: ViewHost,
  ) {
    const teardown = this.#teardown;
    const list = element('div', { class: 'list' });
    const area = element('div', { class: 'area' }, list);
    const importer = element('section', { class: 'importer', hidden: true });
    host.main.append(importer, area);
    const source = new BindingSource(table.store, { deferred: true, live: true });
    const onOpen = (row: Row) =>
      void this.#keeper.openRow(row).then((isOpen) => isOpen && this.#keeper.pane!.focus());
    this.grid = new Grid(list, source, { ...datasheetOptions(tables, table), filters: true, view, onOpen });
    this.#keeper = new PaneKeeper(tables, table, this.grid, { ...host, area });
    const controls = [
      ...(table.isReadOnly ? [element('span', { class: 'badge' }, say('readOnly', 'Read-only'))] : []),
      this.#searchBox(),
      ...(table.isReadOnly
        ? []
        : [button(say('new', 'New'), () => this.#addNew(), { class: 'formbinding-save' })]),
      ...tableTools(tables, table, this.grid, { ...host, importer, leave: () => this.leave() }),
    ];
    host.header.append(...controls);
    for (const part of [importer, area, ...controls]) teardown.add(() => part.remove());
    for (const part of [source, this.grid, this.#keeper]) teardown.add(() => part.dispose());
    this.#followView(host);
    this.#openOnClick(list, host);
  }

  get place(): Place {
    return { table: this.table.table, view: this.grid.view, record: this.#keeper.pane?.key };
  }

  /** Goes to another place in this table. */
  async show({ view, record }: Place): Promise<void> {
    const keeper = this.#keeper;
    if (hrefOf({ view }) !== hrefOf({ view: this.grid.view })) this.grid.view = view;
    if (!record) await keeper.close();
    else if (await keeper.open(record)) void keeper.markRow();
  }

  /** Saves what is unsaved. Resolves to whether all is stored. */
  async leave(): Promise<boolean> {
    return (await this.grid.save()) && ((await this.#keeper.pane?.leave()) ?? true);
  }

  focus(): void {
    if (this.#keeper.pane) return this.#keeper.pane.focus();
    // A grid that is still waiting for its rows has no cell to take the focus, and the person may go elsewhere meanwhile.
    const { source } = this.grid;
    const focused = document.activeElement;
    let isDone = false;
    const focusWhenShown = () => {
      if (isDone || (source.isLoading && !source.count)) return;
      isDone = true;
      if (document.activeElement === focused) queueMicrotask(() => this.grid.focus());
    };
    this.#teardown.add(watch(focusWhenShown));
  }

  /** Prints the record if the focus is in it, and else the list. */
  async print(): Promise<void> {
    const { pane } = this.#keeper;
    if (pane?.element.contains(document.activeElement)) await pane.print();
    else if (await this.leave()) await printList(this.table, this.grid);
  }

  dispose(): void {
    this.#teardown.run();
  }

  async #addNew(): Promise<void> {
    if (await this.#keeper.open([])) this.focus();
  }

  #searchBox(): HTMLElement {
    const label = say('searchRecords', 'Search');
    const box = element<HTMLInputElement>('input', {
      type: 'search',
      placeholder: label,
      'aria-label': label,
    });
    box.oninput = () => this.grid.search(box.value);
    box.onkeydown = ({ key, isComposing }) => {
      if (isComposing || (key !== 'Enter' && key !== 'ArrowDown')) return true;
      this.grid.focus();
      return false;
    };
    this.#teardown.add(
      watch(() => {
        const { search } = this.grid.view;
        if (box.value !== search) box.value = search;
      }),
    );
    return box;
  }

  #followView(host: ViewHost): void {
    let before = this.grid.view;
    const follow = () => {
      const { view } = this.grid;
      if (same(view, before)) return;
      const isFiltered = same(view.sort, before.sort);
      before = view;
      untracked(() => {
        if (isFiltered) this.#keeper.followNext();
        host.moved({ isPassing: false });
      });
    };
    this.#teardown.add(watch(follow));
  }

  /** Where there is room for both, a click on a row opens its record, until the person closes one. */
  #openOnClick(list: HTMLElement, host: ViewHost): void {
    const keeper = this.#keeper;
    const { source } = this.grid;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const open = () => {
      const { current } = source;
      const isBusy = source.isDirty || list.querySelector('[data-editing],[aria-selected]');
      if (current && !isBusy && !keeper.pane) keeper.openRow(current).catch(host.report);
    };
    this.#teardown.listen(list, 'mousedown keydown', () => clearTimeout(timer));
    this.#teardown.listen(list, 'click', ({ target, detail }: MouseEvent) => {
      const isOnRecord = (target as Element).closest('[aria-current] > .formbinding-cell');
      if (isOnRecord && detail === 1 && !keeper.wasClosed && !matchMedia(NARROW).matches)
        timer = setTimeout(open, DOUBLE_CLICK_MS);
    });
    this.#teardown.add(() => clearTimeout(timer));
  }
}
