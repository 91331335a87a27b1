import type { Attachment } from '../values/attachments.js';
import type { TypeName } from '../values/value-types.js';
import type { FieldDefinition } from './decorators.js';

// The type of the records of a `defineModel` class, worked out from its definitions.

/** What the value types hold, where that is no string. */
interface Held {
  integer: number;
  number: number;
  bigint: bigint;
  boolean: boolean;
  datetime: Date;
  json: unknown;
  file: File;
  attachment: Attachment | File;
}

type OfName<Name> = Name extends keyof Held ? Held[Name] : string;

/** `String` and `Date` stand for their value types, and any other class for its instances. */
type OfClass<Class> = Class extends { prototype: { valueOf(): infer Value } }
  ? Class extends DateConstructor
    ? Date
    : Value extends string | number | bigint | boolean
      ? Value
      : InstanceOf<Class>
  : InstanceOf<Class>;

type InstanceOf<Class> = Class extends new () => infer Instance ? Instance : unknown;

/** What a `type` or a `list` option says. */
type OfOption<Option> = Option extends TypeName
  ? OfName<Option>
  : Option extends readonly (infer Member)[]
    ? Member
    : Option extends () => infer Class
      ? OfClass<Class>
      : Option[keyof Option];

/** A default says what kind of value it is, and not that it is the only one. */
type OfDefault<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends boolean
      ? boolean
      : Value extends bigint
        ? bigint
        : Value extends Date
          ? Date
          : Value extends readonly (infer Item)[]
            ? ([Item] extends [never] ? unknown : OfDefault<Item>)[]
            : unknown;

type Initial<Definition> = Definition extends { default: infer Given }
  ? Given extends () => infer Made
    ? Made
    : Given
  : Definition extends { key: true } | { version: true }
    ? undefined
    : Definition extends { type: () => unknown }
      ? never
      : null;

type Filled<Definition> = Definition extends { type: infer Option }
  ? OfOption<Option>
  : Definition extends { stamp: infer Stamp }
    ? OfStamp<Definition, Stamp>
    : Definition extends { default: unknown }
      ? OfDefault<Initial<Definition>>
      : Definition extends { references: unknown }
        ? unknown
        : Definition extends { key: true } | { version: true }
          ? number
          : unknown;

type OfStamp<Definition, Stamp> = Stamp extends `${string}At`
  ? Date
  : Definition extends { references: unknown }
    ? unknown
    : string;

type ValueOf<Definition> = Definition extends { list: infer Option }
  ? OfOption<Option>[]
  : Filled<Definition> | Extract<Initial<Definition>, null | undefined>;

/** A record with the defined properties. Any other name is `unknown`. */
export type InferredRecord<Fields> = {
  -readonly [Name in keyof Fields as string extends Name ? never : Name]: ValueOf<Fields[Name]>;
} & Record<string, unknown>;

/** Refuses a misspelt option, which a generic parameter would let through. */
export type KnownOptions<Fields> = {
  [Name in keyof Fields]: Record<Exclude<keyof Fields[Name], keyof FieldDefinition>, never>;
};
