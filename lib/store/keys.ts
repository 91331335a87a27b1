import type { Field, Model } from '../model/field.js';
import { toJsonValue } from '../model/values/json-values.js';
import { isRecord } from '../model/observe/observe.js';

/** The parts of a key, from any of its spellings or from a record, in JSON's form. */
export function keyParts({ keys, Class }: Model, key: unknown): unknown[] {
  const given = isRecord(key) ? keys.map(({ name }) => key[name]) : key;
  const parts = Array.isArray(given) ? given : [given];
  if (!keys.length || parts.length !== keys.length) {
    throw new Error(`${Class.name} has ${keys.length} key parts; mark each with @bindable({ key: true }).`);
  }
  return parts.map(toJsonValue);
}

/** A record's key as one string, or undefined while a part of it is missing. */
export function keyText({ keys }: Model, record: object): string | undefined {
  const parts = keys.map(({ name }) => toJsonValue((record as Record<string, unknown>)[name]) ?? null);
  return parts.length && !parts.includes(null) ? JSON.stringify(parts) : undefined;
}

/** The key that the store fills in: a single integer that refers to nothing else. */
export function generatedKey({ keys }: Model): Field | undefined {
  const [key] = keys;
  if (!key || keys.length > 1 || key.generated === false || key.references) return undefined;
  return key.type === 'integer' || key.type === 'bigint' ? key : undefined;
}

/** Whether a field is a list of records with keys of their own, which are merged and stored row by row. */
export function isDetail(field: Field): boolean {
  return !!(field.list && field.model?.keys.length);
}

/** A snapshot with no rows in its lists of details. Saving the record that is made from it keeps the stored ones. */
export function withoutDetails<T extends object>({ fields }: Model, plain: T): T {
  const lists = fields.filter(isDetail).map(({ name }) => [name, []]);
  return { ...plain, ...Object.fromEntries(lists) };
}

/** Whether a field goes to a store. */
export function isStored(field: Field): boolean {
  return !field.computed && field.type !== 'file';
}

/** A key in a URL. A URL would drop a step that is empty or all dots, so such a key gets a trailing comma. */
export function keyPath(parts: unknown[]): string {
  const step = parts.map((part) => encodeURIComponent(`${part}`)).join(',');
  return /^\.*$/.test(step) ? `/${step},` : `/${step}`;
}
