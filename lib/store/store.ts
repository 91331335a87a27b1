import type { LookupPage, LookupQuery, ModelClass } from '../model/field.js';
import type { WriteAction } from './changed-rows.js';
import type { HistoryEntry } from './history/versions.js';
import type { GivenQuery, KeyPart, Totals, TotalValues } from './query-types.js';

export type {
  Aggregate,
  GivenQuery,
  Operators,
  Query,
  StrictWhere,
  Totals,
  TotalValues,
  Where,
} from './query-types.js';

/** A record's key. A composite key is a list in declared order, or an object by property. */
export type Key = KeyPart | readonly KeyPart[] | Readonly<Record<string, unknown>>;

/** Where records are kept. */
export interface Store<T extends object> {
  /** The class of the records. */
  readonly Model?: ModelClass<T>;
  /** The record with its details, or undefined. */
  get(key: Key): Promise<T | undefined>;
  find<const Given>(query?: GivenQuery<T, Given>): Promise<T[]>;
  count<const Given>(query?: GivenQuery<T, Given>): Promise<number>;
  /** Totals of all the records that a query finds, whatever its page. Decimals are exact. */
  totals?<Wanted extends Totals<T>, const Given = unknown>(
    query: GivenQuery<T, Given>,
    wanted: Wanted,
  ): Promise<TotalValues<Wanted>>;
  /**
   * Inserts a new record, or writes what changed since it was loaded. Fills in the key on the record given.
   * Rejects with a ValidationError or a ConflictError, and leaves the record as it was.
   */
  save(record: T): Promise<T>;
  /** Saves all of the records or none. An issue's path starts with its record's index: `[2].email`. */
  saveAll(records: T[]): Promise<T[]>;
  /** Deletes a record with its details. A record that is already gone is no error. */
  delete(record: T): Promise<void>;
  /**
   * The bytes of a stored record's attachment, at a path such as `scan` or `lines[2].photos[0]`. With an `id`, it is
   * that file, at whichever index it is now. Rejects with a StoreError whose status is 404 where there is none.
   */
  download?(key: Key, path: string, id?: string): Promise<Blob>;
  /** An address for the same, where a browser can fetch it by itself. */
  downloadUrl?(key: Key, path: string, id?: string): string | undefined;
  /** For a model with `history`: the writes of one record, newest first. */
  history?(key: Key): Promise<HistoryEntry<T>[]>;
  /** The last 100 deletes whose records have not come back, newest first. */
  deleted?(): Promise<HistoryEntry<T>[]>;
  /** Stores a deleted record again, with its key and its details. */
  undelete?(key: Key): Promise<T>;
  /** Whether the user may make a write, as far as is known: at all, to a stored record, or to its field at a path. */
  allows?(action: WriteAction, record?: T, path?: string): boolean;
  /** The entries for the property at a path that has `references` or a named lookup. */
  lookup?(path: string, query?: LookupQuery): Promise<LookupPage>;
}
