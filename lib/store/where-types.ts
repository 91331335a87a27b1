import type { Path } from '../model/paths.js';

/** A single value in a key or a condition. */
export type KeyPart = string | number | bigint | boolean | Date;

/** Comparisons with one property. `contains` ignores case; the others compare as the property's type. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a plain `Operators` must fit any property
export interface Operators<Value = any> {
  eq?: Value | null;
  ne?: Value | null;
  gt?: Value | null;
  gte?: Value | null;
  lt?: Value | null;
  lte?: Value | null;
  in?: readonly (Value | null | undefined)[];
  contains?: string;
}

/** Conditions on a list. */
export interface ListOperators<DetailWhere, Key> {
  /** One of the details, or of the linked records, meets all of these. */
  some?: DetailWhere;
  /** A list with `through` holds this key. */
  has?: Key;
}

/** The conditions on a property, whatever its type. */
export type PropertyCondition<Detail = object> =
  KeyPart | null | (Operators & ListOperators<QueryWhere<Detail>, KeyPart>);

/** The type of the records in the list that is called `Name`. Of linked records nothing is known. */
type DetailOf<T, Name> = Name extends keyof T
  ? NonNullable<T[Name]> extends readonly (infer Item extends object)[]
    ? Item
    : object
  : object;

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

/** The names of a type that also takes any other name, as those from `defineModel` do. */
type OwnNames<T> = string extends keyof T
  ? keyof { [Name in keyof T as string extends Name ? never : Name]: Name }
  : never;

/** Keeps names apart from `string`, which would swallow them. */
type Entry<P> = P extends string ? { path: P } : never;

/** What may stand in a `where` that takes some paths. */
export type WhereEntry<T, Paths> = Entry<Paths> | Entry<OwnNames<T>> | Entry<'$or' | '$and'>;

type Conditions<T, Paths> = {
  [E in WhereEntry<T, Paths> as E['path']]?:
    PropertyCondition<DetailOf<T, E['path']>> | readonly QueryWhere<T>[];
};

/**
 * Conditions by the record's own paths. All of them must hold, as must one of those in `$or` and each of those in
 * `$and`. A value may be of any type that a store might convert, such as a string for a number.
 */
export type Where<T> = Conditions<T, Path<T>>;

/** Conditions that may also cross references. Those paths are patterns, which no `interface` fits, so `Where` has none. */
export type QueryWhere<T> = Where<T> | Conditions<T, QueryPath<T>>;
