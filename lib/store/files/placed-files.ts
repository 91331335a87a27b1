import type { Field, Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { joinPath } from '../../model/paths.js';
import { isAttachment, type Attachment } from '../../model/values/attachments.js';
import type { Plain } from '../snapshot.js';

/** An attachment at its place in a snapshot. */
export interface PlacedFile {
  /** The very object that the snapshot holds. */
  file: Attachment;
  field: Field;
  /** Of its property, such as `lines[2].photos`. */
  path: string;
  /** In a list of attachments: its index. */
  index?: number;
}

const holders = new WeakMap<Model, boolean>();

/** Whether a model has an attachment field, at any depth. */
export function hasAttachments(root: Model): boolean {
  if (!holders.has(root)) {
    const models = new Set([root]);
    for (const { fields } of models) for (const { model } of fields) if (model) models.add(model);
    const fields = [...models].flatMap((model) => model.fields);
    holders.set(
      root,
      fields.some(({ type }) => type === 'attachment'),
    );
  }
  return holders.get(root)!;
}

/** The attachments in a snapshot, or in a part of one, at any depth. */
export function filesIn(model: Model, plain: Plain | undefined, parent = ''): PlacedFile[] {
  if (!plain || !hasAttachments(model)) return [];
  return model.fields.flatMap((field) => {
    const value = plain[field.name];
    const path = joinPath(parent, field.name);
    return [value].flat().flatMap((item, at): PlacedFile[] => {
      const index = Array.isArray(value) ? at : undefined;
      if (field.model && isRecord(item))
        return filesIn(field.model, item, index === undefined ? path : joinPath(path, index));
      return field.type === 'attachment' && isAttachment(item) ? [{ file: item, field, path, index }] : [];
    });
  });
}
