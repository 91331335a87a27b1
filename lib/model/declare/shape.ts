import { modelOf } from './describe.js';
import type { Model, Property } from '../field.js';
import { isRecord, read } from '../observe/observe.js';
import { isUnsafe, joinPath } from '../paths.js';
import { untracked } from '../observe/watch.js';

/** How many rows are looked at to learn their shape. */
const SAMPLE = 1000;

function keysOf(row: object): string[] {
  if (row instanceof Map) return [...(row as Map<string, unknown>).keys()];
  return isRecord(row) ? Object.keys(row) : [];
}

/** The model of some rows: their class's, or else the keys that they have between them. */
export function modelOfRows(rows: readonly object[], sample = SAMPLE): Model {
  return untracked(() => {
    const first = modelOf(rows[0] ?? {});
    if (first.isDeclared) return first;
    const fields = new Map(first.fields.map((field) => [field.name, field]));
    /** Whether a row has a key that is not known yet, or the first value of one that is. */
    const tellsMore = (row: object, name: string) => {
      const known = fields.get(name);
      return known ? !known.type && !known.model && (read(row, name) ?? null) !== null : !isUnsafe(name);
    };
    for (const row of rows.slice(1, sample)) {
      if (!keysOf(row).some((name) => tellsMore(row, name))) continue;
      for (const field of modelOf(row).fields) if (tellsMore(row, field.name)) fields.set(field.name, field);
    }
    return { ...first, fields: [...fields.values()] };
  });
}

/** The fields that can each be a column of a table, by path: all but lists of objects, with nested ones laid flat. */
export function flatFields(model: Model, parent = '', above: Model[] = []): Property[] {
  return model.fields.flatMap((field): Property[] => {
    const path = joinPath(parent, field.name);
    if (!field.model) return [{ path, field }];
    return field.list || field.computed || [...above, model].includes(field.model)
      ? []
      : flatFields(field.model, path, [...above, model]);
  });
}
