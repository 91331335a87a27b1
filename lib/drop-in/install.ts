import { member } from '../binding/dom.js';
import { FormBinding } from '../binding/form-binding.js';
import { defineModel } from '../model/declare/decorators.js';
import { watch } from '../model/observe/watch.js';
import { loadModel } from '../store/http/description.js';
import { ConflictError, ValidationError } from '../store/errors.js';
import { HttpStore } from '../store/http/http-store.js';
import { FormBinder } from '../ui/form-binder.js';
import { translate } from '../validation/messages.js';
import { startForm, type Started } from './start-form.js';
import { addOwnTag, formsFor, settingsFor, settingsOn, type Tags } from './tags.js';

const known = (window as { FormBinding?: ReturnType<typeof install> }).FormBinding;

/** The global of a script that ran earlier. A second copy would bind every form twice. */
export const installed = known?.adopt ? known : undefined;

/**
 * Sets the global, and binds the forms that have `data-formbinding` or match a tag's `data-selector`,
 * as they come and go.
 */
export function install({ tags = new Set(), bindsForms = true }: { tags?: Tags; bindsForms?: boolean } = {}) {
  addOwnTag(tags);
  const started = new Map<Element, Started>();
  const sweep = () => {
    for (const [form, { teardown }] of started) {
      if (bindsForms && member(form, 'isConnected')) continue;
      started.delete(form);
      teardown.run();
    }
    if (!bindsForms) return;
    const tagSettings = settingsOn(tags);
    for (const form of formsFor(tagSettings)) {
      if (started.has(form)) continue;
      const settings = settingsFor(form, tagSettings);
      const url = member(form, 'getAttribute')('data-formbinding') ?? settings.url;
      started.set(form, startForm(form, url, { ...settings, ...member(form, 'dataset') }));
    }
  };
  const begin = () => {
    sweep();
    new MutationObserver(sweep).observe(document, { childList: true, subtree: true });
  };
  if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', begin);
  else begin();

  const global = Object.assign(FormBinding, {
    FormBinding,
    FormBinder,
    HttpStore,
    ValidationError,
    ConflictError,
    defineModel,
    loadModel,
    translate,
    watch,
    /** Resolves to the binding or the editor that the script made of a form. */
    of(form: Element) {
      sweep();
      return started.get(form)?.ready;
    },
    /** Called by a later tag as it runs, to have its forms bound too. */
    adopt() {
      addOwnTag(tags);
      if (document.readyState !== 'loading') sweep();
    },
    /** Lets go of every form, and returns the tags that it went by. */
    stop() {
      bindsForms = false;
      sweep();
      return tags;
    },
  });
  return Object.assign(window, { FormBinding: global }).FormBinding;
}
