import type { Field, Model } from '../model/field.js';
import { fromJsonValue, toJsonValue } from '../model/values/json-values.js';
import { read, write } from '../model/observe/observe.js';
import { valueTypes } from '../model/values/value-types.js';
import { isStored, keyText } from './keys.js';

/** A record's stored fields, or some of them, in JSON's form. */
export type Plain = Record<string, unknown>;

// A new row has no key, so its snapshots and copies are tied to it by a shared identity instead.
const identities = new WeakMap<object, object>();
const identityOf = (row: object) => identities.get(row) ?? row;

/** Marks `copy` as standing for the same row as `row`. */
export function sameRow<T extends object>(copy: T, row: object): T {
  identities.set(copy, identityOf(row));
  return copy;
}

/** Returns what finds the counterpart of a row among `rows`, by key or, unless `byKey`, by identity too. */
export function rowFinder(model: Model, rows: unknown, byKey?: boolean): (row: object) => Plain | undefined {
  const index = new Map<unknown, Plain>();
  for (const row of rowsOf(rows)) index.set(keyText(model, row) ?? row, row).set(identityOf(row), row);
  return (row) => (byKey ? undefined : index.get(identityOf(row))) ?? index.get(keyText(model, row));
}

export function rowsOf(list: unknown): Plain[] {
  return (list ?? []) as Plain[];
}

/** Whether two values in JSON's form are equal. A missing value equals null. */
export function same(a: unknown, b: unknown): boolean {
  return (a ?? null) === (b ?? null) || (typeof a === 'object' && JSON.stringify(a) === JSON.stringify(b));
}

function snapshotOf(field: Field, record: object): unknown {
  const value = read(record, field.name);
  const inner = field.model;
  if (field.type === 'date' && value instanceof Date) return valueTypes.date.format!(value, '', field);
  if (!inner || !value || typeof value !== 'object') return toJsonValue(value);
  return Array.isArray(value)
    ? value.map((row) => sameRow(snapshot(inner, row), row))
    : snapshot(inner, value);
}

/** A record's stored fields as they are now. A watcher that takes one depends on all of them. */
export function snapshot(model: Model, record: object): Plain {
  const plain: Plain = {};
  for (const field of model.fields) if (isStored(field)) plain[field.name] = snapshotOf(field, record);
  return plain;
}

/** A field's value for what a snapshot holds. Each row stands for the one that it is made from. */
export function valueFor(field: Field, value: unknown): unknown {
  const inner = field.model;
  if (!inner || !value) return fromJsonValue(field, value);
  return Array.isArray(value)
    ? value.map((row) => sameRow(build(inner, row), row))
    : build(inner, value as Plain);
}

/**
 * Writes a snapshot into a record, in place, keeping its nested objects and rows where it can.
 * With `since`, whatever was edited after that earlier snapshot is left as it is.
 */
export function restore<T extends object>(model: Model, record: T, plain: Plain, since?: Plain): T {
  const target = record as Plain;
  for (const field of model.fields) {
    const { name, model: inner } = field;
    const value = plain[name];
    if (!isStored(field) || !(name in plain) || (since && value === since[name])) continue;
    const now = snapshotOf(field, record);
    if (inner && Array.isArray(value)) {
      const list = rowsOf((target[name] ??= []));
      const [findLive, findOld] = [rowFinder(inner, list), rowFinder(inner, since?.[name])];
      const rows = new Set<Plain>();
      if (since && !inner.keys.length && (same(value, since[name]) || !same(now, since[name]))) continue;
      for (const row of value) {
        const [live, old] = [findLive(row), findOld(row)];
        if (live || !old)
          rows.add(restore(inner, live ?? sameRow(new inner.Class() as Plain, row), row, old));
      }
      if (since) for (const row of list) if (!findOld(row)) rows.add(row);
      if (rows.size !== list.length || [...rows].some((row, at) => row !== list[at]))
        list.splice(0, Infinity, ...rows);
    } else if (inner && value && now) {
      restore(inner, target[name] as object, value as Plain, since && ((since[name] ?? {}) as Plain));
    } else if ((!since || same(now, since[name])) && (!same(now, value) || now === undefined)) {
      write(record, name, valueFor(field, value));
    }
  }
  return record;
}

/** A new instance that holds a snapshot. Fields that the snapshot lacks keep their defaults. */
export function build(model: Model, plain: Plain): object {
  const record = new model.Class() as Plain;
  for (const field of model.fields) {
    const value = plain[field.name];
    if (value === undefined || !isStored(field)) continue;
    // A nested object that the class has made itself may have defaults of its own.
    if (field.model && !field.list && value && record[field.name])
      restore(field.model, record[field.name] as object, value as Plain);
    else write(record, field.name, valueFor(field, value));
  }
  return record;
}
