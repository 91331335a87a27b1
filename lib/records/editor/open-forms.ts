import type { Teardown } from '../../binding/dom.js';
import type { FormBinding } from '../../binding/form-binding.js';
import type { OpenRecord } from './open-record.js';

/** The forms of editors and of sources, each with its editor's record. Live changes are careful of all of them. */
export const openForms = new Map<FormBinding<object>, OpenRecord<object> | undefined>();

export function noteOpenForm<T extends object>(
  binding: FormBinding<T>,
  teardown: Teardown,
  open?: OpenRecord<T>,
): void {
  openForms.set(binding, open as OpenRecord<object> | undefined);
  teardown.add(() => openForms.delete(binding));
}
