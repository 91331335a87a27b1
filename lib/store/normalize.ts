import { refuse } from '../model/values/conversion-error.js';
import type { Field, Model } from '../model/field.js';
import { checkValue, toJsonValue } from '../model/values/json-values.js';
import { isRecord } from '../model/observe/observe.js';
import { joinPath } from '../model/paths.js';
import { exactDigitsOf } from '../model/values/exact-json.js';
import { isText, storedTypeOf } from '../model/values/value-types.js';
import { issueFromError, type Issue } from '../validation/issue.js';
import { refusal } from './errors.js';
import { isStored, keyText } from './keys.js';
import { asLinks } from './links.js';
import type { Plain } from './snapshot.js';

/** An instant in JSON's own spelling, on a day that every month has. */
const INSTANT = /^[1-9]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3])(:[0-5]\d){2}\.\d{3}Z$/;

/** No number, date or boolean is written so long, and reading one that is would take more than linear time. */
const LONGEST_SCALAR = 1000;

/** Gives a value back, unless it is text that is far too long for its field's type. */
export function refuseOverlong<T>(field: Field, value: T): T {
  const text = exactDigitsOf(value) ?? value;
  const isOverlong = typeof text === 'string' && text.length > LONGEST_SCALAR;
  return isOverlong && !isText(field) && storedTypeOf(field) !== 'json' ? refuse('invalid') : value;
}

/**
 * Keeps the declared, stored fields of untrusted JSON, each in its type's one spelling.
 * A value of the wrong type adds to `issues` and stays as it came, unless its very shape is wrong.
 */
export function normalize(model: Model, json: Plain, issues: Issue[], parent = ''): Plain {
  const plain: Plain = {};
  for (const field of model.fields) {
    const value = json[field.name];
    if (value === undefined || !isStored(field) || !Object.hasOwn(json, field.name)) continue;
    const path = parent || field.list || field.model ? joinPath(parent, field.name) : field.name;
    try {
      if (value === null) plain[field.name] = field.list && (field.model || field.through) ? [] : null;
      else if (field.through) plain[field.name] = normalizeLinks(field, value);
      else if (field.list) plain[field.name] = normalizeList(field, value, issues, path);
      else plain[field.name] = normalizeValue(field, value, issues, path);
    } catch (error) {
      issues.push(issueFromError({ path, field }, error));
      if (!field.model) plain[field.name] = value;
    }
  }
  return plain;
}

function normalizeValue(field: Field, value: unknown, issues: Issue[], path: string): unknown {
  // Most instants are in their one spelling already, and need not go through a Date to get there.
  if (field.type === 'datetime' && typeof value === 'string' && INSTANT.test(value)) return value;
  if (!field.model) return toJsonValue(checkValue(field, refuseOverlong(field, value)));
  return isRecord(value) ? normalize(field.model, value, issues, path) : refuse('invalid');
}

function normalizeLinks(field: Field, list: unknown): unknown[] {
  if (!Array.isArray(list)) refuse('invalid');
  return asLinks(
    field,
    Array.from(list, (key) => normalizeValue(field, key, [], '') ?? refuse('invalid')),
  );
}

function normalizeList(field: Field, list: unknown, issues: Issue[], path: string): unknown[] {
  if (!Array.isArray(list)) refuse('invalid');
  const keys = new Set<string | undefined>();
  return list.map((item, index) => {
    const at = joinPath(path, index);
    const row = normalizeValue(field, item, issues, at);
    const key = field.model && keyText(field.model, row as Plain);
    const last = field.model?.keys.at(-1);
    if (key && keys.has(key)) issues.push(...refusal('unique', joinPath(at, last!.name), last!).issues);
    keys.add(key);
    return row;
  });
}
