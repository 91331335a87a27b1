import type { BindableOptions, ModelClass, Rule } from '../field.js';

/** What `@model` takes. */
export interface ModelOptions {
  table?: string;
  /** The PostgreSQL schema that the table is in. Default: wherever the search path finds it. */
  dbSchema?: string;
  /** The properties that name a record in a lookup, joined by spaces. Default: a name, or the like. */
  text?: string | string[];
  label?: string;
  /** Keeps every version of each record, for `store.history`. */
  history?: boolean;
}

/** What `defineModel` takes for each property. */
export interface FieldDefinition extends BindableOptions {
  /** The value in a new instance, or a function that makes it. */
  default?: unknown;
  /** class-validator decorators, or `{ name, test, message }`. */
  rules?: (PropertyDecorator | Rule)[];
}

/** What the decorators recorded, for each class without its parents. */
export const declaredFields = new WeakMap<object, Record<string, FieldDefinition>>();
export const declaredOptions = new WeakMap<object, ModelOptions>();

/**
 * Names a class's table and label. A class that is never stored can do without it.
 * @example
 * @model({ table: 'customers' })
 * class Customer {}
 */
export function model(options: ModelOptions = {}): (Class: object) => void {
  return (Class) => void declaredOptions.set(Class, options);
}

/**
 * Declares a property as one that is bound, posted and stored.
 * @example
 * @bindable({ type: 'decimal', scale: 2 }) creditLimit: string | null = null;
 */
export function bindable(options: BindableOptions = {}): (prototype: object, name: string) => void {
  return (prototype, name) => {
    if (typeof name !== 'string') {
      throw new Error('@bindable needs "experimentalDecorators": true in tsconfig.json.');
    }
    const fields = declaredFields.get(prototype.constructor) ?? {};
    fields[name] = options;
    declaredFields.set(prototype.constructor, fields);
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
 * Makes a model class without decorators.
 * @example
 * const Note = defineModel('Note', { id: { key: true }, text: { default: '', rules: [IsNotEmpty()] } });
 */
export function defineModel<T extends object = Record<string, unknown>>(
  name: string,
  fields: Record<string, FieldDefinition>,
  options: ModelOptions = {},
): ModelClass<T> {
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
  for (const [key, { rules = [] }] of entries) {
    for (const rule of rules) if (typeof rule === 'function') rule(Class.prototype, key);
  }
  declaredFields.set(Class, fields);
  declaredOptions.set(Class, options);
  return Class as ModelClass<T>;
}
