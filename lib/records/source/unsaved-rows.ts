import type { Model } from '../../model/field.js';
import { keyText } from '../../store/keys.js';
import { storedKeyText, trackingOf } from '../../store/tracking.js';

/** The additions and removals that are laid over a store's rows, and how they shift the indexes. */
export class UnsavedRows<T extends object> {
  /** New records stay at the end, even once stored, until the order or the filter changes. */
  added: T[] = [];
  /** The store's indexes of rows that are not shown in their place, ascending. */
  skipped: number[] = [];
  readonly #removed = new Set<T>();

  constructor(readonly model: Model) {}

  get isEmpty(): boolean {
    return !this.added.length && !this.#removed.size;
  }

  /** Where the store has the row that is shown at an index. */
  storeIndex(index: number): number {
    return this.skipped.reduce((at, skipped) => (skipped <= at ? at + 1 : at), index);
  }

  /** Where the row is shown that the store has at an index. */
  shownIndex(storeIndex: number): number {
    return storeIndex - this.skipped.filter((skipped) => skipped < storeIndex).length;
  }

  /** Returns what puts the record back. */
  remove(record: T): () => void {
    const wasAdded = this.added.includes(record);
    this.forgetAdded([record]);
    this.#removed.add(record);
    return () => {
      this.#removed.delete(record);
      if (wasAdded) this.added.push(record);
    };
  }

  forgetAdded(records: T[]): void {
    this.added = this.added.filter((record) => !records.includes(record));
  }

  /** Lets the added records that have been stored take their places among the others. */
  forgetStored(): void {
    this.added = this.added.filter((record) => !keyText(this.model, trackingOf(record).baseline ?? {}));
  }

  forgetRemovedBut(kept: Set<T>): void {
    for (const record of this.#removed) if (!kept.has(record)) this.#removed.delete(record);
  }

  /** A stored row is skipped where it has been removed, or is shown at the end as one that was added. */
  findSkipped(rowsByIndex: Iterable<[number, T]>): void {
    const stored = this.added.filter((record) => trackingOf(record).baseline);
    const keys = new Set([...stored, ...this.#removed].map((record) => storedKeyText(this.model, record)));
    keys.delete(undefined);
    this.skipped = [];
    if (!keys.size) return;
    for (const [at, row] of rowsByIndex) if (keys.has(storedKeyText(this.model, row))) this.skipped.push(at);
    this.skipped.sort((a, b) => a - b);
  }
}
