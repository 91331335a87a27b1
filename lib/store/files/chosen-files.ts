import type { Model } from '../../model/field.js';
import { chosenFileOf, limitRules, tidyAttachment, type Attachment } from '../../model/values/attachments.js';
import { issueAt } from '../../validation/issue.js';
import { ValidationError } from '../errors.js';
import { inBatch } from '../resolve-write.js';
import type { PlannedWrite } from '../save-plan.js';
import type { Plain } from '../snapshot.js';
import { filesIn, type PlacedFile } from './placed-files.js';

/** A file that has been chosen, and is yet to be stored. */
export interface ChosenFile extends PlacedFile {
  blob: Blob;
}

/** Refuses a file that its field's `accept` or `maxBytes` rules out. */
export function checkLimits({ file, field, path }: PlacedFile): void {
  const broken = limitRules(field).filter((rule) => !rule.test!(file, {}));
  if (!broken.length) return;
  throw new ValidationError(broken.map((rule) => issueAt({ path, field }, rule.name!, rule.constraints)));
}

function chosenIn(model: Model, plain: Plain): ChosenFile[] {
  return filesIn(model, plain).flatMap((placed) => {
    const blob = chosenFileOf(placed.file);
    return blob ? { ...placed, blob } : [];
  });
}

/** Gives a snapshot in which each chosen file is replaced by the attachment that `store` has made of it. */
export async function withFilesStored(
  model: Model,
  plain: Plain,
  store: (chosen: ChosenFile) => Attachment | Promise<Attachment>,
): Promise<Plain> {
  if (!chosenIn(model, plain).length) return plain;
  const copy = structuredClone(plain);
  const all = chosenIn(model, copy);
  all.forEach(checkLimits);
  for (const chosen of all) Object.assign(chosen.file, tidyAttachment(await store(chosen)));
  return copy;
}

/** Stores the chosen files of a save, and has its writes name them. The records stay as they are. */
export async function storeChosenFiles(
  model: Model,
  plan: PlannedWrite[],
  { isBatch }: { isBatch: boolean },
  store: (chosen: ChosenFile, record: object) => Attachment | Promise<Attachment>,
): Promise<void> {
  for (const { write, record, index } of plan) {
    try {
      write.values = await withFilesStored(model, write.values, (chosen) => store(chosen, record));
    } catch (error) {
      throw inBatch(error, isBatch ? index : undefined);
    }
  }
}
