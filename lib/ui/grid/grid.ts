import { localeOf, Teardown } from '../../binding/dom.js';
import { observe } from '../../model/observe.js';
import type { Path } from '../../model/paths.js';
import { settle, untracked, watch } from '../../model/watch.js';
import { BindingSource } from '../../records/binding-source.js';
import type { List } from '../../records/list-rows.js';
import { scalarsOf } from '../../store/query.js';
import type { Query, Store } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import { askAboutClashes } from '../conflict-dialog.js';
import { copyRange, pasteRange } from './clipboard.js';
import { Editing } from './editing.js';
import { conditionsOf, filterRow } from './filter-row.js';
import { emptyNotice, gridBar, type BarState } from './grid-bar.js';
import { handleKey } from './keyboard.js';
import type { GridOptions, PinnedRow } from './options.js';
import { Sheet, type Place } from './sheet.js';

/**
 * An editable table of a source's records. It draws only what is in view.
 * @example
 * new Grid(document.querySelector('#orders'), customers.detail('orders'));
 */
export class Grid<T extends object = Record<string, unknown>> {
  readonly source: BindingSource<T>;
  readonly #sheet: Sheet<T>;
  readonly #editing: Editing<T>;
  readonly #teardown = new Teardown();
  readonly #state: BarState = observe({ search: '', problem: undefined });
  /** The record of the active row. In row mode it is saved on being left. */
  #visited: T | undefined;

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
    this.#editing = new Editing(sheet);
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
    if (options.toolbar !== false) frame.append(gridBar(frame, sheet, this.#state, this.#commands, teardown));
    host.append(frame);
    teardown.add(() => frame.remove());
    teardown.add(() => sheet.dispose());
    teardown.add(() => this.#editing.cancel());
    sheet.draw();
    this.#followSource(filters);
    this.#listen(frame);
  }

  /** Saves every change, after what is in an open editor. Resolves to whether all is stored. */
  async save(): Promise<boolean> {
    if (!this.#editing.commit()) return false;
    const { source } = this;
    const isSaved = await source.save();
    if (isSaved) this.#editing.forget();
    else if (!source.error && !(source.current && source.issuesOf(source.current).length))
      await source.findInvalid();
    return isSaved;
  }

  /** Takes back the last edit, paste or removal. Returns whether there was one. */
  undo(): boolean {
    this.#editing.cancel();
    return this.#editing.undo();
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

  readonly #commands = {
    move: (place: Place, extendsRange?: boolean) => void this.#move(place, extendsRange),
    sort: (at: number) => {
      const { source } = this;
      const { path } = this.#sheet.columns[at]!;
      // A store can sort only by what it stores.
      if (
        !this.#editing.commit() ||
        (source.store && !scalarsOf(source.model).some(([stored]) => stored === path))
      )
        return;
      const direction = source.sort?.path === path ? source.sort.direction : undefined;
      void (direction === 'desc'
        ? source.sortBy()
        : source.sortBy(path as Path<T>, direction ? 'desc' : 'asc'));
    },
    clear: () => this.#paste(''),
    deleteRows: () => void this.#deleteRows(),
    discardRow: () => {
      const { source } = this;
      const record = source.at(this.#sheet.active.row);
      const isEdited = !!record && (source.isChanged(record) || source.isNew(record));
      if (isEdited) source.discard(record);
      return isEdited;
    },
    discard: () => {
      this.#editing.cancel();
      this.#editing.forget();
      this.source.discard();
    },
    // Without a store of its own, the key is left to the form around the grid.
    save: () => !!this.source.store && !!this.save(),
  };

  #followSource(filters: PinnedRow | undefined): void {
    const [sheet, teardown, { source }] = [this.#sheet, this.#teardown, this];
    let order: unknown = source.sort;
    teardown.add(
      watch(() => {
        const { position, current, sort } = source;
        untracked(() => {
          const isResorted = order !== (order = sort);
          const isInHead = sheet.active.row < 0 && sheet.viewport.scroller.matches(':focus-within');
          if (sheet.held && source.indexOf(sheet.held) < 0) this.#editing.cancel();
          if (!isInHead && !sheet.held) sheet.active.row = Math.max(position, 0);
          if (isResorted) sheet.viewport.scrollTo(0);
          else if (current !== this.#visited) sheet.viewport.revealRow(Math.max(position, 0));
          if (current) this.#visit(current);
          sheet.draw();
        });
      }),
    );
    let query = '{"search":"","where":{}}';
    teardown.add(
      watch(() => {
        const wanted = {
          search: this.#state.search,
          where: filters ? conditionsOf(filters, sheet.columns) : {},
        };
        if (query !== (query = JSON.stringify(wanted)))
          untracked(() => void source.filter(wanted as Query<T>).then(() => this.scrollToRow(0)));
      }),
    );
    const mayLeave = () => this.#editing.commit();
    source.guards.add(mayLeave);
    teardown.add(() => source.guards.delete(mayLeave));
  }

  #listen(frame: HTMLElement): void {
    const [sheet, editing, teardown, page] = [
      this.#sheet,
      this.#editing,
      this.#teardown,
      frame.ownerDocument,
    ];
    const { scroller } = sheet.viewport;
    const view = page.defaultView!;
    const resizing = new view.ResizeObserver(() => sheet.draw(true));
    resizing.observe(scroller);
    teardown.add(() => resizing.disconnect());
    teardown.listen(scroller, 'scroll', () => sheet.draw(), false);
    teardown.listen(
      scroller,
      'keydown',
      (event: KeyboardEvent) => void (handleKey(event, editing, this.#commands) && event.preventDefault()),
      false,
    );
    teardown.listen(scroller, 'mousedown mouseover', (event: MouseEvent) => {
      const place = sheet.placeOf(event.target);
      const isDrag = event.type === 'mouseover';
      if (
        !place ||
        (event.target as Element).closest('[data-editing],a,button,input,select,textarea') ||
        (isDrag && (event.buttons !== 1 || place.row < 0 || !sheet.cellAt(sheet.active)?.matches(':focus')))
      )
        return;
      event.preventDefault();
      void this.#move(place, isDrag || event.shiftKey);
    });
    teardown.listen(
      scroller,
      'click dblclick',
      (event) => {
        const place = sheet.placeOf(event.target);
        if (event.type === 'click' && place?.row === sheet.firstRow) this.#commands.sort(place.column);
        else if (event.type === 'dblclick' && place?.row === sheet.active.row) editing.begin();
      },
      false,
    );
    teardown.listen(scroller, 'focusin', (event) => {
      const place = sheet.placeOf(event.target);
      if (place && place.row < 0 && editing.commit()) Object.assign(sheet.active, place);
    });
    teardown.listen(frame, 'focusout', (event: FocusEvent) => {
      // The window may have lost the focus, or the element may only be about to be replaced.
      const { target } = event;
      setTimeout(() => {
        const isInside = (area: Element | null) => !!area?.contains(page.activeElement);
        if (
          !isInside((target as Element).closest('[data-editing]')) &&
          !isInside(scroller) &&
          editing.commit() &&
          !isInside(frame)
        )
          this.#visit(undefined);
      });
    });
    teardown.listen(page, 'copy paste', (event: ClipboardEvent) => {
      if (page.activeElement !== sheet.cellAt(sheet.active) || sheet.active.row < 0) return;
      event.preventDefault();
      if (event.type === 'paste')
        return void (
          event.clipboardData!.types.includes('text/plain') &&
          this.#paste(event.clipboardData!.getData('text/plain'))
        );
      const result = copyRange(sheet);
      if ('text' in result) event.clipboardData!.setData('text/plain', result.text);
      else this.#state.problem = result.problem;
    });
    teardown.listen(
      page,
      'formbinding:saving',
      (event) => void ((event.target as Node).contains(frame) && !editing.commit() && event.preventDefault()),
    );
    teardown.listen(
      view,
      'beforeunload',
      (event) =>
        void (this.source.store && (!editing.commit() || this.source.isDirty) && event.preventDefault()),
    );
  }

  async #move({ row, column }: Place, extendsRange?: boolean): Promise<void> {
    const [sheet, { source }] = [this.#sheet, this];
    if (!this.#editing.commit()) return;
    const place = {
      row: Math.min(Math.max(row, extendsRange ? 0 : sheet.firstRow), sheet.rowCount - 1),
      column: Math.min(Math.max(column, 0), sheet.columns.length - 1),
    };
    const anchor = extendsRange && sheet.active.row >= 0 ? (sheet.anchor ?? { ...sheet.active }) : undefined;
    const isRecord = place.row >= 0 && place.row < source.count;
    const moving = isRecord && source.moveTo(place.row);
    // A form that follows the source may want to save first, or refuse.
    if (isRecord && source.position !== place.row && !(await moving)) return;
    settle();
    if (place.row === source.count) this.#visit(undefined);
    this.#state.problem = undefined;
    Object.assign(sheet.active, place, isRecord && { row: source.position });
    sheet.anchor = anchor;
    if (place.row >= 0) sheet.viewport.revealRow(place.row);
    sheet.viewport.revealColumn(sheet.columns[place.column]!);
    sheet.draw();
    sheet.cellAt(sheet.active)?.focus({ preventScroll: true });
  }

  #visit(record: T | undefined): void {
    const [left, { source }] = [this.#visited, this];
    this.#visited = record;
    if (
      left &&
      left !== record &&
      this.#sheet.options.save === 'row' &&
      source.indexOf(left) >= 0 &&
      (source.isChanged(left) || source.isNew(left))
    )
      void source.save(left);
  }

  #paste(text: string): void {
    if (!this.#sheet.options.readOnly)
      void pasteRange(this.#editing, text).then((problem) => (this.#state.problem = problem));
  }

  async #deleteRows(): Promise<void> {
    const [sheet, { source }] = [this.#sheet, this];
    const { readOnly, canDelete = true, save } = sheet.options;
    const [top, bottom] = [sheet.range.top, Math.min(sheet.range.bottom, source.count - 1)];
    if (readOnly || !canDelete || top < 0 || bottom < top) return;
    // By row there is no later Save to think it over.
    const isFinal = save === 'row' && source.store;
    if (
      isFinal &&
      !sheet.viewport.scroller.ownerDocument.defaultView!.confirm(
        say('confirmDeleteRows', 'Delete the selected records ({0})?', [bottom - top + 1]),
      )
    )
      return;
    this.#editing.cancel();
    if (source.store) await source.load(top, bottom);
    const records = Array.from({ length: bottom - top + 1 }, (_, at) => source.at(top + at)).filter(
      (record) => !!record,
    );
    sheet.anchor = undefined;
    this.#editing.remove(records);
    if (!isFinal) return;
    this.#editing.forget();
    for (const record of records) await source.save(record);
  }
}
