import type { Model } from '../model/field.js';
import { fromJsonValue, toJsonValue } from '../model/json-values.js';
import { read, write } from '../model/observe.js';
import { valueTypes } from '../model/value-types.js';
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
  return a === b || JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
}

/** A record's stored fields as they are now. A watcher that takes one depends on all of them. */
export function snapshot(model: Model, record: object): Plain {
  const plain: Plain = {};
  for (const field of model.fields) {
    if (!isStored(field)) continue;
    const value = read(record, field.name);
    const inner = !!value && typeof value === 'object' && field.model;
    if (!inner) {
      const isDay = field.type === 'date' && value instanceof Date;
      plain[field.name] = isDay ? valueTypes.date.format!(value, '', field) : toJsonValue(value);
    } else if (Array.isArray(value)) plain[field.name] = value.map((row) => sameRow(snapshot(inner, row), row));
    else plain[field.name] = snapshot(inner, value);
  }
  return plain;
}

/**
 * Writes a snapshot into a record, in place, keeping its nested objects and rows where it can.
 * With `since`, whatever was edited after that earlier snapshot is left as it is.
 */
export function restore<T extends object>(model: Model, record: T, plain: Plain, since?: Plain): T {
  const target = record as Plain;
  const now = snapshot(model, record);
  for (const field of model.fields) {
    const { name, model: inner } = field;
    if (!isStored(field) || !(name in plain)) continue;
    const value = plain[name];
    if (inner && Array.isArray(value)) {
      const list = rowsOf((target[name] ??= []));
      const [findLive, findOld] = [rowFinder(inner, list), rowFinder(inner, since?.[name])];
      const rows = new Set<Plain>();
      if (since && !inner.keys.length && (same(value, since[name]) || !same(now[name], since[name]))) continue;
      for (const row of value) {
        const [live, old] = [findLive(row), findOld(row)];
        if (live || !old) rows.add(restore(inner, live ?? sameRow(new inner.Class() as Plain, row), row, old));
      }
      if (since) for (const row of list) if (!findOld(row)) rows.add(row);
      if (rows.size !== list.length || [...rows].some((row, at) => row !== list[at])) list.splice(0, Infinity, ...rows);
    } else if (inner && value && now[name]) {
      restore(inner, target[name] as object, value as Plain, since && ((since[name] ?? {}) as Plain));
    } else if ((!since || same(now[name], since[name])) && (!same(now[name], value) || now[name] === undefined)) {
      write(record, name, inner && value ? build(inner, value as Plain) : fromJsonValue(field, value));
    }
  }
  return record;
}

/** A new instance that holds a snapshot. Fields that the snapshot lacks keep their defaults. */
export function build(model: Model, plain: Plain): object {
  return restore(model, new model.Class(), plain);
}
