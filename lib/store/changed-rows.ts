import type { Model } from '../model/field.js';
import { joinPath } from '../model/paths.js';
import { isDetail } from './keys.js';
import { finderByKey, rowsOf, same, type Plain } from './snapshot.js';

/** What a write does to a record, or to one of its detail rows. */
export interface ChangedRow {
  model: Model;
  /** In the record. A row that is removed has the path of its list. */
  path: string;
  /** Missing for a new row. */
  stored?: Plain;
  /** Missing for a row that is removed. */
  next?: Plain;
}

export type WriteAction = 'create' | 'update' | 'delete';

export function actionOf({ stored, next }: Pick<ChangedRow, 'stored' | 'next'>): WriteAction {
  if (!next) return 'delete';
  return stored ? 'update' : 'create';
}

function differs(model: Model, stored: Plain, next: Plain): boolean {
  return model.fields.some((field) => !isDetail(field) && !same(stored[field.name], next[field.name]));
}

function changedDetails(master: ChangedRow): ChangedRow[] {
  return master.model.fields.filter(isDetail).flatMap(({ name, model: inner }) => {
    const model = inner!;
    const list = master.next ? joinPath(master.path, name) : master.path;
    const findStored = finderByKey(model, master.stored?.[name]);
    const findNext = finderByKey(model, master.next?.[name]);
    const removed = rowsOf(master.stored?.[name]).filter((row) => !findNext(row));
    const rows: ChangedRow[] = [
      ...removed.map((stored) => ({ model, path: list, stored })),
      ...rowsOf(master.next?.[name]).map((next, index) => {
        return { model, path: joinPath(list, index), stored: findStored(next), next };
      }),
    ];
    return rows.flatMap((row) => {
      const below = changedDetails(row);
      const isChanged = below.length || !row.stored || !row.next || differs(model, row.stored, row.next);
      return isChanged ? [...below, row] : [];
    });
  });
}

/** The detail rows that a write adds, changes or removes, at any depth, and last the record itself. */
export function changedRows(model: Model, { stored, next }: Pick<ChangedRow, 'stored' | 'next'>) {
  const record: ChangedRow = { model, path: '', stored, next };
  return [...changedDetails(record), record];
}

/** A model, and those of its details at any depth. */
export function familyOf(model: Model): Model[] {
  const family = new Set([model]);
  for (const { fields } of family) for (const field of fields.filter(isDetail)) family.add(field.model!);
  return [...family];
}
