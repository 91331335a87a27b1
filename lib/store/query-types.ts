import type { Path } from '../model/paths.js';
import type { Comparable, KeyPart, Operators, ValueAt } from './where-types.js';

export type { KeyPart, Operators };

/** Conditions on a list. */
interface ListOperators<Item> {
  /** One of the details, or of the linked records, meets all of these. */
  some?: Where<Item extends object ? Item : object>;
  /** A list with `through` holds this key. */
  has?: Comparable<Item, 'id'>;
}

/** The conditions on a property of which nothing is known. */
type AnyTest = KeyPart | null | (Operators & ListOperators<unknown>);

type PropertyTest<Value, Name> = unknown extends Value
  ? AnyTest
  : [NonNullable<Value>] extends [readonly (infer Item)[]]
    ? KeyPart | null | (Operators & ListOperators<Item>)
    : Comparable<Value, Name> | null | Operators<Comparable<Value, Name>>;

/** The paths that go on into another record. Types do not tell which properties are references, so any might be. */
type PathAcross<T, Depth extends unknown[] = []> = Depth['length'] extends 3
  ? never
  : {
      [K in keyof T & string]-?: NonNullable<T[K]> extends string | number | bigint | readonly unknown[]
        ? `${K}.${string}`
        : NonNullable<T[K]> extends Date | Blob | boolean | ((...args: never[]) => unknown)
          ? never
          : `${K}.${PathAcross<NonNullable<T[K]>, [...Depth, 0]>}`;
    }[keyof T & string];

/** A path of `T`, or one across a reference: `'clientId.name'`, or `'clientId.$text'` for what its lookup shows. */
export type QueryPath<T> = Path<T> | PathAcross<T>;

/** The conditions at a path. `Where` must stay one mapped type: with an intersection, TypeScript 6 never finishes. */
type TestAt<T, P> = string extends P
  ? AnyTest | readonly Where<T>[]
  : P extends '$or' | '$and'
    ? readonly Where<T>[]
    : PropertyTest<ValueAt<T, P>, P>;

/** The names of a type that also takes any other name, as those from `defineModel` do. */
type OwnNames<T> = string extends keyof T
  ? keyof { [Name in keyof T as string extends Name ? never : Name]: Name }
  : never;

/** Keeps names apart from `string`, which would swallow them. */
type Entry<P> = P extends string ? { path: P } : never;

/** `never` once `P` is known. Until then, as in a function that is generic over its records, it takes any `Value`. */
type WhileGeneric<P, Value> = { value: Value }[[P] extends [unknown] ? never : 'value'];

/** Conditions by path. All of them must hold, as must one of those in `$or` and each of those in `$and`. */
export type Where<T> = {
  [E in Entry<QueryPath<T>> | Entry<OwnNames<T>> | Entry<'$or' | '$and'> as E['path']]?:
    TestAt<T, E['path']> | WhileGeneric<E, AnyTest | readonly Where<T>[]>;
};

/** Which records to find. The key always breaks ties in the order, so pages are stable. */
export interface Query<T = object> {
  where?: Where<T>;
  /** Words that must each appear in some text property, in any case. */
  search?: string;
  /**
   * The texts and numbers that `search` looks in. Default: the record's own texts. A path that ends in `?` is left
   * out where it cannot be searched, as when it is hidden from this user.
   */
  searchIn?: readonly (QueryPath<T> | `${string}?`)[];
  orderBy?: { [P in QueryPath<T>]?: 'asc' | 'desc' };
  limit?: number;
  offset?: number;
  /** False leaves each list of details empty. Saving such a record keeps the stored ones. */
  details?: boolean;
}

/** What can be worked out over a property of many records. */
export type Aggregate = 'sum' | 'min' | 'max' | 'avg';

/** The totals that are wanted, by path: `{ total: 'sum', due: 'min' }`. */
export type Totals<T = object> = { [P in Path<T>]?: Aggregate };

/** Totals by path, each in its property's type. */
export type TotalValues<Wanted> = { [P in keyof Wanted]: string | number | bigint | Date | null };
