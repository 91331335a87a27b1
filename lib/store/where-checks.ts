import type {
  PropertyCondition,
  KeyPart,
  ListOperators,
  Operators,
  QueryPath,
  QueryWhere,
  Where,
  WhereEntry,
} from './where-types.js';

// The compiler's check of a `where`'s values against the types of their properties.

/** What a property can be compared with. A decimal is a string that takes numbers, and a day one that takes dates. */
type Comparable<Value> = unknown extends Value
  ? KeyPart
  : Value extends number | bigint
    ? number | bigint | `${number}` | ''
    : Value extends boolean
      ? boolean | 0 | 1 | `${boolean | 0 | 1}` | ''
      : Value extends string | Date
        ? string | number | bigint | Date
        : Value extends null | undefined
          ? never
          : KeyPart;

/** Whether a type is a few literals, as an enum is, and not any string or number. */
type IsEnum<Value> = [Value] extends [string | number]
  ? Record<never, never> extends Record<Value, true>
    ? false
    : true
  : false;

/** What a property can be equal to. */
type Equatable<Value, Filled = NonNullable<Value>> =
  IsEnum<Filled> extends true ? Filled | `${Filled & (string | number)}` | '' : Comparable<Value>;

type ValueOperators<Value> = {
  [Name in keyof Operators]?: Operators<
    Name extends 'eq' | 'ne' | 'in' ? Equatable<Value> : Comparable<Value>
  >[Name];
};

/** The type at a path of names, such as `address.city`. It is unknown where the path leaves `T`. */
type ValueAt<T, Path> = Path extends keyof T
  ? T[Path]
  : Path extends `${infer Name extends keyof T & string}.${infer Rest}`
    ? NonNullable<T[Name]> extends KeyPart | readonly unknown[]
      ? unknown
      : ValueAt<NonNullable<T[Name]>, Rest>
    : unknown;

type ListTest<Item> = ListOperators<
  Item extends object ? StrictWhere<Item> : Where<object>,
  Comparable<Item>
>;

type PropertyTest<Value> = unknown extends Value
  ? PropertyCondition
  : [NonNullable<Value>] extends [readonly (infer Item)[]]
    ? KeyPart | null | (Operators & ListTest<Item>)
    : Equatable<Value> | null | ValueOperators<Value>;

type TestAt<T, P> = string extends P
  ? PropertyCondition | readonly StrictWhere<T>[]
  : P extends '$or' | '$and'
    ? readonly StrictWhere<T>[]
    : PropertyTest<ValueAt<T, P>>;

/** A `Where` whose values all fit their properties. It is one mapped type: with an intersection, TypeScript 6 never finishes. */
export type StrictWhere<T> = { [E in WhereEntry<T, QueryPath<T>> as E['path']]?: TestAt<T, E['path']> };

/** Leaves out the values of which only the running program knows whether they fit: any string or number, and `unknown`. */
type Known<Given> = string extends Given
  ? never
  : number extends Given
    ? never
    : Given extends KeyPart | null | undefined
      ? Given
      : Given extends readonly (infer Item)[]
        ? Known<Item>[]
        : { [Name in keyof Given as string extends Name ? never : Name]: Known<Given[Name]> };

/** `never` once `P` is known. Until then, as in a function that is generic over its records, it is `Value`. */
type WhileGeneric<P, Value> = { value: Value }[[P] extends [unknown] ? never : 'value'];

/** The first branch is for `any`. It is also where the compiler infers `Given`, without letting a misspelt path pass. */
type Demanded<T, Given> = 0 extends 1 & Given
  ? Given & QueryWhere<T>
  : QueryWhere<T> extends Given
    ? QueryWhere<T>
    : Known<Given> extends StrictWhere<T> | undefined
      ? QueryWhere<T>
      : StrictWhere<T>;

/**
 * The `where` of a call. It refuses a value that cannot fit, such as `'many'` for a number, and takes a `string`, which
 * may hold one. No single type can do both, so the method infers what it is `Given`.
 */
export type GivenWhere<T, Given> =
  Demanded<T, Given> | WhileGeneric<T, QueryWhere<T>> | WhileGeneric<Given, QueryWhere<T>>;
