import { observe } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import type { BindingSource } from '../../records/source/binding-source.js';
import { rowsBehind } from '../../records/source/rows.js';
import type { Column } from './column.js';
import { ColumnSet } from './columns/column-set.js';
import { HeaderRow } from './header-row.js';
import type { GridOptions, PinnedRow } from './options.js';
import { PinnedRowView } from './pinned-row.js';
import { RecordRow } from './record-row.js';
import { arrangeChildren, focusedNear, mark, type RowView } from './row-view.js';
import { Selection, type Place } from './selection.js';
import { TotalsRow } from './totals-row.js';
import { Viewport } from './viewport.js';

/** Columns this many pixels out of view are drawn too. */
const OVERSCAN = 100;

/** What a grid draws: the rows and columns that are in view, the active cell, and the selected range. */
export class Sheet<T extends object> {
  readonly viewport: Viewport;
  readonly active: Place = observe({ row: 0, column: 0 });
  readonly selection: Selection<T>;
  /** The record that is being edited. The active cell goes wherever that goes. */
  editedRecord: T | undefined;
  readonly columnSet: ColumnSet<T>;
  readonly #heads: RowView<T>[];
  #footer: TotalsRow<T> | undefined;
  #rows = new Map<unknown, RecordRow<T>>();
  #shownColumns: Column<T>[] = [];
  #needsLayout = true;
  readonly #watcher = new Watcher(() => this.#draw());

  constructor(
    host: HTMLElement,
    readonly source: BindingSource<T>,
    readonly options: GridOptions<T>,
    readonly locale: string | undefined,
    pinned: PinnedRow[],
  ) {
    const rowHeight = options.rowHeight ?? 32;
    this.viewport = new Viewport(host, rowHeight);
    this.selection = new Selection(source, this.active);
    this.columnSet = new ColumnSet(host, options, locale);
    this.#heads = [
      new HeaderRow(host, rowHeight, source, (column, width) => this.columnSet.resize(column, width)),
      ...pinned.map((row) => new PinnedRowView<T>(host, rowHeight, row)),
    ];
    this.#heads.forEach((row, at) => {
      row.index = at - this.#heads.length;
      row.element.ariaRowIndex = `${at + 1}`;
      this.viewport.head.append(row.element);
    });
  }

  /** The columns that are not hidden, in their order. */
  get columns(): Column<T>[] {
    return this.columnSet.shown;
  }

  get firstRow(): number {
    return -this.#heads.length;
  }

  get canAdd(): boolean {
    const { readOnly, canAdd = true } = this.options;
    return canAdd && !readOnly && this.source.canAdd && this.columns.some((column) => this.mayEdit(column));
  }

  /** The records, and the row for a new one. */
  get rowCount(): number {
    return this.source.count + (this.canAdd ? 1 : 0);
  }

  mayEdit(column: Column<T>, record?: T): boolean {
    return !this.options.readOnly && !column.isReadOnly(record) && this.source.mayEdit(record, column.path);
  }

  /** The records in some rows, once they have been fetched. Those at hand are taken at once, before anything can move them. */
  async recordsIn(rows: () => number[]): Promise<T[]> {
    const { source } = this;
    const atHand = () => rows().flatMap((row) => source.at(row) ?? []);
    const first = atHand();
    if (first.length === rows().length) return first;
    await source.load(rows()[0]!, rows().at(-1)!);
    return atHand();
  }

  /** The records of a source that is not a store's, without observing them. */
  listedRecords(): T[] {
    return rowsBehind.get(this.source)!.all!() as T[];
  }

  rowAt(index: number): RowView<T> | undefined {
    return this.#allRows.find((row) => row.index === index);
  }

  cellAt({ row, column }: Place): HTMLElement | undefined {
    return this.rowAt(row)?.cells.get(this.columns[column]!);
  }

  placeOf(target: EventTarget | null): Place | undefined {
    const cell = (target as Element | null)?.closest?.('.formbinding-cell,.formbinding-gutter');
    const row = this.#allRows.find(({ element }) => element === cell?.parentNode);
    const place = cell?.getAttribute('aria-colindex');
    if (!row || (!place && row.index < 0)) return undefined;
    return { row: row.index, column: place ? +place - 1 : this.active.column };
  }

  /** Measures the grid and places its columns again first. */
  layOutAndDraw(): void {
    this.#needsLayout = true;
    this.draw();
  }

  draw(): void {
    this.#watcher.run();
  }

  dispose(): void {
    this.#watcher.stop();
    this.#footer?.dispose();
    for (const row of this.#allRows) row.dispose();
  }

  get #allRows(): RowView<T>[] {
    return [...this.#heads, ...this.#rows.values()];
  }

  #layOut(): void {
    const { source, options, viewport, columnSet, active } = this;
    const hasChanged = columnSet.follow(source.model, options.lookup ?? source.lookup);
    if (!hasChanged && !this.#needsLayout) return;
    this.#needsLayout = false;
    const activeColumn = this.columns[active.column];
    untracked(() => this.#placeFooter());
    viewport.measure(this.#heads.length + (this.#footer ? 1 : 0));
    columnSet.place(viewport.width);
    const place = this.columns.indexOf(activeColumn!);
    if (place !== active.column) this.selection.reachFrom(undefined);
    active.column = place < 0 ? Math.max(Math.min(active.column, this.columns.length - 1), 0) : place;
    this.#shownColumns = [];
  }

  #placeFooter(): void {
    const { viewport, source, columnSet } = this;
    const { layout, all } = columnSet;
    viewport.foot.hidden = !layout.shown(all).some((column) => layout.totalOf(column));
    if (viewport.foot.hidden) {
      this.#footer?.dispose();
      this.#footer = undefined;
    } else if (!this.#footer) {
      this.#footer = new TotalsRow(viewport.foot, viewport.rowHeight, source, columnSet);
      viewport.foot.append(this.#footer.element);
    }
  }

  #draw(): void {
    const { source, viewport, active } = this;
    const { scroller } = viewport;
    const hadFocus = scroller.contains(focusedNear(scroller));
    viewport.followScroll();
    const { left } = viewport;
    this.#layOut();
    const { columns, rowCount } = this;
    viewport.resize(rowCount, this.columnSet.width);
    const lastIndex = rowCount + this.#heads.length + (this.#footer ? 1 : 0);
    mark(scroller, 'aria-rowcount', lastIndex);
    if (this.#footer) mark(this.#footer.element, 'aria-rowindex', lastIndex);
    mark(scroller, 'aria-colcount', columns.length);
    if (this.editedRecord && source.at(active.row) !== this.editedRecord)
      active.row = Math.max(source.indexOf(this.editedRecord), 0);
    if (active.row >= rowCount) active.row = rowCount - 1;

    this.#chooseColumns(left);
    const gone = this.#placeRows(this.#rowIndexes(rowCount));
    untracked(() => {
      for (const row of gone) row.dispose();
      for (const row of this.#allRows) row.show(this.#shownColumns, columns);
      this.#footer?.show(this.#shownColumns, columns);
      arrangeChildren(
        viewport.body,
        [...this.#rows.values()].map(({ element }) => element),
      );
      this.#markSelection();
      const focused = focusedNear(scroller);
      if (hadFocus && (!scroller.contains(focused) || focused!.matches('.formbinding-cell')))
        this.cellAt(active)?.focus({ preventScroll: true });
    });
  }

  /** The active cell's column and row are drawn wherever they are, so that it keeps the focus, and its editor. */
  #chooseColumns(scrollLeft: number): void {
    const start = scrollLeft - OVERSCAN;
    const end = scrollLeft + this.viewport.width + OVERSCAN;
    const shown = this.columns.filter(
      ({ left, width, isFrozen }, at) =>
        isFrozen || at === this.active.column || (left + width > start && left < end),
    );
    const isSame =
      shown.length === this.#shownColumns.length &&
      shown.every((column, at) => column === this.#shownColumns[at]);
    if (!isSame) this.#shownColumns = shown;
  }

  #rowIndexes(rowCount: number): number[] {
    const { first, end } = this.viewport.rowsInView(rowCount);
    const indexes = Array.from({ length: Math.max(end - first, 0) }, (_, at) => first + at);
    const { row } = this.active;
    if (row < 0 || indexes.includes(row)) return indexes;
    return row < first ? [row, ...indexes] : [...indexes, row];
  }

  /** A record keeps its row's element as it moves. Returns the rows that are no longer needed. */
  #placeRows(indexes: number[]): Iterable<RecordRow<T>> {
    const { source, viewport } = this;
    const unused = this.#rows;
    this.#rows = new Map();
    for (const index of indexes) {
      const content = source.at(index) ?? (index === source.count ? 'blank' : 'loading');
      // Rows that are loading, and a record that is in the list twice, are told apart by their places.
      const key = content === 'loading' || this.#rows.has(content) ? index : content;
      let row = unused.get(key);
      if (row?.content === content) unused.delete(key);
      else row = new RecordRow(viewport.scroller, viewport.rowHeight, source, content);
      row.index = index;
      row.element.style.top = `${viewport.offsetOf(index)}px`;
      mark(row.element, 'aria-rowindex', index + this.#heads.length + 1);
      mark(row.element, 'aria-current', index === source.position);
      this.#rows.set(key, row);
    }
    return unused.values();
  }

  #markSelection(): void {
    const activeCell = this.cellAt(this.active);
    const places = new Map(this.columns.map((column, at) => [column, at]));
    for (const row of this.#allRows) {
      for (const [column, cell] of row.cells) {
        mark(cell, 'aria-selected', this.selection.marks({ row: row.index, column: places.get(column)! }));
        const record = cell === activeCell && row.index >= 0 ? this.source.at(row.index) : undefined;
        const takesText =
          cell === activeCell && row.index >= 0 && !cell.dataset.editing && this.mayEdit(column, record);
        // An input method starts only in what is editable. A phone's keyboard is kept away until there is an editor.
        mark(cell, 'contenteditable', takesText && !column.options.template);
        mark(cell, 'inputmode', takesText && 'none');
        const tabIndex = cell === activeCell ? 0 : -1;
        if (cell.tabIndex !== tabIndex) cell.tabIndex = tabIndex;
      }
    }
  }
}
