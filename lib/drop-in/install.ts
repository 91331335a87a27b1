import { all } from '../binding/dom.js';
import { FormBinding } from '../binding/form-binding.js';
import { defineModel } from '../model/decorators.js';
import { watch } from '../model/watch.js';
import { loadModel } from '../store/description.js';
import { ConflictError, ValidationError } from '../store/errors.js';
import { HttpStore } from '../store/http-store.js';
import { FormBinder } from '../ui/form-binder.js';
import { translate } from '../validation/messages.js';
import { startForm, type Settings, type Started } from './start-form.js';

/**
 * Sets the global, and binds the forms that have `data-formbinding` or match the script's `data-selector`,
 * as they come and go.
 */
export function install(settings: Settings, isOn = true) {
  const started = new Map<Element, Started>();
  const sweep = () => {
    for (const [form, { teardown }] of started) {
      if (!(isOn && form.isConnected) && started.delete(form)) teardown.run();
    }
    for (const form of isOn ? all(document, `[data-formbinding],${settings.selector ?? ':not(*)'}`) : []) {
      const url = form.getAttribute('data-formbinding') ?? settings.url;
      if (!started.has(form)) started.set(form, startForm(form, url, { ...settings, ...form.dataset }));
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
    of: (form: Element) => (sweep(), started.get(form)?.ready),
    /** Lets go of every form, and returns the script's settings. */
    stop() {
      isOn = false;
      sweep();
      return settings;
    },
  });
  return Object.assign(window, { FormBinding: global }).FormBinding;
}
