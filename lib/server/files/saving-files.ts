import type { Attachment } from '../../model/values/attachments.js';
import { storeChosenFiles } from '../../store/files/chosen-files.js';
import { hasAttachments } from '../../store/files/placed-files.js';
import type { PlannedWrite } from '../../store/save-plan.js';
import type { User } from '../../store/user.js';
import type { TableFiles } from './table-files.js';

/**
 * Runs a `Repository`'s save once its chosen files are stored. That comes before the transaction, which therefore
 * locks nothing while bytes are copied. If the save fails, they are removed again.
 */
export async function savingFiles<T>(
  files: TableFiles,
  plan: PlannedWrite[],
  { isBatch, user }: { isBatch: boolean; user?: User },
  save: () => Promise<T>,
): Promise<T> {
  if (!hasAttachments(files.table.model)) return save();
  const received: Attachment[] = [];
  try {
    await storeChosenFiles(files.table.model, plan, { isBatch }, async (chosen) => {
      received.push(await files.receiveChosen(chosen, user && `${user.id}`));
      return received.at(-1)!;
    });
    return await save();
  } catch (error) {
    await files.discard(received);
    throw error;
  }
}
