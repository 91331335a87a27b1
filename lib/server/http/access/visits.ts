import { isRecord } from '../../../model/observe/observe.js';
import { joinPath } from '../../../model/paths.js';
import { isDetail } from '../../../store/keys.js';
import { foreignKeyOf } from '../../../store/relations.js';
import { finderByKey, rowsOf, type Plain } from '../../../store/snapshot.js';
import type { Access } from './access.js';

/** Where an object is in a write, and what it was before. */
export interface Visit {
  access: Access;
  path: string;
  next: Plain;
  /** Its counterpart; for an item of a list without keys, all the old items. */
  old: Plain[];
  /** The properties that tie it to the list that it is in. The store sets them, whatever is sent. */
  link?: string[];
}

/** An object and all those within it. */
export function* objectsIn(visit: Visit): Generator<Visit> {
  yield visit;
  for (const { field, inner } of visit.access.fields) {
    const value = visit.next[field.name];
    if (!inner || !value) continue;
    const path = joinPath(visit.path, field.name);
    const old = rowsOf(visit.old.flatMap((owner) => owner[field.name])).filter(isRecord);
    const findOld = finderByKey(inner.model, isDetail(field) ? old : []);
    const link = inner.storage === 'row' ? foreignKeyOf(visit.access.model, field) : undefined;
    for (const [index, next] of [value].flat().entries()) {
      if (!isRecord(next)) continue;
      const counterparts = isDetail(field) ? rowsOf([findOld(next) ?? []].flat()) : old;
      const at = field.list ? joinPath(path, index) : path;
      yield* objectsIn({ access: inner, path: at, next, old: counterparts, link });
    }
  }
}
