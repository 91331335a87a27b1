import { create } from '../../binding/dom.js';
import { say } from '../../validation/messages.js';
import type { Column } from './column.js';

/** Sets an attribute, or removes it, only where that changes anything. */
export function mark(element: Element, name: string, value: unknown): void {
  if (!value) element.removeAttribute(name);
  else if (element.getAttribute(name) !== `${value}`) element.setAttribute(name, `${value}`);
}

/** Puts elements in order within a parent, and moves none that is in order already, so that none loses the focus. */
export function arrangeChildren(parent: Element, children: Element[]): void {
  const focused = focusedNear(parent);
  let next = parent.firstElementChild;
  for (const child of children) {
    // What stands before the focused one is moved, and not that one itself.
    if (child === next || (child.parentNode === parent && child.contains(focused)))
      next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** One row's element, with a cell for each column that is in view. Its kinds say what goes in a cell. */
export abstract class RowView<T extends object> {
  readonly element: HTMLElement;
  readonly cells = new Map<Column<T>, HTMLElement>();
  /** Counted from the first record; the header and pinned rows are below zero. */
  index = 0;
  #shown: Column<T>[] | undefined;
  #gutter: HTMLElement | undefined;

  constructor(
    near: Element,
    height: number,
    readonly cellRole = 'gridcell',
  ) {
    this.element = create(near, 'div', { role: 'row', className: 'formbinding-row' });
    this.element.style.cssText = `position:relative;display:flex;width:100%;height:${height}px`;
  }

  /** `columns` is the same list for as long as the same columns are in view, in the same places. */
  show(columns: Column<T>[], all: Column<T>[]): void {
    if (columns === this.#shown) return;
    this.#shown = columns;
    for (const [column, cell] of this.cells) {
      if (columns.includes(column)) continue;
      this.release?.(column);
      this.cells.delete(column);
      cell.remove();
    }
    const cells = columns.map((column) => {
      let cell = this.cells.get(column);
      if (!cell) {
        cell = this.element.ownerDocument.createElement('div');
        cell.className = column.isNumeric ? 'formbinding-cell formbinding-number' : 'formbinding-cell';
        cell.tabIndex = -1;
        cell.setAttribute('role', this.cellRole);
        this.cells.set(column, cell);
        this.fill?.(column, cell);
      }
      mark(cell, 'aria-colindex', all.indexOf(column) + 1);
      mark(cell, 'data-frozen', column.isFrozen);
      const position = column.isFrozen ? 'position:sticky;flex:none' : 'position:absolute';
      cell.style.cssText = `${position};inset-inline-start:${column.left}px;width:${column.width}px;height:100%`;
      return cell;
    });
    arrangeChildren(this.element, all[0]?.left ? [this.#gutterOf(all[0].left), ...cells] : cells);
    this.update?.();
  }

  /** It is for the pointer alone: the keyboard has Alt+Enter. */
  #gutterOf(width: number): HTMLElement {
    if (this.#gutter) return this.#gutter;
    this.#gutter = create(this.element, 'span', { className: 'formbinding-gutter', ariaHidden: 'true' });
    this.#gutter.style.cssText = `position:sticky;flex:none;inset-inline-start:0;width:${width}px`;
    if (this.index >= 0) this.#gutter.title = `${say('openRecord', 'Open record')} (Alt+Enter)`;
    return this.#gutter;
  }

  /** Called for a new cell. */
  protected fill?(column: Column<T>, cell: HTMLElement): void;
  protected release?(column: Column<T>): void;
  /** Called when the cells have changed. */
  update?(): void;

  dispose(): void {
    for (const column of this.cells.keys()) this.release?.(column);
    this.element.remove();
  }
}

/** What has the focus, as seen from an element. For the page, one in a shadow root is only its host. */
export function focusedNear(element: Element): Element | null {
  return (element.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement ?? null;
}
