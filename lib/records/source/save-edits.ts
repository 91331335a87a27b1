import { splitBatchPath } from '../../model/paths.js';
import { ConflictError, ValidationError } from '../../store/errors.js';
import type { Store } from '../../store/store.js';
import { say } from '../../validation/messages.js';
import { checkRecord } from '../../validation/validate.js';
import type { Prompts } from '../editor/binder-options.js';
import { EditSession } from '../editor/edit-session.js';
import type { Edits } from './edits.js';

/** Each record may clash once, and this many more clashes are put up with. */
const SPARE_ATTEMPTS = 9;

type Ask = Prompts['resolveConflict'];

const decline: Ask = async () => undefined;

/** Merges another person's changes into a record. Where that fails, the record is left with the reason. */
async function resolveConflict<T extends object>(
  edits: Edits<T>,
  record: T,
  error: ConflictError,
  ask: Ask,
): Promise<boolean> {
  const session = new EditSession(edits.model(), record, { isNew: false });
  if (error.stored) {
    const isMerged = await session.rebase(error, ask);
    if (!isMerged) edits.setIssues(record, error.issues);
    return isMerged;
  }
  session.renew();
  edits.added.add(record);
  const message = say('saveAgain', 'Someone else has deleted this record. Save again to add it as new.');
  edits.setIssues(record, [{ path: '', code: 'conflict', message }]);
  return false;
}

/** Gives each of a batch's issues to its record. */
function shareOutIssues<T extends object>(edits: Edits<T>, records: T[], { issues }: ValidationError): void {
  for (const issue of issues) {
    const { index, path } = splitBatchPath(issue.path) ?? { index: 0, path: issue.path };
    const record = records[index]!;
    edits.setIssues(record, [...edits.issuesOf(record), { ...issue, path }]);
  }
}

async function storeAll<T extends object>(
  edits: Edits<T>,
  records: T[],
  store: Store<T>,
  ask: Ask,
): Promise<boolean> {
  for (let attempt = 0; ; attempt++) {
    try {
      await store.saveAll(records);
      return true;
    } catch (error) {
      if (error instanceof ConflictError && attempt < records.length + SPARE_ATTEMPTS) {
        if (await resolveConflict(edits, records[error.index]!, error, ask)) continue;
      } else if (error instanceof ValidationError) shareOutIssues(edits, records, error);
      else throw error;
      return false;
    }
  }
}

/**
 * Validates some records and stores them in one batch, and then deletes those that were removed.
 * Resolves to false where there are issues, which are left with their records. Other failures reject.
 */
export async function saveEdits<T extends object>(
  edits: Edits<T>,
  records: T[],
  store: Store<T> | undefined,
  ask: Ask = decline,
): Promise<boolean> {
  const model = edits.model();
  const living = records.filter((record) => !edits.removed.has(record));
  for (const record of living) edits.setIssues(record, await checkRecord(record, model));
  if (living.some((record) => edits.issuesOf(record).length)) return false;

  if (store && living.length && !(await storeAll(edits, living, store, ask))) return false;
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
