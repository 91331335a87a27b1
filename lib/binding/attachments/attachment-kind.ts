import { isBlob } from '../../model/values/attachments.js';
import type { ControlKind } from '../controls/control-kind.js';
import { fileKind } from '../controls/native/file.js';

/** A file input for an attachment. It holds the files that are yet to be stored, so that a plain post sends them. */
export const attachmentKind: ControlKind = {
  ...fileKind,
  serves: ({ control, field }) => control.type === 'file' && field.type === 'attachment',
  /** An input is also emptied by cancelling its dialog, so that removes nothing. A list is added to. */
  read({ control, field }, previous) {
    const chosen = [...(control.element.files ?? [])];
    if (!field.list) return chosen[0] ?? previous;
    const items = [previous ?? []].flat();
    const isKnown = ({ name, size, lastModified }: File) =>
      (items.filter(isBlob) as File[]).some(
        (item) => item.name === name && item.size === size && item.lastModified === lastModified,
      );
    const added = chosen.filter((file) => !isKnown(file));
    return added.length ? [...items, ...added] : previous;
  },
};
