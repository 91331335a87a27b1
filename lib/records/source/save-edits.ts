import { splitBatchPath } from '../../model/paths.js';
import { ConflictError, ValidationError } from '../../store/errors.js';
import type { Store } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import { checkRecord } from '../../validation/validate.js';
import type { Prompts } from '../editor/binder-options.js';
import { EditSession } from '../editor/edit-session.js';
import type { Edits } from './edits.js';

async function resolve<T extends object>(
  edits: Edits<T>,
  record: T,
  error: ConflictError,
  ask?: Prompts['resolveConflict'],
): Promise<boolean> {
  const session = new EditSession(edits.model(), record, false);
  if (error.stored && (await session.rebase(error, ask ?? (async () => undefined)))) return true;
  if (error.stored) edits.setIssues(record, error.issues);
  else {
    session.renew();
    edits.added.add(record);
    edits.setIssues(record, [
      {
        path: '',
        code: 'conflict',
        message: say('saveAgain', 'Someone else has deleted this record. Save again to add it as new.'),
      },
    ]);
  }
  return false;
}

/**
 * Validates some records and stores them in one batch, and then deletes those that were removed.
 * Resolves to false where there are issues, which are left with their records. Other failures reject.
 */
export async function saveEdits<T extends object>(
  edits: Edits<T>,
  records: T[],
  store: Store<T> | undefined,
  ask?: Prompts['resolveConflict'],
): Promise<boolean> {
  const model = edits.model();
  const living = records.filter((record) => !edits.removed.has(record));
  for (const record of living) edits.setIssues(record, await checkRecord(record, model));
  if (living.some((record) => edits.issuesOf(record).length)) return false;

  for (let attempt = 0; store && living.length; attempt++) {
    try {
      await store.saveAll(living);
      break;
    } catch (error) {
      if (error instanceof ConflictError && attempt < living.length + 9) {
        if (await resolve(edits, living[error.index]!, error, ask)) continue;
      } else if (error instanceof ValidationError) {
        for (const issue of error.issues) {
          const { index, path } = splitBatchPath(issue.path) ?? { index: 0, path: issue.path };
          edits.setIssues(living[index]!, [...edits.issuesOf(living[index]!), { ...issue, path }]);
        }
      } else throw error;
      return false;
    }
  }
  for (const record of living) edits.accept(record);

  for (const record of records.filter((each) => edits.removed.has(each))) {
    try {
      await store?.delete(record);
      edits.accept(record);
    } catch (error) {
      if (!(error instanceof ValidationError || error instanceof ConflictError)) throw error;
      // It is still there, so it comes back, with the reason.
      edits.revert(record);
      edits.setIssues(record, error.issues);
      return false;
    }
  }
  return true;
}
