import { create, pageOf, uniqueId } from '../binding/dom.js';
import type { ModelClass } from '../model/field.js';
import type { Store } from '../store/store.js';
import { say } from '../validation/messages.js';
import { renderForm } from './render-form.js';

/**
 * Shows a generated form for a new record over the page, whose own edits stay as they are. Resolves to the record
 * once it is stored, or to undefined.
 * @example
 * const client = await askForNewRecord(button, Client, { store: clients, title: 'New client' });
 */
export function askForNewRecord<T extends object>(
  near: Element,
  Model: ModelClass<T>,
  { store, title }: { store: Store<T>; title: string },
): Promise<T | undefined> {
  const page = pageOf(near);
  const form = renderForm(Model, { store, buttons: false, document: page });
  const binder = form.binder!;
  const heading = create(near, 'p', { id: uniqueId() }, title);
  const cancel = create(near, 'button', { type: 'button' }, say('cancel', 'Cancel'));
  const save = create(near, 'button', { type: 'button', className: 'formbinding-save' }, say('save', 'Save'));
  const buttons = create(near, 'p', {}, cancel, ' ', save);
  const dialog = create(
    near,
    'dialog',
    { className: 'formbinding-dialog formbinding-new-record' },
    heading,
    form,
    buttons,
  );
  dialog.setAttribute('aria-labelledby', heading.id);
  return new Promise((resolve) => {
    const close = (record?: T) => {
      resolve(record);
      dialog.close();
      form.dispose();
      dialog.remove();
    };
    form.addEventListener('formbinding:saved', () => queueMicrotask(() => close(binder.record)));
    form.addEventListener('keydown', (event) => {
      const isInLine = (event.target as Element).matches('input:not([type=search])');
      const isSaveKey =
        (event.key === 'Enter' && isInLine) || (event.key === 's' && (event.ctrlKey || event.metaKey));
      if (!isSaveKey || event.isComposing) return;
      event.preventDefault();
      void binder.save();
    });
    save.onclick = () => void binder.save();
    cancel.onclick = () => close();
    // Esc must not throw away what has been typed. Cancel does.
    dialog.oncancel = (event) => {
      if (binder.isDirty) event.preventDefault();
    };
    dialog.onclose = () => close();
    page.body.append(dialog);
    dialog.showModal();
  });
}
