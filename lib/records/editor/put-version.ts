import type { Field, Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { joinPath } from '../../model/paths.js';
import { generatedKey, isDetail, isStored } from '../../store/keys.js';
import { finderByKey, restore, rowsOf, sameRow, snapshot, type Plain } from '../../store/snapshot.js';

/** Says whether the field at a path, which has no indexes, may be written. */
type MayWrite = (path: string) => boolean;

/** Whether an item of a list without keys has all its fields. History lacks secrets, and what this user may not see. */
function isWhole(model: Model, item: unknown): boolean {
  if (!isRecord(item)) return true;
  return model.fields.filter(isStored).every(({ name, model: inner }) => {
    return name in item && (!inner || [item[name]].flat().every((part) => isWhole(inner, part)));
  });
}

/** A row that has been removed since comes back as a new one. */
function asNewRow(model: Model, row: Plain): Plain {
  const copy = { ...row };
  const key = generatedKey(model);
  if (key) delete copy[key.name];
  for (const { name, model: inner } of model.fields.filter(isDetail))
    if (name in copy) copy[name] = rowsOf(copy[name]).map((detail) => asNewRow(inner!, detail));
  return copy;
}

function earlierValue(
  field: Field,
  path: string,
  now: unknown,
  earlier: unknown,
  mayWrite: MayWrite,
): unknown {
  const inner = field.model;
  if (!inner) return earlier;
  if (isDetail(field)) {
    const findNow = finderByKey(inner, now);
    return rowsOf(earlier).map((row) => {
      const current = findNow(row);
      return current
        ? sameRow(withVersion(inner, current, row, mayWrite, path), current)
        : asNewRow(inner, row);
    });
  }
  if (field.list) return rowsOf(earlier).every((item) => isWhole(inner, item)) ? earlier : now;
  return isRecord(earlier) && isRecord(now) ? withVersion(inner, now, earlier, mayWrite, path) : earlier;
}

function withVersion(model: Model, now: Plain, earlier: Plain, mayWrite: MayWrite, parent = ''): Plain {
  const result = { ...now };
  for (const field of model.fields) {
    const { name, key, version, readOnly } = field;
    const path = joinPath(parent, name);
    if (name in earlier && !key && !version && !readOnly && mayWrite(path))
      result[name] = earlierValue(field, path, now[name], earlier[name], mayWrite);
  }
  return result;
}

/** Edits a record so that it holds an earlier snapshot. What that lacks, and what a person could not type, stays. */
export function putVersion(model: Model, record: object, earlier: Plain, mayWrite: MayWrite): void {
  restore(model, record, withVersion(model, snapshot(model, record), earlier, mayWrite));
}
