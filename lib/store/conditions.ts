import { flatFields } from '../model/declare/shape.js';
import type { Field, Model } from '../model/field.js';
import { checkValue, toJsonValue } from '../model/values/json-values.js';
import { isText, storedTypeOf } from '../model/values/value-types.js';
import { issueFromError } from '../validation/issue.js';
import { StoreError } from './errors.js';
import { isStored, keyParts } from './keys.js';
import { refuseOverlong } from './normalize.js';
import type { Step } from './query-paths.js';
import type { Operators } from './store.js';

/** One comparison, with its value in JSON's form. */
export interface Condition {
  path: string;
  field: Field;
  operator: keyof Operators | 'has';
  value: unknown;
}

/** Holds where all the tests of one branch do. */
export interface Either {
  branches: Test[][];
}

/** Holds where a record that the step leads to meets all the tests. */
export interface Related {
  step: Step;
  tests: Test[];
  /** It also holds where a reference leads to no record, whose properties all count as blank. */
  holdsForNone?: boolean;
}

export type Test = Condition | Either | Related;

const OPERATORS = ['eq', 'ne', 'gt', 'gte', 'lt', 'lte', 'in', 'contains'];

export function badQuery(message: string): never {
  throw new StoreError(400, message);
}

/** The single values of a model by path, those of nested objects included. Only these can be queried. */
export function scalarsOf(model: Model): [path: string, field: Field][] {
  return flatFields(model)
    .filter(({ field }) => !field.list && storedTypeOf(field) !== 'json' && isStored(field))
    .map(({ path, field }) => [path, field]);
}

const unboundedFields = new WeakMap<Field, Field>();

function withoutBounds(field: Field): Field {
  if (!unboundedFields.has(field))
    unboundedFields.set(field, { ...field, values: undefined, scale: undefined, precision: 65 });
  return unboundedFields.get(field)!;
}

/** A value to compare with. It need not fit the field's scale or enum, but it must be of its type. */
export function operand(path: string, field: Field, value: unknown): unknown {
  if (value === undefined) badQuery(`The condition on ${path} is undefined. Use null to find blanks.`);
  if (field.type && isText(field) && typeof value === 'number') return `${value}`;
  if (field.type === 'integer' && Number.isSafeInteger(value)) return value;
  try {
    return toJsonValue(checkValue(withoutBounds(field), refuseOverlong(field, value)));
  } catch (error) {
    return badQuery(issueFromError({ path, label: `The condition on ${path}` }, error).message);
  }
}

/** The conditions that find a key, or undefined for a key that no record can have. */
export function keyConditions(model: Model, key: unknown): Condition[] | undefined {
  const parts = keyParts(model, key);
  try {
    return model.keys.map((field, at) => {
      return { path: field.name, field, operator: 'eq', value: operand(field.name, field, parts[at]) };
    });
  } catch {
    return undefined;
  }
}

export function conditionOf(path: string, field: Field, operator: string, given: unknown): Condition {
  if (!OPERATORS.includes(operator)) badQuery(`"${operator}" on ${path} is none of ${OPERATORS.join(', ')}.`);
  if (Array.isArray(given) !== (operator === 'in'))
    badQuery(`Only "in" takes a list, and it needs one: see ${path}.`);
  if (operator === 'contains' && !isText(field)) badQuery(`"contains" needs text, which ${path} is not.`);
  const value = Array.isArray(given)
    ? given.map((item) => operand(path, field, item))
    : operand(path, field, given);
  if (value === null && operator !== 'eq' && operator !== 'ne')
    badQuery(`"${operator}" on ${path} cannot take null.`);
  return { path, field, operator, value } as Condition;
}

/** The comparisons in some tests, at any depth. */
export function comparisonsIn(tests: Test[]): Condition[] {
  return tests.flatMap((test) => {
    if ('operator' in test) return test;
    return comparisonsIn('step' in test ? test.tests : test.branches.flat());
  });
}
