import { all } from '../binding/dom.js';
import { FormBinding } from '../binding/form-binding.js';
import { defineModel } from '../model/decorators.js';
import { watch } from '../model/watch.js';
import { loadModel } from '../store/description.js';
import { ConflictError, ValidationError } from '../store/errors.js';
import { HttpStore } from '../store/http-store.js';
import { FormBinder } from '../ui/form-binder.js';
import { translate } from '../validation/messages.js';
import { startForm, type Started } from './start-form.js';

// The classic script. `<form data-formbinding>`, or `<script data-selector>` for forms that cannot be edited.

const script = document.currentScript?.dataset ?? {};
const started = new Map<Element, Started>();

function sweep(): void {
  for (const [form, { teardown }] of started) {
    if (!form.isConnected && started.delete(form)) teardown.run();
  }
  for (const form of all(document, `[data-formbinding],${script.selector ?? ':not(*)'}`)) {
    const own = form.getAttribute('data-formbinding');
    if (!started.has(form)) started.set(form, startForm(form, own ?? script.url, { ...script, ...form.dataset }));
  }
}

function begin(): void {
  sweep();
  new MutationObserver(sweep).observe(document, { childList: true, subtree: true });
}

Object.assign(window, {
  FormBinding: Object.assign(FormBinding, {
    FormBinding,
    FormBinder,
    HttpStore,
    ValidationError,
    ConflictError,
    defineModel,
    loadModel,
    translate,
    watch,
    /** The binding or the editor that the script made of a form. */
    of: (form: Element) => (sweep(), started.get(form)?.ready),
  }),
});

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', begin);
else begin();
