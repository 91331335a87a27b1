import type { FormPlan } from '../app/form-plan.js';
import type { FormBinder } from '../ui/form-binder.js';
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

/** Gives each of the plan's controls its `data-bind-to`, and the form its address. */
function markForm(): void {
  const elements = [
    // A control named `elements` would hide the form's own member.
    ...(Reflect.get(HTMLFormElement.prototype, 'elements', form) as HTMLFormControlsCollection),
    ...form.querySelectorAll('[contenteditable]'),
  ].filter((element) => (element as HTMLInputElement).type !== 'hidden');
  for (const { attribute, value, index, path } of plan.controls) {
    const named = elements.filter((element) => element.getAttribute(attribute) === value);
    named[index]?.setAttribute('data-bind-to', path);
  }
  form.setAttribute('data-formbinding', location.origin + plan.url);
  form.setAttribute('data-convention', 'explicit');
}

/** Each sending is a record of its own: the next must not overwrite this one. */
function startAfreshOnSaving(binder: FormBinder<object>, receipt: Element): void {
  let wasNew = false;
  form.addEventListener('formbinding:saving', () => {
    wasNew = binder.isNew;
  });
  form.addEventListener('formbinding:dirty', () => receipt.replaceChildren());
  form.addEventListener('formbinding:saved', () => {
    if (!wasNew) return;
    receipt.textContent = `Saved as record ${(binder.record as { id: number }).id}.`;
    void binder.addNew();
  });
}

function addPanel(binder: FormBinder<object>): void {
  const status = toElement(document, h('div'));
  const tools = toElement(document, h('div'));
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
  const anchor = form.firstElementChild ? form : (form.closest('table') ?? form);
  anchor.after(panel);
  startAfreshOnSaving(binder, receipt);
  new StatusPanel(status, binder);
  new Toolbar(tools, binder);
}

markForm();
void of(form)!.then((binder) => {
  if ('save' in binder) addPanel(binder);
});
