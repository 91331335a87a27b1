import { observe } from '../../model/observe/observe.js';
import type { Path } from '../../model/paths.js';
import { settle } from '../../model/observe/watch.js';
import { scalarsOf } from '../../store/query.js';
import { say } from '../../validation/messages.js';
import { pasteCells } from './clipboard.js';
import type { Clipped } from './column-transfer.js';
import { Editing } from './editing.js';
import type { Place } from './selection.js';
import type { Sheet } from './sheet.js';

/** What keys, the pointer and the buttons can do in a grid. */
export class Actions<T extends object> {
  readonly editing: Editing<T>;
  /** What is in the search box, and why the last action was refused. */
  readonly state = observe({ search: '', problem: undefined as string | undefined });
  /** The record of the active row. In row mode it is saved on being left. */
  visited: T | undefined;

  constructor(readonly sheet: Sheet<T>) {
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
    viewport.revealColumn(columns[column]!);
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

  /** Ascending, then descending, then the list's own order. */
  sort(at: number): void {
    const { source, columns } = this.sheet;
    const { path } = columns[at]!;
    // A store can sort only by what it stores.
    const canSort = !source.store || scalarsOf(source.model).some(([stored]) => stored === path);
    if (!this.editing.commit() || !canSort) return;
    const direction = source.sort?.path === path ? source.sort.direction : undefined;
    if (direction === 'desc') void source.sortBy();
    else void source.sortBy(path as Path<T>, direction ? 'desc' : 'asc');
  }

  async paste(cells: Clipped[][]): Promise<void> {
    if (!this.sheet.options.readOnly) this.state.problem = await pasteCells(this.editing, cells);
  }

  async deleteRows(): Promise<void> {
    const { sheet, editing } = this;
    const { source, selection, viewport } = sheet;
    const { readOnly, canDelete = true, save } = sheet.options;
    const selected = () => selection.rows.filter((row) => row >= 0 && row < source.count);
    if (readOnly || !canDelete || !selected().length) return;
    // A grid that saves by row deletes at once, so it asks first.
    const isFinal = save === 'row' && source.store;
    const question = say('confirmDeleteRows', 'Delete the selected records ({0})?', [selected().length]);
    if (isFinal && !viewport.scroller.ownerDocument.defaultView!.confirm(question)) return;
    editing.cancel();
    const records = await sheet.recordsIn(selected);
    selection.reachFrom(undefined);
    editing.remove(records);
    if (!isFinal) return;
    editing.forget();
    for (const record of records) await source.save(record);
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

  #isEdited(record: T): boolean {
    return this.sheet.source.isChanged(record) || this.sheet.source.isNew(record);
  }
}
