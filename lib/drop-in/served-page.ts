import type { FormPlan } from '../app/form-plan.js';
import type * as ui from '../ui/index.js';
import { h, toElement } from '../ui/markup.js';
import type { install } from './install.js';

// Runs last in a page that `formbinding serve` serves. It tells the drop-in script which control is which column,
// so the file on disk needs no change.

const plan = JSON.parse(document.currentScript!.dataset.plan!) as FormPlan;
const { of, StatusPanel, Toolbar } = (
  window as unknown as { FormBinding: ReturnType<typeof install> & typeof ui }
).FormBinding;
const form = document.querySelectorAll('form')[plan.form]!;
const listed = [
  ...(Reflect.get(HTMLFormElement.prototype, 'elements', form) as HTMLFormControlsCollection),
  ...form.querySelectorAll('[contenteditable]'),
];

for (const { attribute, value, index, path } of plan.controls) {
  const named = listed.filter(
    (element) => element.getAttribute(attribute) === value && (element as HTMLInputElement).type !== 'hidden',
  );
  named[index]?.setAttribute('data-bind-to', path);
}
for (const [name, value] of Object.entries({
  formbinding: location.origin + plan.url,
  convention: 'explicit',
}))
  form.setAttribute(`data-${name}`, value);

void of(form)!.then((binder) => {
  if (!('save' in binder)) return;
  const [status, tools] = [toElement(document, h('div')), toElement(document, h('div'))];
  const receipt = toElement(document, h('strong', { role: 'status' }));
  const link = h('a', { href: `${location.origin}/_formbinding/` }, 'Stored records');
  const note = plan.secrets.length > 0 && h('small', {}, `Not stored: ${plan.secrets.join(', ')}.`);
  const panel = toElement(
    document,
    h('aside', { 'aria-label': 'Record' }, receipt, status, tools, h('div', {}, link, ' ', note)),
  );
  panel.style.cssText =
    'display:grid;gap:.5rem;max-width:40rem;margin-block:1rem;clear:both;--formbinding-scheme:light';
  // A form that is misnested in a table is empty, and nothing else may stand there.
  (form.firstElementChild ? form : (form.closest('table') ?? form)).after(panel);
  // Each sending is a record of its own: the next must not overwrite this one.
  let wasNew = false;
  form.addEventListener('formbinding:saving', () => (wasNew = binder.isNew));
  form.addEventListener('formbinding:dirty', () => (receipt.textContent = ''));
  form.addEventListener('formbinding:saved', () => {
    if (!wasNew) return;
    receipt.textContent = `Saved as record ${(binder.record as { id: number }).id}.`;
    void binder.addNew();
  });
  new StatusPanel(status, binder);
  new Toolbar(tools, binder);
});
