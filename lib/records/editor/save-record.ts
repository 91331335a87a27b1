import { hasPageRules, passesPageRules } from '../../binding/messages/jquery-validate.js';
import { formsOf } from '../../binding/submit-guard.js';
import { ConflictError, ValidationError } from '../../store/errors.js';
import { keyParts } from '../../store/keys.js';
import type { Key, Store } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import type { Prompts } from './binder-options.js';
import type { OpenRecord } from './open-record.js';

/** How often a save is tried while other people's changes keep getting in ahead of it. */
const MOST_ATTEMPTS = 10;

/** Merges another person's changes, or has a deleted record brought back or made a new one. False if the person declines. */
async function resolveConflict<T extends object>(
  open: OpenRecord<T>,
  store: Store<T>,
  error: ConflictError,
  prompts: Prompts,
): Promise<boolean> {
  const { session } = open;
  open.binding.flush();
  if (error.stored) return session.rebase(error, prompts.resolveConflict);
  const answers = { saveAsNew: 'Save as new', cancel: 'Cancel' };
  // Only a record that is brought back keeps its files, and what this page is not shown.
  const back = session.model.history &&
    store.undelete && { historyBringBack: say('historyBringBack', 'Bring back') };
  const choice = await prompts.choose(error.message, { ...back, ...answers });
  if (choice === 'historyBringBack') await store.undelete!(keyParts(session.model, session.saved) as Key);
  else if (choice) session.renew();
  return !!choice;
}

/**
 * Validates the record on a form and stores it. Resolves to whether the store has it now, and rejects where it is
 * invalid or the store fails. `begin` is called if there is something to send, and may call the save off.
 */
export async function saveRecord<T extends object>(
  open: OpenRecord<T>,
  store: Store<T>,
  prompts: Prompts,
  begin: () => boolean,
): Promise<boolean> {
  const { binding, session } = open;
  binding.flush();
  open.markedRows.removeItems();
  for (let attempt = 1; ; attempt++) {
    const issues = await binding.validate();
    if (issues.length) throw new ValidationError(issues);
    if (!session.isNew && !session.changes()) return true;
    for (const form of formsOf(open.root).filter(hasPageRules)) {
      if (await passesPageRules(form)) continue;
      const message = say('pageRules', 'Please correct the marked fields.');
      throw new ValidationError([{ path: '', code: 'pageRules', message }]);
    }
    if (attempt === 1 && !begin()) return false;
    try {
      await session.save(store, () => binding.flush());
      return true;
    } catch (error) {
      const mayRetry = error instanceof ConflictError && attempt < MOST_ATTEMPTS;
      if (!mayRetry || !(await resolveConflict(open, store, error, prompts))) throw error;
    }
  }
}
