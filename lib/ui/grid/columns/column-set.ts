import type { Model } from '../../../model/field.js';
import { observe } from '../../../model/observe/observe.js';
import { Column, columnOptionsOf } from '../column.js';
import type { GridOptions } from '../options.js';
import { ColumnLayout } from './column-layout.js';

const NARROWEST = 48;
/** The strip before the first column, whose arrows open records. */
const GUTTER = 30;
/** Frozen columns that would take more of the grid's width than this scroll like the rest. */
const MOST_FROZEN = 0.6;

/** A grid's columns: all that it has, and those that show, each in its place. */
export class ColumnSet<T extends object> {
  readonly layout: ColumnLayout<T>;
  shown: Column<T>[] = [];
  /** The width of all that show, and of the part that does not scroll. */
  width = 0;
  frozenWidth = 0;
  readonly #state = observe({ shapes: 0 });
  #all: Column<T>[] = [];
  #fields: unknown;
  #placedRevision = -1;
  /** The widths that flexible columns had when another was resized, so that they don't shift under the pointer. */
  #heldWidths = new Map<Column<T>, number>();

  constructor(
    host: Element,
    readonly options: GridOptions<T>,
    readonly locale: string | undefined,
  ) {
    this.layout = new ColumnLayout(host.ownerDocument.defaultView, options.remember, options.totals);
  }

  /** In the order that they were given in. A watcher that asks follows them. */
  get all(): Column<T>[] {
    void this.#state.shapes;
    return this.#all;
  }

  /** Takes the records' description. Returns whether the columns have to be placed again. */
  follow(model: Model, lookup: GridOptions<T>['lookup']): boolean {
    // A list that was empty tells its shape only with its first row.
    const isNew = this.#fields !== model.fields && (model.fields.length > 0 || !this.#fields);
    if (isNew) {
      this.#fields = model.fields;
      this.#all = columnOptionsOf(model, this.options.columns).map(
        (column) => new Column(model, column, this.locale, lookup),
      );
      this.#state.shapes++;
    }
    return this.layout.revision !== this.#placedRevision || isNew;
  }

  resize(column: Column<T>, width: number): void {
    this.#heldWidths = new Map(this.shown.map((each) => [each, each.width]));
    this.#heldWidths.delete(column);
    this.layout.setWidth(column, Math.max(Math.round(width), NARROWEST));
  }

  reset(): void {
    this.#heldWidths.clear();
    this.layout.reset();
  }

  place(available: number): void {
    const { layout } = this;
    this.#placedRevision = layout.revision;
    this.shown = layout.shown(this.#all);
    const fixedWidthOf = (column: Column<T>) =>
      this.#heldWidths.get(column) ?? layout.widthOf(column) ?? column.options.width;
    const sum = (some: Column<T>[]) =>
      some.reduce((total, column) => total + (fixedWidthOf(column) ?? column.usualWidth), 0);
    let left = this.options.onOpen ? GUTTER : 0;
    const spare = Math.max(available - left - sum(this.shown), 0);
    const flexible = sum(this.shown.filter((column) => !fixedWidthOf(column)));
    this.frozenWidth = left;
    for (const column of this.shown) {
      column.left = left;
      column.width =
        fixedWidthOf(column) ?? column.usualWidth + Math.floor((spare * column.usualWidth) / flexible);
      left += column.width;
      column.isFrozen = layout.isFrozen(column) && left <= available * MOST_FROZEN;
      if (column.isFrozen) this.frozenWidth = left;
    }
    this.width = left;
  }
}
