import { observe } from '../../model/observe/observe.js';
import { untracked } from '../../model/observe/watch.js';
import { rowsBehind, type Rows } from '../../records/source/rows.js';
import type { BindingSource } from '../../records/source/binding-source.js';
import { keyText } from '../../store/keys.js';
import { trackingOf } from '../../store/tracking.js';

/** A cell's place. Rows count from the first record, so the header and pinned rows are below zero. */
export interface Place {
  row: number;
  column: number;
}

const between = (a: number, b: number) =>
  Array.from({ length: Math.abs(a - b) + 1 }, (_, at) => Math.min(a, b) + at);

/**
 * The selected cells: some records, and a run of columns. It is made by places, but it stays with its records, so
 * that no sort, filter or refresh can move it to others. With none selected, the active cell is.
 */
export class Selection<T extends object> {
  /** The corner opposite the active cell, while the records are still where they were selected. */
  anchor: Place | undefined;
  readonly #rows: Rows<object>;
  readonly #state = observe({ takes: 0 });
  #places: number[] = [];
  #columns: number[] = [];
  /** For each place, what tells its record. It is missing for one that has not been fetched. */
  #ids: unknown[] = [];
  #selected = new Set<number>();
  #seen: { revision: number; list: unknown; count: number } | undefined;

  constructor(
    readonly source: BindingSource<T>,
    readonly active: Place,
  ) {
    this.#rows = rowsBehind.get(source)!;
  }

  /** Selects from a cell to the active one, or with none only that. */
  reachFrom(anchor: Place | undefined): void {
    const { active } = this;
    this.anchor = anchor;
    this.#columns = anchor ? between(anchor.column, active.column) : [];
    this.#take(anchor ? between(anchor.row, active.row) : []);
  }

  /** Selects some whole rows, which need not be neighbours. */
  takeRows(rows: number[], columnCount: number): void {
    this.anchor = undefined;
    this.#columns = between(0, columnCount - 1);
    this.#take(rows.toSorted((a, b) => a - b));
  }

  /** The selected rows' indexes, ascending. The last may be that of the row for a new record. */
  get rows(): number[] {
    void this.#state.takes;
    this.#follow();
    return this.#places.length ? this.#places : [this.active.row];
  }

  get columns(): number[] {
    this.#follow();
    return this.#places.length ? this.#columns : [this.active.column];
  }

  /** Whether a cell is one of several, or of a record that was selected and has moved. */
  marks({ row, column }: Place): boolean {
    this.#follow();
    return this.#selected.has(row) && column >= this.#columns[0]! && column <= this.#columns.at(-1)!;
  }

  /** A store gives new objects each time that it is asked. */
  #idAt(index: number): unknown {
    const record = this.#rows.peek(index);
    const stored = record && this.source.store && trackingOf(record).baseline;
    return (stored && keyText(this.source.model, stored)) || record;
  }

  #take(places: number[]): void {
    const { revision, list, count } = this.#rows;
    this.#places = places;
    this.#selected = new Set(places);
    this.#ids = places.map((index) => this.#idAt(index));
    this.#seen = { revision, list, count };
    untracked(() => this.#state.takes++);
  }

  #follow(): void {
    const { revision, list, count } = this.#rows;
    const seen = this.#seen;
    if (!this.#places.length || revision === seen?.revision) return;
    const isInPlace = (index: number, at: number) => {
      const before = this.#ids[at];
      const now = this.#idAt(index);
      // A row that is not at hand can only be taken to be the same while the query and its count are.
      return before && now ? before === now : list === seen?.list && count === seen?.count;
    };
    const before = this.#ids;
    if (this.#places.every(isInPlace)) {
      this.#take(this.#places);
      this.#ids = this.#ids.map((id, at) => id ?? before[at]);
      return;
    }
    const wanted = new Set(before.filter(Boolean));
    const places: number[] = [];
    for (let index = 0; index < count; index++) if (wanted.has(this.#idAt(index))) places.push(index);
    this.anchor = undefined;
    this.#take(places);
  }
}
