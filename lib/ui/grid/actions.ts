import { observe } from '../../model/observe/observe.js';
import { settle } from '../../model/observe/watch.js';
import { say } from '../../validation/messages.js';
import { askForChange } from './change-dialog.js';
import { MOST_ROWS, pasteCells } from './clipboard.js';
import type { Clipped } from './column-transfer.js';
import { Editing } from './editing.js';
import type { GridQuery } from './query/grid-query.js';
import type { Place } from './selection.js';
import type { Sheet } from './sheet.js';

/** Asking about more would fetch a long selection's records. */
const ROWS_ASKED_ABOUT = 50;

/** What keys, the pointer and the buttons can do in a grid. */
export class Actions<T extends object> {
  readonly editing: Editing<T>;
  /** Why the last action was refused. */
  readonly state = observe({ problem: undefined as string | undefined });
  /** The record of the active row. In row mode it is saved on being left. */
  visited: T | undefined;

  constructor(
    readonly sheet: Sheet<T>,
    readonly query: GridQuery<T>,
  ) {
    this.editing = new Editing(sheet);
  }

  /** Makes a cell the active one. With `extendsRange`, the selection reaches there `from` a cell, or from where it began. */
  async move(
    { row, column }: Place,
    { extendsRange = false, from = undefined as Place | undefined } = {},
  ): Promise<void> {
    const { sheet } = this;
    const { source, active, viewport, columns } = sheet;
    if (!this.editing.commit()) return;
    row = Math.min(Math.max(row, extendsRange ? 0 : sheet.firstRow), sheet.rowCount - 1);
    column = Math.min(Math.max(column, 0), columns.length - 1);
    const anchor =
      extendsRange && active.row >= 0 ? (from ?? sheet.selection.anchor ?? { ...active }) : undefined;
    if (row >= 0 && row < source.count) {
      const moving = source.moveTo(row);
      // A form that follows the source may want to save first, or refuse.
      if (source.position !== row && !(await moving)) return;
      row = source.position;
    } else if (row === source.count) this.visit(undefined);
    settle();
    this.state.problem = undefined;
    Object.assign(active, { row, column });
    sheet.selection.reachFrom(anchor);
    if (row >= 0) viewport.revealRow(row);
    viewport.revealColumn(columns[column]!, sheet.columnSet.frozenWidth);
    sheet.draw();
    sheet.cellAt(active)?.focus({ preventScroll: true });
  }

  visit(record: T | undefined): void {
    const { source, options } = this.sheet;
    const previous = this.visited;
    this.visited = record;
    if (!previous || previous === record || options.save !== 'row') return;
    // A paste changes other rows than the active one.
    const left = new Set([previous, ...this.editing.takeTouched(record)]);
    for (const each of left) if (source.indexOf(each) >= 0 && this.#isEdited(each)) void source.save(each);
  }

  sort(at: number): void {
    if (this.editing.commit()) void this.query.turnSort(this.sheet.columns[at]!);
  }

  /** Adds a row to the selected ones, or takes it out. */
  async turnRow(place: Place): Promise<void> {
    const { selection, columns } = this.sheet;
    const before = this.selectedRows;
    await this.move(place);
    const others = before.filter((row) => row !== place.row);
    selection.takeRows(others.length < before.length ? others : [...others, place.row], columns.length);
    this.sheet.draw();
  }

  /** Opens the active row's record. Returns whether there is one, and anything to open it with. */
  open(): boolean {
    const { source, active, options } = this.sheet;
    const record = source.at(active.row);
    if (!record || !options.onOpen || !this.editing.commit()) return false;
    options.onOpen(record);
    return true;
  }

  /** Puts a column in another's place, where the grid lets its columns be arranged. */
  moveColumn(from: number, to: number): void {
    const { columns, columnSet, options } = this.sheet;
    if (options.remember && from !== to && columns[to])
      columnSet.layout.move(columns[from]!, columns[to], columnSet.all);
  }

  get selectedRows(): number[] {
    const { selection, source } = this.sheet;
    return selection.rows.filter((row) => row >= 0 && row < source.count);
  }

  async paste(cells: Clipped[][]): Promise<void> {
    if (!this.sheet.options.readOnly) this.state.problem = await pasteCells(this.editing, cells);
  }

  /** Asks for a column and a value, and gives that to every selected record. */
  async changeRows(): Promise<void> {
    const { sheet, editing } = this;
    const records = editing.commit() ? await this.#selectedRecords() : [];
    const change = records.length ? await askForChange(sheet, records.length) : undefined;
    if (!change) return;
    this.state.problem = editing.fill(
      change.column,
      records.map((record) => ({ record, cells: [change.cell] })),
    );
    if (!this.state.problem && sheet.options.save === 'row') await this.save();
  }

  /** Whether the selection may be deleted, as far as its first records tell. The store decides on the others. */
  get mayDelete(): boolean {
    const { source } = this.sheet;
    const isAllowed = (record?: T) =>
      source.allows('delete', record) || (!!record && !!source.store && source.isNew(record));
    return this.selectedRows.slice(0, ROWS_ASKED_ABOUT).every((row) => isAllowed(source.at(row)));
  }

  async deleteRows(): Promise<void> {
    const { sheet, editing } = this;
    const { source, selection, viewport } = sheet;
    const { readOnly, canDelete = true, save, confirmDelete } = sheet.options;
    const { length } = this.selectedRows;
    if (readOnly || !canDelete || !length) return;
    if (!this.mayDelete) {
      this.state.problem = say('mayNotDelete', 'You are not allowed to delete this.');
      return;
    }
    // A grid that saves by row deletes at once, so it asks first.
    const isFinal = save === 'row' && source.store;
    const question = say('confirmDeleteRows', 'Delete the selected records ({0})?', [length]);
    if (isFinal && !confirmDelete && !viewport.scroller.ownerDocument.defaultView!.confirm(question)) return;
    editing.cancel();
    const records = await this.#selectedRecords();
    if (!records.length || (confirmDelete && !(await confirmDelete(records)))) return;
    const hasOtherEdits = source.isDirty;
    selection.reachFrom(undefined);
    editing.remove(records);
    if (!isFinal) return;
    editing.forget();
    // One save reads the list again once. Where a record is refused, the others still get their turn.
    if (hasOtherEdits || !(await source.save())) for (const record of records) await source.save(record);
  }

  /** Returns whether the active row had anything to discard. */
  discardRow(): boolean {
    const { source, active, options } = this.sheet;
    const record = source.at(active.row);
    const applies = !!record && !options.readOnly && this.#isEdited(record);
    if (!applies) return false;
    this.editing.forget();
    source.discard(record);
    return true;
  }

  discard(): void {
    this.editing.cancel();
    this.editing.forget();
    this.sheet.source.discard();
  }

  async save(): Promise<boolean> {
    const { source } = this.sheet;
    if (!this.editing.commit()) return false;
    const isSaved = await source.save();
    if (isSaved) this.editing.forget();
    else if (!source.error && !(source.current && source.issuesOf(source.current).length))
      await source.findInvalid();
    return isSaved;
  }

  /** None, where there are more than a store's source keeps. */
  async #selectedRecords(): Promise<T[]> {
    if (!this.sheet.source.store || this.selectedRows.length <= MOST_ROWS)
      return this.sheet.recordsIn(() => this.selectedRows);
    this.state.problem = say('tooManyChanged', 'At most {0} rows can be changed at once.', [MOST_ROWS]);
    return [];
  }

  #isEdited(record: T): boolean {
    return this.sheet.source.isChanged(record) || this.sheet.source.isNew(record);
  }
}
