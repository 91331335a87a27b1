import type { Model } from '../../model/field.js';
import { actionOf, changedRows, familyOf } from '../changed-rows.js';
import type { Plain } from '../snapshot.js';
import type { Author } from '../user.js';
import { withoutSecrets } from './secrets.js';
import { isWorthKeeping, type Version } from './versions.js';

/** Whether writing a model's records adds to history. */
export function keepsHistory(model: Model): boolean {
  return familyOf(model).some(({ history }) => history);
}

/** What a write adds to history: a version of the record, and of each changed detail row that keeps its own. */
export function versionsLeftBy(
  root: Model,
  change: { stored?: Plain; next?: Plain },
  { user, at }: Author,
): { model: Model; version: Version }[] {
  return changedRows(root, change).flatMap((row) => {
    const { model, stored, next } = row;
    if (!model.history || !model.keys.length) return [];
    const version = {
      at: at.toISOString(),
      user: user ? `${user.id}` : null,
      action: actionOf(row),
      before: stored && withoutSecrets(model, stored),
      after: next && withoutSecrets(model, next),
    };
    return isWorthKeeping(model, version) ? { model, version } : [];
  });
}
