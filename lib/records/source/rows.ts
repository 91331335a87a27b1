import type { Model } from '../../model/field.js';
import { checkQuery } from '../../store/query.js';
import { matcherOf } from '../../store/run-query.js';
import type { Query, Where } from '../../store/store.js';

/** The order of a source. */
export interface Sort {
  path: string;
  direction: 'asc' | 'desc';
  /** For a list that is not a store's: the text to sort by in place of the value, such as a lookup's. */
  textOf?(record: never): string;
}

/** Which records a source shows. A store takes only a query. */
export type Filter<T, Wanted extends Query<T> = Query<T>> =
  ((record: T) => boolean) | Pick<Wanted, 'where' | 'search' | 'searchIn'>;

/** Takes `{ city: 'Oslo' }` as short for `{ where: { city: 'Oslo' } }`. */
export function toFilter<T>(given: Filter<T> | null | undefined): Filter<T> | undefined {
  if (!given || typeof given === 'function') return given ?? undefined;
  const isBareWhere = Object.keys(given).some((name) => !['where', 'search', 'searchIn'].includes(name));
  return isBareWhere ? ({ where: given } as Filter<T>) : given;
}

/** A filter's conditions within a source's own, which count where both name a property. */
export function bothOf<T>(filter: Where<T> | undefined, own: Where<T> | undefined): Where<T> | undefined {
  if (!filter || !own) return filter ?? own;
  const sharesBranch = ['$or', '$and'].some((name) => name in filter && name in own);
  return (sharesBranch ? { $and: [filter, own] } : { ...filter, ...own }) as Where<T>;
}

/** A filter as a test of one record. */
export function testOf<T extends object>(model: Model, filter: Filter<T>): (record: T) => boolean {
  return typeof filter === 'function' ? filter : matcherOf(checkQuery(model, filter as Query));
}

/** The records behind a `BindingSource`, in the order shown. A watcher that reads them follows their changes. */
export interface Rows<T> {
  readonly model: Model;
  /** Another value means other records altogether: another master's details, or the answer to another query. */
  readonly list: unknown;
  readonly count: number;
  readonly isLoading: boolean;
  /** Whether `count` is only that of the rows that have come so far. */
  readonly isCounting?: boolean;
  /** Counts up whenever a store has been read afresh or written to. */
  readonly edition?: number;
  noteSaved?(): void;
  readonly error: unknown;
  /** Undefined while the record is on its way. */
  at(index: number): T | undefined;
  /** As `at`, but it fetches nothing. */
  peek(index: number): T | undefined;
  /** Every record of a list that is at hand, whatever the filter. */
  all?(): T[];
  /** Counts up whenever rows may have come, gone or moved. */
  readonly revision: number;
  /** Resolves when the records from one index to another are there. */
  load(from: number, to: number): Promise<void>;
  indexOf(record: T): number;
  find(test: Filter<T>): Promise<number>;
  arrange(sort: Sort | undefined, filter: Filter<T> | undefined): void;
  add(record: T): void;
  /** Returns what puts the record back. */
  remove(record: T): () => void;
  /** Reads the list again, after records were stored or deleted. */
  refresh(): Promise<void>;
  dispose(): void;
}

/** By `BindingSource`. A grid follows its selection through these, without fetching or observing a record. */
export const rowsBehind = new WeakMap<object, Rows<object>>();
