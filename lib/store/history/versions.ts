import type { Field, Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { joinPath } from '../../model/paths.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import type { WriteAction } from '../changed-rows.js';
import { StoreError } from '../errors.js';
import { isDetail } from '../keys.js';
import { build, finderByKey, rowsOf, same, type Plain } from '../snapshot.js';

/** One write of a record, as it is kept and sent. */
export interface Version {
  at: string;
  user: string | null;
  action: WriteAction;
  /** Missing for a new record. */
  before?: Plain;
  /** Missing for a delete. */
  after?: Plain;
}

/** A field that a write changed, or a whole row that it added or removed. What was not there is null. */
export interface HistoryChange {
  /** Like `lines[2].quantity`. A removed row has the index that it had. */
  path: string;
  from: unknown;
  to: unknown;
}

/** One write of a record. */
export interface HistoryEntry<T = object> {
  at: Date;
  /** The `id` of who made it. */
  user: string | null;
  action: WriteAction;
  changes: HistoryChange[];
  /** The record as the write left it, or as it was when it was deleted. Its secrets have their defaults. */
  record: T;
}

const versions = new WeakMap<object, Version>();

/** What an entry really has of its record, which has defaults for the rest. */
export function snapshotIn(entry: HistoryEntry): Plain | undefined {
  const version = versions.get(entry);
  return version?.after ?? version?.before;
}

/** What an entry's write started from, where no entry has that: a row from before history, or another program's work. */
export function unrecordedBefore(model: Model, entry: HistoryEntry, older?: HistoryEntry): Plain | undefined {
  const before = versions.get(entry)?.before;
  const known = older && snapshotIn(older);
  return known && !changesBetween(model, known, before).length ? undefined : before;
}

function rowChanges(model: Model, list: string, before: unknown, after: unknown): HistoryChange[] {
  const findOld = finderByKey(model, before);
  const findNew = finderByKey(model, after);
  const removed = rowsOf(before).flatMap((row, index) =>
    findNew(row) ? [] : { path: joinPath(list, index), from: row, to: null },
  );
  const others = rowsOf(after).flatMap((row, index) => {
    const path = joinPath(list, index);
    const old = findOld(row);
    return old ? changesBetween(model, old, row, path) : { path, from: null, to: row };
  });
  return [...removed, ...others];
}

function fieldChanges(field: Field, path: string, from: unknown, to: unknown): HistoryChange[] {
  const inner = field.model;
  const isBlank = (value: unknown) => value === null || value === '' || same(value, []);
  if (same(from, to) || (from === undefined && isBlank(to)) || (to === undefined && isBlank(from))) return [];
  if (isDetail(field) && Array.isArray(from ?? to)) return rowChanges(inner!, path, from, to);
  if (inner && !field.list && isRecord(from ?? to))
    return changesBetween(inner, (from ?? undefined) as Plain, (to ?? undefined) as Plain, path);
  return [{ path, from: fromJsonValue(field, from ?? null), to: fromJsonValue(field, to ?? null) }];
}

/** What differs between two snapshots, among the fields that each has. Versions and stamps follow from the rest. */
export function changesBetween(model: Model, before?: Plain, after?: Plain, parent = ''): HistoryChange[] {
  return model.fields.flatMap((field) => {
    const { name } = field;
    const isKept = [before, after].every((plain) => !plain || name in plain);
    if (!isKept || field.version || field.stamp) return [];
    return fieldChanges(field, joinPath(parent, name), before?.[name], after?.[name]);
  });
}

/** Whether a version has anything to say. An update of nothing but secrets has not. */
export function isWorthKeeping(model: Model, { before, after }: Version): boolean {
  return !before || !after || changesBetween(model, before, after).length > 0;
}

export function entryOf<T extends object>(model: Model, version: Version): HistoryEntry<T> {
  const { at, user, action, before, after } = version;
  const plain = (after ?? before)!;
  const changes = changesBetween(model, before, after);
  const entry = { at: new Date(at), user, action, changes, record: build(model, plain) as T };
  versions.set(entry, version);
  return entry;
}

export function demandHistory({ history, Class }: Model): void {
  if (!history)
    throw new StoreError(404, `${Class.name} keeps no history. Give it @model({ history: true }).`);
}

/** The error for bringing back what no delete has left in the history. */
export const nothingToUndelete = () => new StoreError(404, 'No record with this key has been deleted.');

/** How many records `deleted` lists. */
export const MOST_DELETED = 100;
