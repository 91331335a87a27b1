import { Container } from '../../binding/matching/container.js';
import type { Field } from '../../model/field.js';
import { CellEditor, containerOf } from './cell-editor.js';
import type { Column } from './column.js';
import type { PinnedRow } from './options.js';
import { RowView } from './row-view.js';

/** A row above the data, with an editor in every cell. */
export class PinnedRowView<T extends object> extends RowView<T> {
  readonly #editors = new Map<Column<T>, CellEditor>();

  constructor(
    near: Element,
    height: number,
    readonly options: PinnedRow,
  ) {
    super(near, height);
    this.element.classList.add('formbinding-pinned');
  }

  protected override fill(column: Column<T>, cell: HTMLElement): void {
    const { record, label, cell: own } = this.options;
    const changes = own?.(column.path);
    if (changes === false) return;
    // A cell with a type of its own holds something about the column, not a value of it, under the whole path.
    const field: Field = changes?.type
      ? { name: column.path, rules: [], ...changes }
      : { ...column.field, ...changes };
    const container = changes?.type ? Container.of(record) : containerOf(column, record);
    const editor = new CellEditor(
      cell,
      column,
      field,
      container,
      label ? `${label}: ${column.label}` : column.label,
    );
    const { element } = editor.bound.control;
    element.tabIndex = -1;
    if (label && element.localName === 'input') element.placeholder = label;
    cell.onchange = () => editor.check();
    this.#editors.set(column, editor);
  }

  protected override release(column: Column<T>): void {
    this.#editors.get(column)?.dispose();
    this.#editors.delete(column);
  }
}
