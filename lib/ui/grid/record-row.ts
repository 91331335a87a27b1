import { deeply, observe } from '../../model/observe/observe.js';
import { isWithin } from '../../model/paths.js';
import { Watcher } from '../../model/observe/watch.js';
import type { BindingSource } from '../../records/source/binding-source.js';
import { say } from '../../validation/messages.js';
import type { Column } from './column.js';
import { liveMarkAt } from './live-cell.js';
import { mark, RowView } from './row-view.js';

/** A record's row. It follows the record for as long as it is in view. */
export class RecordRow<T extends object> extends RowView<T> {
  readonly #watcher = new Watcher(() => this.#draw());

  constructor(
    near: Element,
    height: number,
    readonly source: BindingSource<T>,
    /** A record, or which kind of row without one: that for a new record, or one that is being fetched. */
    readonly content: T | 'blank' | 'loading',
  ) {
    super(near, height);
    this.element.style.position = 'absolute';
    if (typeof content === 'string') this.element.dataset.state = content;
  }

  override update(): void {
    this.#watcher.run();
  }

  override dispose(): void {
    this.#watcher.stop();
    super.dispose();
  }

  #draw(): void {
    if (typeof this.content === 'string') this.#drawPlaceholder();
    else this.#drawRecord(this.content);
  }

  #drawPlaceholder(): void {
    const firstEditable = [...this.cells.keys()]
      .sort((a, b) => a.left - b.left)
      .find((column) => !column.isReadOnly());
    for (const [column, cell] of this.cells) {
      cell.textContent =
        this.content === 'blank' && column === firstEditable ? say('newRow', 'New record…') : '';
    }
  }

  #drawRecord(record: T): void {
    const { source } = this;
    const issues = source.issuesOf(record);
    const isChanged = source.isChanged(record);
    mark(
      this.element,
      'data-state',
      issues.length ? 'invalid' : (isChanged || source.isNew(record)) && 'dirty',
    );
    for (const [column, cell] of this.cells) {
      const issue = issues.find(({ path }) => isWithin(path, column.path));
      if (!cell.dataset.editing) this.#fill(column, cell, record);
      mark(cell, 'data-dirty', isChanged && source.isChanged(record, column.path));
      mark(cell, 'aria-invalid', !!issue);
      const live = liveMarkAt(column, record);
      mark(cell, 'data-formbinding-live', live.kind);
      mark(cell, 'title', issue?.message ?? live.text);
      mark(cell, 'aria-readonly', column.isReadOnly(record) || !source.mayEdit(record, column.path));
    }
  }

  #fill(column: Column<T>, cell: HTMLElement, record: T): void {
    const { template } = column.options;
    const text = column.shownTextOf(record);
    const content = (template && deeply(() => template(observe(record), text))) ?? text;
    if (typeof content !== 'string') cell.replaceChildren(content);
    else if (cell.textContent !== content || cell.firstElementChild) cell.textContent = content;
  }
}
