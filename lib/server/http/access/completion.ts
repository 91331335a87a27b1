import { labelOf } from '../../../model/convention/labels.js';
import type { Field, Model } from '../../../model/field.js';
import { isRecord } from '../../../model/observe/observe.js';
import { joinPath } from '../../../model/paths.js';
import { toJsonValue } from '../../../model/values/json-values.js';
import { refusal } from '../../../store/errors.js';
import { isDetail } from '../../../store/keys.js';
import { finderByKey, rowsOf, same, type Plain } from '../../../store/snapshot.js';
import { forbid } from '../problem.js';
import { isConcealed, isHiddenField, isProtected, type Access, type FieldAccess } from './access.js';
import type { Echoes } from './echoes.js';
import { matchItems } from './match-items.js';
import { knownRows, knownWithin, screenValues, type Known } from './screen.js';
import { isReadable, isSeen } from './view.js';

/** An object in a record that exists. */
interface Place extends Known {
  path: string;
  /** It lies in a list without keys, which a client sends whole. */
  isSentWhole?: boolean;
}

/** An object with concealed values that have rules, before and after a write. */
export interface ConcealedValues {
  model: Model;
  fields: Field[];
  stored: Plain;
  next: Plain;
}

/** Throws if an object holds something that the sender may not take away. What it holds in secret has no say in that. */
function checkRemoval(each: FieldAccess, seen: Plain): void {
  const inner = each.inner!;
  if (inner.some(isHiddenField))
    forbid(`remove from ${labelOf(each.field)} what has values that you cannot see`);
  for (const part of inner.fields) {
    const value = seen[part.field.name] ?? null;
    if (value === null) continue;
    if (!part.isWritable) forbid(`change ${labelOf(part.field)}`);
    if (part.inner) for (const item of rowsOf([value].flat())) checkRemoval(part, item);
  }
}

/** Puts back, into a record that was merged as its sender sees it, all that was kept from them. */
export class Completion {
  /** The paths of what was put back. */
  readonly concealed = new Set<string>();
  /** The stored objects in which a concealed value was written, at any depth. */
  readonly overwritten = new Set<Plain>();
  readonly withRules: ConcealedValues[] = [];
  #blindWrites = 0;

  constructor(readonly echoes: Echoes) {}

  completeObject(access: Access, merged: Plain, place: Place): Plain {
    const { stored } = place;
    const blindWrites = this.#blindWrites;
    const next: Plain = {};
    const ruled: Field[] = [];
    for (const each of access.fields) {
      const { field } = each;
      const path = joinPath(place.path, field.name);
      const value = merged[field.name];
      if (isSeen(each) || this.#isWritten(access, each, value, place)) {
        if (!isSeen(each)) this.#blindWrites++;
        next[field.name] = this.#completeValue(each, value, { ...place, path });
      } else {
        next[field.name] = stored?.[field.name];
        this.concealed.add(path);
        if (field.rules.length) ruled.push(field);
      }
    }
    if (stored && this.#blindWrites > blindWrites) this.overwritten.add(stored);
    if (stored && ruled.length && merged !== place.seen)
      this.withRules.push({ model: access.model, fields: ruled, stored, next });
    return next;
  }

  /** Whether a value for a concealed field is a new one. A client that sends a list whole has no other than the default. */
  #isWritten(access: Access, each: FieldAccess, value: unknown, { stored, isSentWhole }: Place): boolean {
    if (value === undefined || !each.isWritable) return false;
    if (isSentWhole && !each.isSent && same(value, toJsonValue(each.field.initial))) return false;
    return !(stored && each.isMasked && this.echoes.isEcho(access, stored, each, value));
  }

  /** `owner` has the field's own path. */
  #completeValue(each: FieldAccess, value: unknown, owner: Place): unknown {
    const { field, inner, isWritable } = each;
    const stored = owner.stored?.[field.name];
    const seen = owner.seen?.[field.name];
    if (!isWritable && !field.key && value !== seen) {
      if (value !== undefined && !same(value, seen)) forbid(`change ${labelOf(field)}`);
      return stored;
    }
    if (!inner) return value;
    if (value === seen && !(typeof value === 'object' && value)) {
      // It may only look empty, and then its rules must not tell.
      if (inner.some(isConcealed)) this.concealed.add(owner.path);
      return stored;
    }
    if (isDetail(field)) return this.#completeRows(each, rowsOf(value), owner);
    if (field.list) return this.#completeItems(each, rowsOf(value), owner);
    if (isRecord(value)) return this.completeObject(inner, value, { ...owner, ...knownWithin(each, owner) });
    checkRemoval(each, isRecord(seen) ? seen : {});
    return value;
  }

  /** Rows that may not be read come last, so that they do not count in the paths of the others. */
  #completeRows(each: FieldAccess, merged: Plain[], owner: Place): Plain[] {
    const access = each.inner!;
    const { model } = access;
    const find = knownRows(each, owner);
    const stored = owner.stored?.[each.field.name];
    const unreadable = Array.isArray(stored) ? rowsOf(stored).filter((row) => !isReadable(access, row)) : [];
    const findUnreadable = finderByKey(model, unreadable);
    const rows = merged.map((row, index) => {
      const path = joinPath(owner.path, index);
      const known = find(row);
      if (known.stored) return this.completeObject(access, row, { ...owner, ...known, path });
      const key = model.keys.at(-1)!;
      if (findUnreadable(row)) throw refusal('unique', joinPath(path, key.name), key);
      return owner.isSentWhole ? screenValues(access, row, {}) : row;
    });
    for (const row of unreadable) {
      this.concealed.add(joinPath(owner.path, rows.length));
      rows.push(row);
    }
    return rows;
  }

  #completeItems(each: FieldAccess, items: Plain[], owner: Place): Plain[] {
    const { field, isKnown } = each;
    const access = each.inner!;
    if (!access.some(isProtected)) return items;
    const listOf = (plain?: Plain) =>
      isKnown && Array.isArray(plain?.[field.name]) ? rowsOf(plain[field.name]) : [];
    const stored = listOf(owner.stored);
    const seen = listOf(owner.seen);
    // With nothing concealed, each item brings its protected values along, and they are checked against its place.
    const inOrder = () => items.map((_, at) => (at < seen.length ? at : undefined));
    const places = matchItems(access, seen, items) ?? (access.some(isConcealed) ? undefined : inOrder());
    if (!places) forbid(`edit some items of ${labelOf(field)} while you add, move or remove others`);
    const kept = new Set(places);
    for (const [at, item] of seen.entries()) if (!kept.has(at)) checkRemoval(each, item);
    return items.map((item, index) => {
      const at = places[index];
      if (at === undefined) return screenValues(access, item, {});
      const path = joinPath(owner.path, index);
      return this.completeObject(access, item, {
        path,
        stored: stored[at],
        seen: seen[at],
        isSentWhole: true,
      });
    });
  }
}
