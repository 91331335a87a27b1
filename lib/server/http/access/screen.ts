import { isRecord } from '../../../model/observe/observe.js';
import { isDetail } from '../../../store/keys.js';
import { finderByKey, rowsOf, same, type Plain } from '../../../store/snapshot.js';
import type { Table } from '../../repository/mapping/table.js';
import type { Access, FieldAccess } from './access.js';
import type { Echoes } from './echoes.js';
import { isReadable } from './view.js';

// What is taken out of a change set before it is merged.

/** What is known of the object that some values are meant for. */
interface Counterpart {
  table?: Table;
  /** What the sender may know of it. Missing for a new one. */
  seen?: Plain;
  /** The old values that came with it. */
  was?: Plain;
}

/** A key that the store gives out is never written. In a list it only says which row is meant, and any other makes a new one. */
function keepsKey(
  { field, isWritable }: FieldAccess,
  { table, seen, was }: Counterpart,
  isInList: boolean,
): boolean {
  if (isInList && (seen ?? was)) return true;
  const isNumbered = table?.column(field.name)!.info.isSerial && field.generated !== false;
  return !isNumbered && !field.readOnly && (isWritable || !seen);
}

/** A new row is given what its limit says it must have, such as its owner. */
function fillFromLimit({ permits }: Access, values: Plain): void {
  for (const test of permits.create?.conditions ?? []) {
    if (!('operator' in test)) continue;
    const { operator, path, value } = test;
    if (operator === 'eq' && !path.includes('.') && (values[path] ?? '') === '') values[path] = value;
  }
}

function screenRows({ field, inner }: FieldAccess, given: unknown, owner: Counterpart): Plain[] {
  const table = owner.table?.details.find((detail) => detail.field === field)?.table;
  const findSeen = finderByKey(inner!.model, owner.seen?.[field.name]);
  // Below a row that is not stored, nothing is merged, so old values there vouch for no key.
  const findOld = finderByKey(inner!.model, owner.seen && owner.was?.[field.name]);
  return rowsOf(given).map((row) =>
    screenValues(inner!, row, { table, seen: findSeen(row), was: findOld(row) }, 'inList'),
  );
}

function screenInner(each: FieldAccess, given: unknown, owner: Counterpart): unknown {
  const { field, inner } = each;
  if (!inner || !given) return given;
  if (isDetail(field)) return screenRows(each, given, owner);
  // A list without keys is written whole, so its items are screened once they have been matched with the stored ones.
  if (field.list) return owner.seen ? given : rowsOf(given).map((item) => screenValues(inner, item, {}));
  const within = (plain?: Plain) => (plain?.[field.name] ?? undefined) as Plain | undefined;
  return screenValues(inner, given as Plain, { seen: within(owner.seen), was: within(owner.was) });
}

/** The values that the request may write. */
export function screenValues(
  access: Access,
  given: Plain,
  counterpart: Counterpart,
  place?: 'inList',
): Plain {
  const values: Plain = {};
  for (const each of access.fields) {
    const { field, isWritable, inner } = each;
    if (!(field.name in given)) continue;
    const isKept = field.key ? keepsKey(each, counterpart, place === 'inList') : isWritable;
    // Rows whose keys are concealed could only be replaced, never edited.
    const isOutOfReach = isDetail(field) && inner!.hidesKey && counterpart.seen;
    if (isKept && !isOutOfReach) values[field.name] = screenInner(each, given[field.name], counterpart);
  }
  if (!counterpart.seen && !counterpart.was) fillFromLimit(access, values);
  return values;
}

/** An object as it is stored, and as the sender may know it. */
export interface Known {
  stored?: Plain;
  seen?: Plain;
}

/** Returns what finds each row of a list among the stored ones. A row that may not be read is not found. */
export function knownRows({ field, inner }: FieldAccess, { stored, seen }: Known): (row: Plain) => Known {
  const asList = (value: unknown) => (Array.isArray(value) ? rowsOf(value) : []);
  const findStored = finderByKey(
    inner!.model,
    asList(stored?.[field.name]).filter((row) => isReadable(inner!, row)),
  );
  const findSeen = finderByKey(inner!.model, asList(seen?.[field.name]));
  return (row) => ({ stored: findStored(row), seen: findSeen(row) });
}

export function knownWithin({ field }: FieldAccess, { stored, seen }: Known): Known {
  const asObject = (value: unknown) => (isRecord(value) ? value : undefined);
  return { stored: asObject(stored?.[field.name]), seen: asObject(seen?.[field.name]) };
}

/** The old values that the sender can have known. With any other, a guess could be tested by whether it clashes. */
export function screenOld(access: Access, was: Plain, known: Known, echoes: Echoes): Plain {
  const old: Plain = {};
  for (const each of access.fields) {
    const { field, inner, isKnown, isMasked, isSent, isHidden } = each;
    const { name } = field;
    const value = was[name];
    if (value === undefined || isHidden || !isSent) continue;
    if (isDetail(field)) {
      const find = knownRows(each, known);
      if (!inner!.hidesKey) old[name] = rowsOf(value).map((row) => screenOld(inner!, row, find(row), echoes));
    } else if (inner && !field.list && value) {
      if (isKnown) old[name] = screenOld(inner, value as Plain, knownWithin(each, known), echoes);
    } else if (isKnown || (isMasked && !inner && access.permits.read)) {
      const seen = known.seen?.[name];
      const isEcho = !same(value, seen) && known.stored && echoes.isEcho(access, known.stored, each, value);
      old[name] = isEcho ? seen : value;
    }
  }
  return old;
}
