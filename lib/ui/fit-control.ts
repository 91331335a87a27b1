import type { FormBinding } from '../binding/form-binding.js';
import type { Property } from '../model/field.js';
import { untracked, watch } from '../model/observe/watch.js';
import { parsePath, readPath } from '../model/paths.js';
import { controlKindFor, controlKindOf, controlMarkup } from './control-markup.js';
import { focusedNear } from './grid/row-view.js';
import { toElement } from './markup.js';

/**
 * Exchanges a generated control for one that can hold the value, such as a text area for text with line ends,
 * and puts the usual one back for the next record. Returns a function that stops it.
 */
export function fitControl(
  binding: FormBinding<object>,
  { path, field }: Property,
  first: HTMLElement,
): () => void {
  const steps = parsePath(path);
  const usualKind = controlKindOf(field);
  let control = first;
  let kind = usualKind;
  let shownRecord: object | undefined;
  return watch(() => {
    const record = binding.model;
    const needed = controlKindFor(field, readPath(record, steps));
    const isSameRecord = record === shownRecord;
    shownRecord = record;
    if (needed === kind || typeof needed !== 'string') return;
    const hasFocus = focusedNear(control) === control;
    // A control does not change under the hands of someone who types in it.
    if (isSameRecord && (hasFocus || needed === usualKind)) return;
    const markup = controlMarkup(field, needed, { id: first.id, name: path });
    const next = toElement<HTMLElement>(control.ownerDocument, markup);
    untracked(() => {
      control.replaceWith(next);
      if (hasFocus) next.focus();
    });
    control = next;
    kind = needed;
  });
}
