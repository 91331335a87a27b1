import type { Path } from '../model/paths.js';
import type { GivenWhere } from './where-checks.js';
import type { QueryPath, QueryWhere } from './where-types.js';

export type { StrictWhere } from './where-checks.js';
export type { KeyPart, Operators, QueryPath, QueryWhere, Where } from './where-types.js';

type Directions<Paths extends string> = { [P in Paths]?: 'asc' | 'desc' };

/** Which records to find. The key always breaks ties in the order, so pages are stable. */
export interface Query<T = object> {
  where?: QueryWhere<T>;
  /** Words that must each appear in some text property, in any case. */
  search?: string;
  /**
   * The texts and numbers that `search` looks in. Default: the record's own texts. A path that ends in `?` is left
   * out where it cannot be searched, as when it is hidden from this user.
   */
  searchIn?: readonly (QueryPath<T> | `${string}?`)[];
  orderBy?: Directions<Path<T>> | Directions<QueryPath<T>>;
  limit?: number;
  offset?: number;
  /** False leaves each list of details empty. Saving such a record keeps the stored ones. */
  details?: boolean;
}

/** A `Query` as a call takes it: the compiler checks the values in its `where`. */
export interface GivenQuery<T, Given> extends Omit<Query<T>, 'where'> {
  where?: GivenWhere<T, Given>;
}

/** What can be worked out over a property of many records. */
export type Aggregate = 'sum' | 'min' | 'max' | 'avg';

/** The totals that are wanted, by path: `{ total: 'sum', due: 'min' }`. */
export type Totals<T = object> = { [P in Path<T>]?: Aggregate };

/** Totals by path, each in its property's type. */
export type TotalValues<Wanted> = { [P in keyof Wanted]: string | number | bigint | Date | null };
