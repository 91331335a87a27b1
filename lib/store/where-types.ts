// The types of the conditions on one property. They take whatever a store can convert to the property's type.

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

/** Keys often come as text, from a URL or a select. */
type KeyName = 'id' | `${string}${'.id' | '_id' | 'Id' | 'ID'}`;

/** What a property can be compared with. A decimal is a string that takes numbers, and a day one that takes dates. */
export type Comparable<Value, Name = never> = unknown extends Value
  ? KeyPart
  : Value extends number | bigint
    ? number | bigint | `${number}` | (Name extends KeyName ? string : never)
    : Value extends boolean
      ? boolean | 0 | 1 | `${boolean | 0 | 1}`
      : Value extends string | Date
        ? string | number | bigint | Date
        : Value extends null | undefined
          ? never
          : KeyPart;

/** The type at a path of names, such as `address.city`. It is unknown where the path leaves `T`. */
export type ValueAt<T, Path> = Path extends keyof T
  ? T[Path]
  : Path extends `${infer Name extends keyof T & string}.${infer Rest}`
    ? NonNullable<T[Name]> extends KeyPart | readonly unknown[]
      ? unknown
      : ValueAt<NonNullable<T[Name]>, Rest>
    : unknown;
