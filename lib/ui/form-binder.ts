import { pageOf } from '../binding/dom.js';
import { internalsOf } from '../binding/internals.js';
import type { ModelClass } from '../model/field.js';
import type { BinderOptions } from '../records/editor/binder-options.js';
import { RecordBinder } from '../records/editor/record-binder.js';
import type { Store } from '../store/store.js';
import { askAboutClashes } from './conflict-dialog.js';
import { ask } from './dialog.js';

/**
 * Turns a form into an editor of a store's records: new, load, save, delete and undo.
 * @example
 * new FormBinder(form, Customer, new HttpStore(Customer, '/api/customers'));
 */
export class FormBinder<T extends object> extends RecordBinder<T> {
  constructor(root: Element, Model: ModelClass<T>, store: Store<T>, options?: BinderOptions<NoInfer<T>>) {
    super(root as HTMLElement, Model, store, {
      confirm: (question) => pageOf(root).defaultView?.confirm?.(question) ?? true,
      choose: (question, answers) => ask(root, question, answers),
      resolveConflict: (clashes) =>
        // A reference reads better as its option's text than as a key.
        askAboutClashes(root, clashes, ({ path }, value) => {
          const select = internalsOf(this.binding).controls.editorAt(path)?.control.element;
          return [...(select?.querySelectorAll('option') ?? [])].find((option) => option.value === `${value}`)
            ?.text;
        }),
      ...options,
    });
  }
}
