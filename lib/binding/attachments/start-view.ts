import { read, write } from '../../model/observe/observe.js';
import { untracked, watch } from '../../model/observe/watch.js';
import {
  chosenFileOf,
  formatSize,
  isProvisional,
  progressListeners,
} from '../../model/values/attachments.js';
import { say } from '../../validation/messages.js';
import type { BoundControl } from '../controls/bound-control.js';
import { create, emit, localeOf } from '../dom.js';
import type { BindingOptions } from '../options.js';
import { loadView } from './load-view.js';

/** The view may come as a script of its own, which could not import these without getting copies of their state. */
const library = {
  chosenFileOf,
  create,
  emit,
  formatSize,
  isProvisional,
  localeOf,
  progressListeners,
  read,
  say,
  untracked,
  watch,
  write,
};

export type Library = typeof library;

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
  loadView().then((show) => isWanted && show(bound, files, library), console.error);
}
