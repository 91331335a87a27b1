import type { LookupPage, LookupQuery, ModelClass } from '../model/field.js';
import type { Path } from '../model/paths.js';

type KeyPart = string | number | bigint | boolean | Date;

/** A record's key. A composite key is a list in declared order, or an object by property. */
export type Key = KeyPart | readonly KeyPart[] | Readonly<Record<string, unknown>>;

/** Comparisons with one property. `contains` ignores case; the others compare as the property's type. */
export interface Operators {
  eq?: unknown;
  ne?: unknown;
  gt?: unknown;
  gte?: unknown;
  lt?: unknown;
  lte?: unknown;
  in?: readonly unknown[];
  contains?: string;
}

/** Conditions by path. All of them must hold. */
export type Where<T> = { [P in Path<T>]?: KeyPart | null | Operators };

/** Which records to find. The key always breaks ties in the order, so pages are stable. */
export interface Query<T = object> {
  where?: Where<T>;
  /** Words that must each appear in some text property, in any case. */
  search?: string;
  orderBy?: { [P in Path<T>]?: 'asc' | 'desc' };
  limit?: number;
  offset?: number;
}

/** Where records are kept. */
export interface Store<T extends object> {
  /** The class of the records. */
  readonly Model?: ModelClass<T>;
  /** The record with its details, or undefined. */
  get(key: Key): Promise<T | undefined>;
  find(query?: Query<T>): Promise<T[]>;
  count(query?: Query<T>): Promise<number>;
  /**
   * Inserts a new record, or writes what changed since it was loaded. Fills in the key on the record given.
   * Rejects with a ValidationError or a ConflictError, and leaves the record as it was.
   */
  save(record: T): Promise<T>;
  /** Saves all of the records or none. An issue's path starts with its record's index: `[2].email`. */
  saveAll(records: T[]): Promise<T[]>;
  /** Deletes a record with its details. A record that is already gone is no error. */
  delete(record: T): Promise<void>;
  /** The entries for the property at a path that has `references` or a named lookup. */
  lookup?(path: string, query?: LookupQuery): Promise<LookupPage>;
}
