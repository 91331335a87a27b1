import type { Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { diff, type ChangeSet, type Clash } from '../../store/changes.js';
import { isDetail } from '../../store/keys.js';
import { normalize } from '../../store/normalize.js';
import type { Guard } from '../../store/resolve-write.js';
import { rowFinder, rowsOf, same, snapshot, type Plain } from '../../store/snapshot.js';
import { crossingsOf, fromWire, toWire } from '../../store/wire.js';
import type { Table } from '../repository/mapping/table.js';
import { below, type Access } from './access.js';
import { Problem } from './problem.js';

// What an `Access` means for the records that go out and the changes that come in.

/** A copy without some paths, and with `isWriting` also without what is read-only. Details are left alone. */
function without(model: Model, plain: Plain, paths: string[], isWriting?: boolean): Plain {
  const copy: Plain = {};
  for (const field of model.fields) {
    const { name, model: inner } = field;
    if (
      !(name in plain) ||
      (!field.key && (paths.includes(name) || (isWriting && field.readOnly && !field.version)))
    )
      continue;
    const strip = (item: unknown) =>
      isRecord(item) ? without(inner!, item, below(paths, name), isWriting) : item;
    const value = plain[name];
    // A list without keys is written whole, so `review` has to compare it instead.
    copy[name] =
      !inner || isDetail(field) || (field.list && isWriting)
        ? value
        : Array.isArray(value)
          ? value.map(strip)
          : strip(value);
  }
  return copy;
}

/** What a request may see of a record. Of one that it may write but not read, that is the key alone. */
export function view(access: Access, plain: Plain): Plain {
  const { model, permits, details } = access;
  const copy = without(
    model,
    plain,
    permits.read?.matches(plain) ? access.hidden : model.fields.map(({ name }) => name),
  );
  for (const [{ name }, rows] of details) {
    if (name in copy)
      copy[name] = rowsOf(copy[name])
        .filter((row) => rows.permits.read?.matches(row))
        .map((row) => view(rows, row));
  }
  return copy;
}

function screenValues(
  access: Access,
  table: Table,
  given: Plain,
  stored: Plain | undefined,
  was: Plain | undefined,
  isDetailRow: boolean,
): Plain {
  const { model, hidden, locked, details, permits } = access;
  const values = without(model, given, [...hidden, ...locked], true);
  for (const key of model.keys) {
    const isFixed =
      (table.column(key.name)!.info.isSerial && key.generated !== false) ||
      key.readOnly ||
      (stored && [...hidden, ...locked].includes(key.name));
    // A row's key only says which row is meant. One that is not this master's makes a new row.
    if (isFixed && !(isDetailRow && (stored ?? was))) delete values[key.name];
  }
  // A new row is given what its limit says it must have, such as its owner.
  for (const { operator, path, value } of (stored ?? was) ? [] : (permits.create?.conditions ?? [])) {
    if (operator === 'eq' && !path.includes('.') && (values[path] ?? '') === '') values[path] = value;
  }
  for (const [{ name, model: inner }, rows] of details) {
    if (!(name in values)) continue;
    const [findStored, findOld] = [
      rowFinder(inner!, stored?.[name], true),
      rowFinder(inner!, was?.[name], true),
    ];
    // Below a row that is not stored, nothing is merged, so old values there vouch for no key.
    values[name] = rowsOf(values[name]).map((row) =>
      screenValues(
        rows,
        table.details.find(({ field }) => field.name === name)!.table,
        row,
        findStored(row),
        stored && findOld(row),
        true,
      ),
    );
  }
  return values;
}

/** Old values of hidden fields are dropped, or a guess could be tested by whether it conflicts. */
function screenOld(access: Access, was: Plain, values: Plain | undefined, stored: Plain | undefined): Plain {
  const old = without(access.model, was, access.hidden);
  for (const { field, isSent } of crossingsOf(access.model)) if (!isSent) delete old[field.name];
  for (const [{ name, model }, rows] of access.details) {
    const [findNew, findStored] = [
      rowFinder(model!, values?.[name], true),
      rowFinder(model!, stored?.[name], true),
    ];
    const visible = rowsOf(stored?.[name]).filter((row) => rows.permits.read?.matches(row));
    // A list that is sent without its old rows replaces those that the sender can see, and no others.
    if (!(name in old) && !(values && name in values)) continue;
    old[name] = (name in old ? rowsOf(old[name]) : visible)
      .filter((row) => !findStored(row) || visible.includes(findStored(row)!))
      .map((row) => screenOld(rows, row, findNew(row), findStored(row)));
  }
  return old;
}

function forbid(what: string): never {
  throw new Problem(403, `You may not ${what}.`);
}

/** Catches what would change a protected field by replacing the object or the list around it. */
function checkProtected(
  model: Model,
  stored: Plain | undefined,
  next: Plain | undefined,
  paths: string[],
  isWithinOther: boolean,
): void {
  for (const field of model.fields) {
    const { name, model: inner } = field;
    if (isWithinOther && (field.readOnly || paths.includes(name))) {
      const before = stored ? stored[name] : next && snapshot(model, new model.Class())[name];
      if (!same(before, next?.[name])) forbid(`change ${name}`);
    } else if (inner && !isDetail(field) && !same(stored?.[name], next?.[name]) && (stored || field.list)) {
      const [before, after] = [stored, next].map((plain) => rowsOf([plain?.[name] ?? []].flat()));
      for (let at = 0; at < Math.max(before!.length, after!.length); at++)
        checkProtected(inner, before![at], after![at], below(paths, name), true);
    }
  }
}

/** Throws unless the request may turn `stored` into `next`. One of them is missing for an insert or a delete. */
export function review(access: Access, stored: Plain | undefined, next: Plain | undefined): void {
  const { model, permits, details } = access;
  if (stored && next && !diff(model, stored, next)) return;
  const action = !stored ? 'create' : next ? 'update' : 'delete';
  if (![stored, next].every((row) => !row || permits[action]?.matches(row)))
    forbid(`${action} this ${model.label ?? model.Class.name}`);
  if (next) checkProtected(model, stored, next, [...access.hidden, ...access.locked], false);
  for (const [{ name, model: inner }, rows] of details) {
    const [findStored, findNext] = [
      rowFinder(inner!, stored?.[name], true),
      rowFinder(inner!, next?.[name], true),
    ];
    for (const row of rowsOf(next?.[name])) review(rows, findStored(row), row);
    for (const row of rowsOf(stored?.[name])) if (!findNext(row)) review(rows, row, undefined);
  }
}

/** A `@Transform` may respell a value on its way out and back, and then it only seems to have changed. */
function isRespelt(models: Model[], { field, theirs, was }: Clash): boolean {
  const model = models.find((candidate) =>
    crossingsOf(candidate).some((each) => each.field === field && (each.transformsIn || each.transformsOut)),
  );
  const trip = (value: unknown) =>
    normalize(model!, fromWire(model!, toWire(model!, { [field.name]: value })), [])[field.name];
  return !!model && (same(trip(theirs), was) || same(trip(trip(theirs)), was));
}

export function guardOf(access: Access, table: Table): Guard {
  return {
    screen: ({ values, was }: ChangeSet, stored) => ({
      values: screenValues(access, table, values, stored, stored && was, false),
      was: screenOld(access, was, values, stored),
    }),
    isHarmless(clash) {
      const models = new Set([access.model]);
      for (const { fields } of models) for (const { model } of fields) if (model) models.add(model);
      return isRespelt([...models], clash);
    },
    review: (stored, next) => review(access, stored, next),
  };
}
