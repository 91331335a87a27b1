import { hintsOf, mappedDeclarations, rulesOf } from './class-metadata.js';
import { declarationsOf, declaredOptions, type Declaration, type FieldDefinition } from './decorators.js';
import { referencedFieldOf } from '../field.js';
import type { Choice, EnumLike, Field, Model, ModelClass, Rule, TypeName, TypeOption } from '../field.js';
import { humanize } from '../convention/labels.js';
import { descriptorOf, isRecord, read } from '../observe/observe.js';
import { isUnsafe, type Step } from '../paths.js';
import { attachmentRules } from '../values/attachments.js';
import { storedTypeOf, valueTypes } from '../values/value-types.js';

const models = new WeakMap<object, Model>();
const TYPE_BY_CLASS = new Map<unknown, TypeName>();
for (const [name, { impliedBy }] of Object.entries(valueTypes)) {
  if (impliedBy) TYPE_BY_CLASS.set(impliedBy, name as TypeName);
}

/** The value type that a value has, if it has one. */
export function typeOfValue(value: unknown): TypeName | undefined {
  return TYPE_BY_CLASS.get(value?.constructor);
}

/** An enum's members. A numeric enum also maps each number back to its name; those entries are left out. */
export function membersOf(type: EnumLike): Choice[] {
  if (Array.isArray(type)) return type.map((value) => ({ value, text: `${value}` }));
  return Object.entries(type)
    .filter(([name, value]) => (type as Record<string, unknown>)[value] !== +name || value === +name)
    .map(([name, value]) => ({ value, text: humanize(name) }));
}

function applyType(field: Field, option: TypeOption | undefined): void {
  // An arrow function has no prototype, which tells `() => Address` from `Address`.
  const type = typeof option === 'function' && !option.prototype ? option() : option;
  if (typeof type === 'function') {
    field.type = TYPE_BY_CLASS.get(type);
    if (!field.type) field.model = describe(type as ModelClass);
  } else if (typeof type === 'object') {
    field.values = membersOf(type as EnumLike);
    field.type = field.values.every(({ value }) => Number.isInteger(value)) ? 'integer' : 'string';
  } else field.type = type;
}

/** Fills in what a field's declaration left open from a value that it holds. */
function applyValue(field: Field, value: unknown, seen: unknown[] = []): Field {
  if (Array.isArray(value)) {
    field.list = true;
    value = value[0];
  }
  if (field.model) return field;
  field.type ??= typeOfValue(value);
  const isNested = !field.type && (isRecord(value) || value instanceof Map);
  if (isNested && !seen.includes(value)) field.model = modelOf(value as object, seen);
  return field;
}

const STAMPS = ['createdAt', 'updatedAt', 'createdBy', 'updatedBy'];

function applyStamp(Class: ModelClass, field: Field): void {
  const { stamp, name, references } = field;
  if (!STAMPS.includes(stamp!))
    throw new Error(`${Class.name}.${name}: stamp "${stamp}" is none of ${STAMPS}.`);
  field.readOnly = true;
  // Nobody could mend an issue with it.
  field.rules = [];
  if (!references) field.type ??= stamp!.endsWith('At') ? 'datetime' : 'string';
}

function describeField(
  Class: ModelClass,
  name: string,
  definition: FieldDefinition,
  rules: Rule[],
  blank?: object,
) {
  const { type, list, references } = definition;
  const descriptor = descriptorOf(Class.prototype, name);
  const field = { ...definition, name, rules, references: undefined } as Field;
  const { type: hint, isList } = hintsOf(Class, name, rules);
  field.computed = descriptor?.get && !descriptor.set;
  field.list = !!list || (!!isList && type !== 'json');
  try {
    field.initial = read(blank, name);
  } catch {
    // A getter may need values that a new instance lacks.
  }
  applyType(field, list ?? type ?? hint);
  if (field.type && !(field.type in valueTypes)) {
    throw new Error(`${Class.name}.${name}: type "${field.type}" is none of ${Object.keys(valueTypes)}.`);
  }
  if (storedTypeOf(field) !== 'json') applyValue(field, field.initial);
  if (field.type === 'attachment') {
    field.list ||= Array.isArray(field.initial);
    field.rules = [...field.rules, ...attachmentRules(field)];
  }
  if (references) field.references = describe(references());
  if (field.stamp) applyStamp(Class, field);
  // The compiler's `Number` does not say that a key, a version or a reference is whole.
  const isTypeOpen = !type && (field.type ?? 'number') === 'number';
  if (isTypeOpen && (field.key || field.version || references)) {
    field.type = referencedFieldOf(field)?.type ?? 'integer';
  }
  return field;
}

/** A subclass's options take the place of its parent's, and its rules are added to them. */
function mergeDeclarations(parentsFirst: Record<string, Declaration>[]): Record<string, Declaration> {
  const declaring = parentsFirst.filter((declared) => Object.keys(declared).length);
  if (declaring.length === 1) return declaring[0]!;
  const merged: Record<string, Declaration> = {};
  for (const [name, own] of declaring.flatMap((declared) => Object.entries(declared))) {
    merged[name] = { ...merged[name], ...own, rules: [...(merged[name]?.rules ?? []), ...own.rules] };
  }
  return merged;
}

/** The description of a class, with what it inherits. It drives binding, validation and storage alike. */
export function describe(Class: ModelClass): Model {
  let model = models.get(Class);
  if (model) return model;
  const chain: ModelClass[] = [];
  for (let ancestor = Class; ancestor; ancestor = Object.getPrototypeOf(ancestor)) chain.unshift(ancestor);
  const declared = chain.map((ancestor) => declarationsOf(ancestor));
  const definitions = mergeDeclarations([...mappedDeclarations(Class), ...declared]);
  const rules = rulesOf(Class);
  model = { Class, fields: [], keys: [], unbound: [], isDeclared: true };
  for (const ancestor of chain) Object.assign(model, declaredOptions.get(ancestor));
  const names = Object.keys(definitions).filter((name) => !isUnsafe(name));
  let blank: object | undefined;
  try {
    blank = new Class();
  } catch {
    // A class that needs arguments can still be bound; it only gives no hints by its initial values.
  }
  const make = (name: string) => {
    const definition = definitions[name] ?? { rules: [] };
    return describeField(Class, name, definition, (rules.get(name) ?? []).concat(definition.rules), blank);
  };
  // Registered, with its keys, before the other fields, so that models may refer to each other.
  models.set(Class, model);
  try {
    const keys = names.filter((name) => definitions[name]!.key).map(make);
    model.keys = keys;
    model.fields = names.map((name) => keys.find((key) => key.name === name) ?? make(name));
    const ruledOnly = [...rules.keys()].filter((name) => !definitions[name]).map(make);
    // In a class with no `@bindable` at all, the rules say what the properties are.
    if (names.length) model.unbound = ruledOnly;
    else model.fields = ruledOnly;
  } catch (error) {
    models.delete(Class);
    throw error;
  }
  return model;
}

/** The description of an object: that of its class or, where that declares nothing, of its own keys. */
export function modelOf(object: object, seen: unknown[] = []): Model {
  const isMap = object instanceof Map;
  const Class = (isMap ? Map : (Object.getPrototypeOf(object)?.constructor ?? Object)) as ModelClass;
  const declared = describe(Class);
  if (declared.fields.length) return declared;
  const path = [...seen, object];
  const fields: Field[] = [];
  for (const name of isMap ? (object.keys() as Iterable<string>) : Object.keys(object)) {
    const initial = read(object, name);
    if (typeof initial !== 'function' && !isUnsafe(name)) {
      fields.push(applyValue({ name, rules: [], initial }, initial, path));
    }
  }
  return { ...declared, fields, isDeclared: false };
}

/** The field at the end of some steps. A list's index stays on the list's field. */
export function fieldAt(model: Model | undefined, steps: Step[]): Field | undefined {
  let field: Field | undefined;
  for (const step of steps) {
    if (typeof step === 'number') continue;
    field = model?.fields.find(({ name }) => name === step);
    model = field?.model;
  }
  return field;
}
