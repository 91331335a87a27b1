import { write } from '../../model/observe/observe.js';
import { settle } from '../../model/observe/watch.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { openCells } from '../../records/live/marks.js';
import { same } from '../../store/snapshot.js';
import { issueFromError } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { controlKindFor } from '../control-markup.js';
import { CellEditor, containerOf } from './cell-editor.js';
import { ColumnTransfer, type Clipped } from './column-transfer.js';
import { focusedNear } from './row-view.js';
import type { Column } from './column.js';
import type { Sheet } from './sheet.js';

const MOST_UNDONE = 200;

/** A cell with the value that it had before a change. */
interface CellChange<T extends object> {
  record: T;
  column: Column<T>;
  before: unknown;
}

/** Cells for one record, or with none for a new one. */
interface RowOfCells<T> {
  record: T | undefined;
  cells: Clipped[];
}

interface OpenCell<T extends object> extends CellChange<T> {
  editor: CellEditor;
  cell: HTMLElement;
  /** The record was added for this edit. */
  isFresh: boolean;
}

/** The changes that a person makes in a grid, and the history that undoes them. */
export class Editing<T extends object> {
  #open: OpenCell<T> | undefined;
  readonly #history: (() => void)[] = [];
  /** The records that have been changed since they were last asked for. */
  readonly #touched = new Set<T>();

  constructor(readonly sheet: Sheet<T>) {}

  get isOpen(): boolean {
    return !!this.#open;
  }

  /** Opens the active cell's editor. With `selectsText`, what is typed next takes the place of its text. */
  begin({ selectsText = false } = {}): boolean {
    const { sheet } = this;
    const { source, active } = sheet;
    const column = sheet.columns[active.column];
    const isFresh = active.row === source.count;
    let record = source.at(active.row);
    if (
      this.#open ||
      !column ||
      active.row < 0 ||
      (!record && !isFresh) ||
      !this.sheet.mayEdit(column, record)
    )
      return false;
    record ??= source.add();
    sheet.selection.reachFrom(undefined);
    sheet.viewport.revealRow(active.row);
    sheet.draw();
    const cell = sheet.cellAt(active)!;
    const before = column.valueOf(record);
    const { editor: wanted } = column.options;
    const usual = controlKindFor(column.fieldOf(record), before);
    const editor = new CellEditor(
      cell,
      column,
      column.fieldOf(record),
      containerOf(column, record),
      column.label,
      (typeof wanted === 'function' ? wanted(record) : wanted) ?? usual,
    );
    cell.dataset.editing = 'true';
    cell.removeAttribute('contenteditable');
    sheet.editedRecord = record;
    openCells.set(editor.bound, record);
    this.#open = { editor, cell, record, column, before, isFresh };
    const { element } = editor.bound.control;
    if (editor.bound.visibleElement) editor.bound.focus();
    else element.focus({ preventScroll: true });
    if (selectsText) element.select?.();
    else if (typeof element.selectionStart === 'number')
      element.setSelectionRange(element.value.length, element.value.length);
    return true;
  }

  /** Closes the editor, unless its text does not convert. A value that breaks a rule is kept, and marked. */
  commit(): boolean {
    const open = this.#open;
    if (!open) return true;
    if (open.editor.check()) return false;
    const { record, column, before, isFresh } = open;
    const isChanged = !same(toJsonValue(before), toJsonValue(column.valueOf(record)));
    this.#close({ removesRecord: isFresh && !isChanged });
    if (isChanged) this.#remember([{ record, column, before }], isFresh ? [record] : []);
    return true;
  }

  cancel(): void {
    const open = this.#open;
    if (!open) return;
    if (open.column.valueOf(open.record) !== open.before) this.#set(open.record, open.column, open.before);
    this.#close({ removesRecord: open.isFresh });
  }

  /** Sets many cells as one step, from a column on. Nothing changes unless all of them can. Returns what is wrong. */
  fill(left: number, rows: RowOfCells<T>[]): string | undefined {
    const { source, columns, canAdd } = this.sheet;
    const values: { row: RowOfCells<T>; column: Column<T>; value: unknown }[] = [];
    for (const [down, row] of rows.entries()) {
      const { record, cells } = row;
      if ((!record && !canAdd) || left + cells.length > columns.length)
        return say('noRoom', 'That does not fit here. Nothing was changed.');
      for (const [across, cell] of cells.entries()) {
        const column = columns[left + across]!;
        const transfer = new ColumnTransfer(column);
        try {
          if (this.sheet.mayEdit(column, record) && !transfer.holds(cell, record))
            values.push({ row, column, value: transfer.parse(cell, record) });
        } catch (error) {
          const { message } = issueFromError({ path: column.path, label: column.label }, error);
          const newRows = rows.slice(0, down).filter((other) => !other.record).length;
          const number = (record ? source.indexOf(record) : source.count + newRows) + 1;
          return say('notPasted', 'Row {row}: {0} Nothing was changed.', { row: number, 0: message });
        }
      }
    }
    const added: T[] = [];
    const changes: CellChange<T>[] = [];
    try {
      for (const { row, column, value } of values) {
        if (!row.record) {
          row.record = source.add();
          added.push(row.record);
        }
        const { record } = row;
        changes.push({ record, column, before: column.valueOf(record) });
        this.#set(record, column, value);
      }
    } catch (error) {
      this.#undo(changes, added);
      return issueFromError({ path: '', label: '' }, error).message;
    }
    if (changes.length) this.#remember(changes, added);
    return undefined;
  }

  remove(records: T[]): void {
    const { source } = this.sheet;
    const restorers = records.map((record) => source.remove(record));
    this.#push(() => restorers.reverse().forEach((restore) => restore()));
  }

  undo(): boolean {
    const step = this.#history.pop();
    step?.();
    return !!step;
  }

  /** Gives the records that have been changed since the last call. `kept` is left for a later one. */
  takeTouched(kept: T | undefined): T[] {
    const records = [...this.#touched].filter((record) => record !== kept);
    for (const record of records) this.#touched.delete(record);
    return records;
  }

  /** Forgets the history, once the changes have been saved or discarded. */
  forget(): void {
    this.#history.length = 0;
  }

  #set(record: T, column: Column<T>, value: unknown): void {
    write(containerOf(column, record).make(), column.steps.at(-1)!, value);
  }

  #undo(changes: CellChange<T>[], added: T[]): void {
    for (const { record, column, before } of changes.toReversed()) this.#set(record, column, before);
    for (const record of added) this.sheet.source.remove(record);
    this.#validate(changes);
  }

  #remember(changes: CellChange<T>[], added: T[]): void {
    this.#push(() => this.#undo(changes, added));
    this.#validate(changes);
  }

  #validate(changes: CellChange<T>[]): void {
    const { source, options } = this.sheet;
    for (const record of new Set(changes.map((change) => change.record))) {
      if (options.save === 'row') this.#touched.add(record);
      void source.validate(record);
    }
  }

  #push(step: () => void): void {
    this.#history.push(step);
    if (this.#history.length > MOST_UNDONE) this.#history.shift();
  }

  #close({ removesRecord }: { removesRecord: boolean }): void {
    const { editor, cell, record } = this.#open!;
    const { sheet } = this;
    const { row } = sheet.active;
    this.#open = undefined;
    sheet.editedRecord = undefined;
    if (cell.contains(focusedNear(cell))) cell.focus({ preventScroll: true });
    openCells.delete(editor.bound);
    editor.dispose();
    delete cell.dataset.editing;
    sheet.rowAt(row)?.update?.();
    if (removesRecord) sheet.source.remove(record);
    settle();
    sheet.active.row = row;
    sheet.draw();
  }
}
