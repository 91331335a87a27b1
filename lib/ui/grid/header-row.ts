import { create } from '../../binding/dom.js';
import { Watcher } from '../../model/observe/watch.js';
import type { BindingSource } from '../../records/source/binding-source.js';
import type { Column } from './column.js';
import { mark, RowView } from './row-view.js';

/** The columns' names, which say how the source is sorted, each with a handle to resize it. */
export class HeaderRow<T extends object> extends RowView<T> {
  readonly #watcher = new Watcher(() => {
    const { sort } = this.source;
    for (const [column, cell] of this.cells)
      mark(
        cell,
        'aria-sort',
        sort &&
          [column.path, `${column.path}.$text`].includes(sort.path) &&
          (sort.direction === 'asc' ? 'ascending' : 'descending'),
      );
  });

  constructor(
    near: Element,
    height: number,
    readonly source: BindingSource<T>,
    readonly resize: (column: Column<T>, width: number) => void,
  ) {
    super(near, height, 'columnheader');
  }

  protected override fill(column: Column<T>, cell: HTMLElement): void {
    const handle = create(cell, 'span', { className: 'formbinding-resize' });
    handle.onclick = (event) => event.stopPropagation();
    handle.onpointerdown = (down) => {
      const { width } = column;
      const sign = cell.matches(':dir(rtl)') ? -1 : 1;
      down.preventDefault();
      handle.setPointerCapture(down.pointerId);
      handle.onpointermove = (move) => this.resize(column, width + sign * (move.clientX - down.clientX));
      handle.onlostpointercapture = () => {
        handle.onpointermove = null;
      };
    };
    cell.append(
      create(cell, 'span', { className: 'formbinding-label', title: column.label }, column.label),
      handle,
    );
  }

  override update(): void {
    this.#watcher.run();
  }

  override dispose(): void {
    this.#watcher.stop();
    super.dispose();
  }
}
