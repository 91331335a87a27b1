import type { Field, Model } from '../model/field.js';
import { checkValue, toJsonValue } from '../model/values/json-values.js';
import { isRecord } from '../model/observe/observe.js';
import { flatFields } from '../model/declare/shape.js';
import { exactDigitsOf } from '../model/values/exact-json.js';
import { isText, storedTypeOf } from '../model/values/value-types.js';
import { issueFromError } from '../validation/issue.js';
import { StoreError } from './errors.js';
import { isStored, keyParts } from './keys.js';
import { refuseOverlong } from './normalize.js';
import type { Operators, Query } from './store.js';

/** One comparison, with its value in JSON's form. */
export interface Condition {
  path: string;
  field: Field;
  operator: keyof Operators;
  value: unknown;
}

/** A query that has been checked against a model. */
export interface CheckedQuery {
  conditions: Condition[];
  /** The words to search for, and the paths to search. */
  words: string[];
  searched: string[];
  order: { path: string; field: Field; descending: boolean; isTieBreak?: boolean }[];
  /** What must have no part in the order. */
  isHidden?(path: string): boolean;
  limit?: number;
  offset?: number;
}

const OPERATORS = ['eq', 'ne', 'gt', 'gte', 'lt', 'lte', 'in', 'contains'];
/** In characters, of a word that is searched for. SQLite limits the length of a pattern. */
const LONGEST_WORD = 1000;

function bad(message: string): never {
  throw new StoreError(400, message);
}

/** The single values of a model by path, those of nested objects included. Only these can be queried. */
export function scalarsOf(model: Model): [path: string, field: Field][] {
  return flatFields(model)
    .filter(({ field }) => !field.list && storedTypeOf(field) !== 'json' && isStored(field))
    .map(({ path, field }) => [path, field]);
}

/** A value to compare with. It need not fit the field's scale or enum, but it must be of its type. */
function operand(path: string, field: Field, value: unknown): unknown {
  if (value === undefined) bad(`The condition on ${path} is undefined. Use null to find blanks.`);
  if (field.type && isText(field) && typeof value === 'number') return `${value}`;
  try {
    const lenient = { ...field, values: undefined, scale: undefined, precision: 65 };
    return toJsonValue(checkValue(lenient, refuseOverlong(field, value)));
  } catch (error) {
    return bad(issueFromError({ path, label: `The condition on ${path}` }, error).message);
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

function conditionOf(path: string, field: Field, operator: string, given: unknown): Condition {
  if (!OPERATORS.includes(operator)) bad(`"${operator}" on ${path} is none of ${OPERATORS.join(', ')}.`);
  if (Array.isArray(given) !== (operator === 'in'))
    bad(`Only "in" takes a list, and it needs one: see ${path}.`);
  if (operator === 'contains' && !isText(field)) bad(`"contains" needs text, which ${path} is not.`);
  const value = Array.isArray(given)
    ? given.map((item) => operand(path, field, item))
    : operand(path, field, given);
  if (value === null && operator !== 'eq' && operator !== 'ne')
    bad(`"${operator}" on ${path} cannot take null.`);
  return { path, field, operator, value } as Condition;
}

/** Checks a query's paths, operators and values. What `isHidden` names is treated as if it did not exist. */
export function checkQuery(
  model: Model,
  query: Query = {},
  isHidden?: (path: string) => boolean,
): CheckedQuery {
  const { where = {}, orderBy = {}, search = '', limit, offset } = query;
  const scalars = new Map(scalarsOf(model).filter(([path]) => !isHidden?.(path)));
  const fieldOf = (path: string) =>
    scalars.get(path) ?? bad(`${model.Class.name} cannot be queried by "${path}".`);
  if (!isRecord(where) || !isRecord(orderBy)) bad('where and orderBy must be objects.');
  for (const [name, number] of Object.entries({ limit, offset })) {
    if (number !== undefined && !(Number.isSafeInteger(number) && number >= 0))
      bad(`${name} must be a whole number, 0 or more.`);
  }

  const conditions = Object.entries(where).flatMap(([path, given]) => {
    const field = fieldOf(path);
    const comparisons = Object.entries(isRecord(given) && !exactDigitsOf(given) ? given : { eq: given });
    return comparisons.map(([operator, value]) => conditionOf(path, field, operator, value));
  });
  const order: CheckedQuery['order'] = Object.entries(orderBy).map(([path, direction]) => {
    if (direction !== 'asc' && direction !== 'desc') bad(`orderBy ${path} must be "asc" or "desc".`);
    return { path, field: fieldOf(path), descending: direction === 'desc' };
  });
  // The key follows the last direction, so that a database can walk one index backwards.
  const descending = order.at(-1)?.descending ?? false;
  const tieBreaks = model.keys.some(({ name }) => isHidden?.(name)) ? [] : model.keys;
  for (const field of tieBreaks) order.push({ path: field.name, field, descending, isTieBreak: true });

  const words = `${search}`.split(/\s+/).filter(Boolean);
  if (words.some(({ length }) => length > LONGEST_WORD))
    bad('A word of the search is over 1,000 characters long.');
  const searched = [...scalars].filter(([, field]) => isText(field)).map(([path]) => path);
  return { conditions, words, searched, order, isHidden, limit, offset };
}
