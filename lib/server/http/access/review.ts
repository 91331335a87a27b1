import { diff } from '../../../store/changes.js';
import { finderByKey, rowsOf, type Plain } from '../../../store/snapshot.js';
import { forbid } from '../problem.js';
import type { Access } from './access.js';
import type { Action } from './grant.js';
import { isReadable } from './view.js';

/** Throws unless the request may do something with a row. */
export function demand({ model, permits }: Access, action: Action, row: Plain): void {
  if (!permits[action]?.matches(row)) forbid(`${action} this ${model.label ?? model.Class.name}`);
}

/**
 * Throws unless the request may turn `stored` into `next`, and so for each of their rows. One of them is missing for
 * an insert or a delete. A row in `overwritten` counts as changed.
 */
export function review(
  access: Access,
  stored: Plain | undefined,
  next: Plain | undefined,
  overwritten?: Set<Plain>,
): void {
  if (stored && next && !overwritten?.has(stored) && !diff(access.model, stored, next)) return;
  if (stored) demand(access, next ? 'update' : 'delete', stored);
  if (next) demand(access, stored ? 'update' : 'create', next);
  for (const { field, inner } of access.fields) {
    if (inner?.storage !== 'row') continue;
    const findStored = finderByKey(inner.model, stored?.[field.name]);
    const findNext = finderByKey(inner.model, next?.[field.name]);
    for (const row of rowsOf(next?.[field.name])) {
      const old = findStored(row);
      // A row that may not be read has only been carried along.
      if (!old || isReadable(inner, old)) review(inner, old, row, overwritten);
    }
    for (const row of rowsOf(stored?.[field.name])) if (!findNext(row)) review(inner, row, undefined);
  }
}
