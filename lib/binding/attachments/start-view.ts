import type { BoundControl } from '../controls/bound-control.js';
import type { BindingOptions } from '../options.js';
import * as lent from './lent.js';
import { loadView } from './load-view.js';

/** Has a file input say what its attachment field takes, and show what that holds. */
export function startAttachmentView(bound: BoundControl, { files }: BindingOptions): void {
  const { control, field, teardown } = bound;
  const { element } = control;
  if (field.accept && !element.accept) teardown.attribute(element, 'accept', field.accept);
  if (field.list) teardown.attribute(element, 'multiple', '');
  // `readonly` means nothing on a file input.
  if (field.readOnly) teardown.attribute(element, 'disabled', '');
  let isWanted = true;
  teardown.add(() => {
    isWanted = false;
  });
  loadView().then((show) => isWanted && show(bound, files, lent), console.error);
}
