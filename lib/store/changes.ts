import type { Field, Model } from '../model/field.js';
import { joinPath } from '../model/paths.js';
import { isFileList, mergeFiles } from './files/merge-files.js';
import { isDetail, isStored } from './keys.js';
import { mergeLinks } from './links.js';
import { finderByKey, rowsOf, same, sameRow, type Plain } from './snapshot.js';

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

/** One field's part in a change set. */
interface FieldChange {
  values: unknown;
  was: unknown;
}

function diffRows(model: Model, before: unknown, after: unknown): FieldChange | undefined {
  const findOld = finderByKey(model, before);
  const findNew = finderByKey(model, after);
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
  return changed ? { values, was } : undefined;
}

function diffField(field: Field, old: unknown, now: unknown): FieldChange | undefined {
  const inner = field.model;
  if (isDetail(field)) return diffRows(inner!, old, now);
  if (inner && !field.list && old && now) return diff(inner, old as Plain, now as Plain);
  return same(old, now) ? undefined : { values: now ?? null, was: old ?? null };
}

/** What differs between two snapshots, among the fields that `after` has. Undefined when nothing does. */
export function diff(model: Model, before: Plain, after: Plain): ChangeSet | undefined {
  const values: Plain = {};
  const was: Plain = {};
  for (const field of model.fields) {
    const { name } = field;
    if (!(name in after) || field.version || field.stamp) continue;
    const change = diffField(field, before[name], after[name]);
    if (!change) continue;
    values[name] = change.values;
    was[name] = change.was;
  }
  if (!Object.keys(values).length) return undefined;
  for (const { name, version } of model.fields) if (version) was[name] = before[name];
  return { values, was };
}

/** Says whether a clash is settled in favour of the change set. */
type Decide = (clash: Clash) => boolean;

/** Anything else in a list's place is kept as it came, and refused later. */
const isList = (value: unknown) => value === null || Array.isArray(value);

/** Merges a list of details, of which `list` has the three versions. */
function mergeRows(list: Clash, keepMine: Decide): unknown[] {
  const { path, field, mine, theirs, was } = list;
  const model = field.model!;
  const findTheirs = finderByKey(model, theirs);
  const findMine = finderByKey(model, mine);
  const findOld = finderByKey(model, was);
  const merged = rowsOf(mine).flatMap((row, index) => {
    const at = joinPath(path, index);
    const stored = findTheirs(row);
    const old = findOld(row);
    if (!old && !stored) return [row];
    if (old && stored) return [sameRow(merge(model, stored, { values: row, was: old }, keepMine, at), row)];
    // They have removed a row that I have not changed.
    if (old && !diff(model, old, row)) return [];
    return keepMine({ path: at, field, mine: row, theirs: stored, was: old }) ? [row] : (stored ?? []);
  });
  for (const row of rowsOf(theirs)) {
    if (findMine(row)) continue;
    const old = findOld(row);
    const clash = { path: joinPath(path, merged.length), field, mine: undefined, theirs: row, was: old };
    if (!old || (diff(model, row, old) && !keepMine(clash))) merged.push(row);
  }
  return merged;
}

/**
 * Applies a change set to what is stored. Where a changed field no longer holds its old value, `keepMine`
 * decides; with a version field it also decides on those that only the other side changed. A field with no old
 * value is simply set. Rows come in the change set's order, then others' new ones.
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
    if (!(name in values) && !field.version) continue;
    const path = joinPath(parent, name);
    const mine = values[name];
    const theirs = stored[name];
    const old = name in was ? was[name] : theirs;
    const clash = { path, field, mine, theirs, was: old };
    if (field.version && !same(old, theirs)) keepMine(clash);
    if (!isStored(field) || field.version || field.stamp) continue;
    if (isDetail(field)) merged[name] = mergeRows(clash, keepMine);
    else if (field.through && isList(mine)) merged[name] = mergeLinks(field, clash);
    else if (inner && !field.list && mine && theirs && old) {
      merged[name] = merge(inner, theirs as Plain, { values: mine, was: old } as ChangeSet, keepMine, path);
    } else if (same(theirs, old)) merged[name] = mine;
    else if ((isStrict || !same(mine, old)) && keepMine(clash))
      merged[name] = isFileList(field) ? mergeFiles(clash) : mine;
  }
  return merged;
}
