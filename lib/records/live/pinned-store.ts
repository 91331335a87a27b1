import type { Query, Store } from '../../store/store.js';

/** A record that keeps its index in a list which no longer has it there. */
export interface Pin<T> {
  record: T;
  index: number;
}

/** The answers of a store, with some records put in at fixed places. */
export class PinnedStore<T extends object> implements Pick<Store<T>, 'find' | 'count'> {
  readonly pins: Pin<T>[];

  constructor(
    readonly store: Store<T>,
    pins: Pin<T>[] = [],
  ) {
    this.pins = pins.toSorted((a, b) => a.index - b.index);
  }

  async count(query?: Query<T>): Promise<number> {
    return (await this.store.count(query)) + this.pins.length;
  }

  async find(query: Query<T> = {}): Promise<T[]> {
    const { offset = 0, limit = Infinity } = query;
    const before = this.pins.filter(({ index }) => index < offset);
    const inside = this.pins.filter(({ index }) => index >= offset && index < offset + limit);
    const rows = await this.store.find({ ...query, offset: offset - before.length });
    for (const { record, index } of inside) rows.splice(index - offset, 0, record);
    return rows.slice(0, limit);
  }
}
