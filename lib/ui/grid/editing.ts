import { write } from '../../model/observe/observe.js';
import { settle } from '../../model/observe/watch.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { same } from '../../store/snapshot.js';
import { issueFromError } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import { controlKindOf } from '../control-markup.js';
import { CellEditor, containerOf } from './cell-editor.js';
import type { Column } from './column.js';
import type { Sheet } from './sheet.js';

const MOST_UNDONE = 200;

/** A cell with the value that it had before a change. */
interface CellChange<T extends object> {
  record: T;
  column: Column<T>;
  before: unknown;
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

  constructor(readonly sheet: Sheet<T>) {}

  get isOpen(): boolean {
    return !!this.#open;
  }

  mayEdit(column: Column<T>, record?: T): boolean {
    return !this.sheet.options.readOnly && !column.isReadOnly(record);
  }

  /** Opens the active cell's editor. With `selectsText`, what is typed next takes the place of its text. */
  begin({ selectsText = false } = {}): boolean {
    const { sheet } = this;
    const { source, active } = sheet;
    const column = sheet.columns[active.column];
    const isFresh = active.row === source.count;
    let record = source.at(active.row);
    if (this.#open || !column || active.row < 0 || (!record && !isFresh) || !this.mayEdit(column, record))
      return false;
    record ??= source.add();
    sheet.anchor = undefined;
    sheet.viewport.revealRow(active.row);
    sheet.draw();
    const cell = sheet.cellAt(active)!;
    const before = column.valueOf(record);
    const { editor: wanted } = column.options;
    // A one-line input would drop the line ends of a text that has some.
    const usual = `${before}`.includes('\n') ? 'textarea' : controlKindOf(column.fieldOf(record));
    const editor = new CellEditor(
      cell,
      column,
      column.fieldOf(record),
      containerOf(column, record),
      column.label,
      (typeof wanted === 'function' ? wanted(record) : wanted) ?? usual,
    );
    cell.dataset.editing = 'true';
    sheet.editedRecord = record;
    this.#open = { editor, cell, record, column, before, isFresh };
    const { element } = editor.bound.control;
    element.focus({ preventScroll: true });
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

  /** Sets many cells as one step. Nothing changes unless all of them can. Returns what is wrong. */
  fill(top: number, left: number, texts: string[][]): string | undefined {
    const { source, columns, canAdd } = this.sheet;
    const cells: { row: number; column: Column<T>; value: unknown }[] = [];
    for (const [down, rowTexts] of texts.entries()) {
      const row = top + down;
      const record = row < source.count ? source.at(row) : undefined;
      if ((!record && (row < source.count || !canAdd)) || left + rowTexts.length > columns.length)
        return say('noRoom', 'That does not fit here. Nothing was changed.');
      for (const [across, text] of rowTexts.entries()) {
        const column = columns[left + across]!;
        try {
          // A cell that reads the same keeps its value, with whatever the text leaves out.
          if (this.mayEdit(column, record) && (!record || text !== column.textOf(record)))
            cells.push({ row, column, value: column.parse(text, record) });
        } catch (error) {
          const { message } = issueFromError({ path: column.path, label: column.label }, error);
          return say('notPasted', 'Row {row}: {0} Nothing was changed.', { row: row + 1, 0: message });
        }
      }
    }
    const added: T[] = [];
    const changes: CellChange<T>[] = [];
    try {
      for (const { row, column, value } of cells) {
        while (row >= source.count) added.push(source.add());
        const record = source.at(row)!;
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
    for (const record of new Set(changes.map((change) => change.record)))
      void this.sheet.source.validate(record);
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
    if (cell.contains(cell.ownerDocument.activeElement)) cell.focus({ preventScroll: true });
    editor.dispose();
    delete cell.dataset.editing;
    sheet.rowAt(row)?.update?.();
    if (removesRecord) sheet.source.remove(record);
    settle();
    sheet.active.row = row;
  }
}
