import type { Field, Model } from '../model/field.js';
import { joinPath } from '../model/paths.js';
import { isDetail, isStored } from './keys.js';
import { rowFinder, rowsOf, same, sameRow, type Plain } from './snapshot.js';

/**
 * The fields that changed, and the values that they had. In a list of details, every row is named by its
 * key; a row only in `values` is new, and one only in `was` is removed.
 */
export interface ChangeSet {
  values: Plain;
  was: Plain;
}

/** A field or a row that two people changed. A row that one of them removed is undefined on that side. */
export interface Clash {
  path: string;
  field: Field;
  mine: unknown;
  theirs: unknown;
  was: unknown;
}

function diffRows(model: Model, before: unknown, after: unknown): ChangeSet | undefined {
  const [findOld, findNew] = [rowFinder(model, before, true), rowFinder(model, after, true)];
  const was = rowsOf(before).filter((row) => !findNew(row));
  let changed = was.length > 0;
  const values = rowsOf(after).map((row) => {
    const old = findOld(row);
    const change = old && diff(model, old, row);
    changed ||= !old || !!change;
    if (!old) return row;
    const key = Object.fromEntries(model.keys.map(({ name }) => [name, row[name]]));
    was.push({ ...key, ...change?.was });
    return { ...key, ...change?.values };
  });
  return changed ? ({ values, was } as unknown as ChangeSet) : undefined;
}

/** What differs between two snapshots, among the fields that `after` has. Undefined when nothing does. */
export function diff(model: Model, before: Plain, after: Plain): ChangeSet | undefined {
  const values: Plain = {};
  const was: Plain = {};
  for (const field of model.fields) {
    const { name, model: inner } = field;
    if (!(name in after) || field.version) continue;
    const [old, now] = [before[name], after[name]];
    let change: { values: unknown; was: unknown } | undefined;
    if (isDetail(field)) change = diffRows(inner!, old, now);
    else if (inner && !field.list && old && now) change = diff(inner, old as Plain, now as Plain);
    else if (!same(old, now)) change = { values: now ?? null, was: old ?? null };
    if (change) [values[name], was[name]] = [change.values, change.was];
  }
  if (!Object.keys(values).length) return undefined;
  for (const { name, version } of model.fields) if (version) was[name] = before[name];
  return { values, was };
}

type Decide = (clash: Clash) => boolean;

function mergeRows(
  path: string,
  field: Field,
  theirs: unknown,
  mine: unknown,
  was: unknown,
  keepMine: Decide,
) {
  const model = field.model!;
  const [findTheirs, findMine, findOld] = [theirs, mine, was].map((rows) => rowFinder(model, rows, true));
  const merged = rowsOf(mine).flatMap((row, index) => {
    const [at, stored, old] = [joinPath(path, index), findTheirs!(row), findOld!(row)];
    if (old && stored) return [sameRow(merge(model, stored, { values: row, was: old }, keepMine, at), row)];
    if (old && !diff(model, old, row)) return [];
    return (!old && !stored) || keepMine({ path: at, field, mine: row, theirs: stored, was: old })
      ? [row]
      : (stored ?? []);
  });
  for (const row of rowsOf(theirs)) {
    if (findMine!(row)) continue;
    const old = findOld!(row);
    const clash = { path: joinPath(path, merged.length), field, mine: undefined, theirs: row, was: old };
    if (!old || (diff(model, row, old) && !keepMine(clash))) merged.push(row);
  }
  return merged;
}

/**
 * Applies a change set to what is stored. Where a changed field no longer holds its old value, `keepMine`
 * decides; with a version field it also decides on those that only the other side changed. A field with no old value is simply set. Rows come in the change set's order, then others' new ones.
 */
export function merge(
  model: Model,
  stored: Plain,
  { values, was }: ChangeSet,
  keepMine: Decide,
  parent = '',
): Plain {
  const merged = { ...stored };
  const isStrict = model.fields.some(({ version }) => version);
  for (const field of model.fields) {
    const { name, model: inner } = field;
    const path = joinPath(parent, name);
    const [mine, theirs] = [values[name], stored[name]];
    const old = name in was ? was[name] : theirs;
    const clash = { path, field, mine, theirs, was: old };
    if (field.version && !same(old, theirs)) keepMine(clash);
    if (!(name in values) || !isStored(field) || field.version) continue;
    if (isDetail(field)) merged[name] = mergeRows(path, field, theirs, mine, old, keepMine);
    else if (inner && !field.list && mine && theirs && old) {
      merged[name] = merge(inner, theirs as Plain, { values: mine, was: old } as ChangeSet, keepMine, path);
    } else if (same(theirs, old) || ((isStrict || !same(mine, old)) && keepMine(clash))) merged[name] = mine;
  }
  return merged;
}
