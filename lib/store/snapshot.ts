import type { Field, Model } from '../model/field.js';
import { fromJsonValue, toJsonValue } from '../model/values/json-values.js';
import { read, write } from '../model/observe/observe.js';
import { valueTypes } from '../model/values/value-types.js';
import { isStored, keyText } from './keys.js';
import { asLinks, mergeLinks } from './links.js';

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

type RowFinder = (row: object) => Plain | undefined;

/** Returns what finds the row among `rows` that has the key of another. */
export function finderByKey(model: Model, rows: unknown): RowFinder {
  const byKey = new Map<string | undefined, Plain>();
  for (const row of rowsOf(rows)) byKey.set(keyText(model, row), row);
  byKey.delete(undefined);
  return (row) => (byKey.size ? byKey.get(keyText(model, row)) : undefined);
}

/** Returns what finds the counterpart of a row among `rows`: the one that stands for the same row, or else has its key. */
export function rowFinder(model: Model, rows: unknown): RowFinder {
  const byIdentity = new Map(rowsOf(rows).map((row) => [identityOf(row), row]));
  const findByKey = finderByKey(model, rows);
  return (row) => byIdentity.get(identityOf(row)) ?? findByKey(row);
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
  if (field.through && Array.isArray(value)) return asLinks(field, value.map(toJsonValue));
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

/** Writes a snapshot's rows into a record's list. See `restore`. */
function restoreRows(model: Model, list: Plain[], plains: Plain[], since: Plain[] | undefined): void {
  const findLive = rowFinder(model, list);
  const findOld = rowFinder(model, since);
  const rows = new Set<Plain>();
  for (const plain of plains) {
    const live = findLive(plain);
    const old = findOld(plain);
    const isRemovedSince = old && !live;
    if (!isRemovedSince)
      rows.add(restore(model, live ?? sameRow(new model.Class() as Plain, plain), plain, old));
  }
  const addedSince = since ? list.filter((row) => !findOld(row)) : [];
  const wanted = [...new Set([...rows, ...addedSince])];
  if (wanted.length !== list.length || wanted.some((row, at) => row !== list[at]))
    list.splice(0, Infinity, ...wanted);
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
      target[name] ??= [];
      // Rows with no key cannot be told apart, so their list is taken whole or not at all.
      const isLeft = since && !inner.keys.length && (same(value, since[name]) || !same(now, since[name]));
      if (!isLeft) restoreRows(inner, rowsOf(target[name]), value, since && rowsOf(since[name]));
    } else if (inner && value && now) {
      restore(inner, target[name] as object, value as Plain, since && ((since[name] ?? {}) as Plain));
    } else if (field.through && since && !same(now, since[name])) {
      // Links that others have added meanwhile would count as removed, if the edited list were simply left.
      const merged = mergeLinks(field, { mine: now, theirs: value, was: since[name] });
      if (!same(now, merged)) write(record, name, valueFor(field, merged));
    } else {
      const isEditedSince = since && !same(now, since[name]);
      if (!isEditedSince && (now === undefined || !same(now, value)))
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
