import type { BindableOptions, ModelClass, Rule } from '../field.js';
import { isSchema, type StandardSchema } from '../standard-schema.js';
import { keepForClass, markForMapping, metadataOf, waitingUnder } from './class-metadata.js';
import type { InferredRecord, KnownOptions } from './inferred-record.js';
import { applyRules, type RuleOption } from './rules.js';
import type { DecoratorContext } from './standard-decorators.js';

/** What `@model` takes. */
export interface ModelOptions {
  table?: string;
  /** The PostgreSQL schema that the table is in. Default: wherever the search path finds it. */
  dbSchema?: string;
  /** The properties that name a record in a lookup, joined by spaces. Default: a name, or the like. */
  text?: string | string[];
  label?: string;
  /** A Standard Schema, such as Zod's, for the whole record. */
  schema?: StandardSchema;
  /** Keeps every version of each record, for `store.history`. */
  history?: boolean;
}

/** What `@bindable` takes. */
export interface PropertyOptions extends BindableOptions {
  /** class-validator's decorators, Standard Schemas such as Zod's, or `{ name, test, message }`. */
  rules?: RuleOption[];
}

/** What `defineModel` takes for each property. */
export interface FieldDefinition extends PropertyOptions {
  /** The value in a new instance, or a function that makes it. */
  default?: unknown;
}

/** A property's definition, with the rules that are left once its decorators have been applied. */
export interface Declaration extends Omit<FieldDefinition, 'rules'> {
  rules: Rule[];
}

/** What the decorators recorded, for each class without its parents. */
const declaredFields = new WeakMap<object, Record<string, Declaration>>();
export const declaredOptions = new WeakMap<object, ModelOptions>();
/** Counts the calls of `bindable`, which come in the order that they are written in. */
let bindables = 0;

function declare(Class: ModelClass, name: string, definition: FieldDefinition): void {
  const fields = declaredFields.get(Class) ?? {};
  fields[name] = { ...definition, rules: applyRules(Class, name, definition.rules) };
  declaredFields.set(Class, fields);
  markForMapping(Class, name, fields);
}

/** The properties that a class declares itself, with either kind of decorator. */
export function declarationsOf(Class: ModelClass, metadata = metadataOf(Class)): Record<string, Declaration> {
  for (const { name, definition } of waitingUnder(metadata)) {
    if (!declaredFields.get(Class)?.[name]) declare(Class, name, definition);
  }
  return declaredFields.get(Class) ?? {};
}

/**
 * Names a class's table and label. A class that is never stored can do without it.
 * @example
 * @model({ table: 'customers' })
 * class Customer {}
 */
export function model(options: ModelOptions = {}): (Class: object, context?: DecoratorContext) => void {
  return (Class, context) => {
    const { name } = Class as ModelClass;
    if (options.schema !== undefined && !isSchema(options.schema))
      throw new Error(`${name}: schema must be a Standard Schema. For a PostgreSQL schema, use dbSchema.`);
    declaredOptions.set(Class, options);
    declarationsOf(Class as ModelClass, context?.metadata);
  };
}

/**
 * Declares a property as one that is bound, posted and stored. It works with and without `experimentalDecorators`.
 * @example
 * @bindable({ type: 'decimal', scale: 2 }) creditLimit: string | null = null;
 */
export function bindable(
  options: PropertyOptions = {},
): (prototype: object | undefined, member: string | DecoratorContext, descriptor?: unknown) => void {
  const position = bindables++;
  return (prototype, member) => {
    if (typeof member === 'string') declare(prototype!.constructor as ModelClass, member, options);
    else keepForClass(member, options, position);
  };
}

function initialValue(definition: FieldDefinition): unknown {
  const { default: given, type } = definition;
  if ('default' in definition) return typeof given === 'function' ? given() : structuredClone(given);
  if (definition.list) return [];
  if (typeof type === 'function') return new (type() as ModelClass)();
  return definition.key || definition.version ? undefined : null;
}

/** Whether every instance may start with the very same value. */
function hasConstantDefault({ list, type, default: given }: FieldDefinition): boolean {
  const isPrimitive = Object(given) !== given;
  return isPrimitive && !list && typeof type !== 'function';
}

/**
 * Makes a model class without decorators. The types of its properties follow from their definitions.
 * @example
 * const Note = defineModel('Note', { id: { key: true }, text: { default: '', rules: [IsNotEmpty()] } });
 */
export function defineModel<T extends object, const Fields extends Record<string, FieldDefinition>>(
  name: string,
  fields: Fields & KnownOptions<Fields>,
  options?: ModelOptions,
): ModelClass<T & InferredRecord<Fields>>;
/** Makes a model class without decorators, whose records have the type given. */
export function defineModel<T extends object = Record<string, unknown>>(
  name: string,
  fields: Record<string, FieldDefinition>,
  options?: ModelOptions,
): ModelClass<T>;
export function defineModel(
  name: string,
  fields: Record<string, FieldDefinition>,
  options: ModelOptions = {},
): ModelClass {
  const entries = Object.entries(fields);
  // Most defaults are constants, which need not be worked out again for each of 100,000 rows.
  const defaults = entries.map(([key, definition]) => {
    const isShared = hasConstantDefault(definition);
    return { key, definition, isShared, shared: isShared ? initialValue(definition) : undefined };
  });
  const Class = class {
    constructor() {
      for (const { key, definition, isShared, shared } of defaults)
        (this as Record<string, unknown>)[key] = isShared ? shared : initialValue(definition);
    }
  };
  Object.defineProperty(Class, 'name', { value: name });
  for (const [key, definition] of entries) declare(Class, key, definition);
  model(options)(Class);
  return Class;
}
