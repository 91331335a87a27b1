import { SERVED_FORM, type FormPlan } from '../app/form-plan.js';
import type { FormBinder } from '../ui/form-binder.js';
import type * as ui from '../ui/index.js';
import { h, toElement } from '../ui/markup.js';
import { say } from '../validation/messages.js';
import type { install } from './install.js';
import { storeHiddenValues } from './served-hidden-values.js';

// Runs once a page that `formbinding serve` serves has been parsed. It tells the drop-in script which control is
// which column, so the file on disk needs no change.

type Binder = FormBinder<Record<string, unknown>>;

const plan = JSON.parse(document.currentScript!.dataset.plan!) as FormPlan;
const { of, StatusPanel, Toolbar } = (
  window as unknown as { FormBinding: ReturnType<typeof install> & typeof ui }
).FormBinding;

/** The form's controls, wherever they stand. One of them may be named `elements`. */
function controlsOf(form: HTMLFormElement): HTMLInputElement[] {
  const listed = Reflect.get(HTMLFormElement.prototype, 'elements', form) as Iterable<Element>;
  const editable = Element.prototype.querySelectorAll.call(form, '[contenteditable]');
  return [...listed, ...editable] as HTMLInputElement[];
}

function markControls(form: HTMLFormElement): void {
  const controls = controlsOf(form);
  for (const { attribute, value, index, path } of plan.controls) {
    const named = controls.filter((element) => element.getAttribute(attribute) === value);
    const visible = named.filter(({ type }) => type !== 'hidden');
    // A widget may have hidden the control that it stands for.
    (visible[index] ?? named[index])?.setAttribute('data-bind-to', path);
  }
}

/** What the panel goes after. A misnested form ends before its controls do, and may stand where nothing else can. */
function endOf(form: HTMLFormElement): Element {
  const last = controlsOf(form).findLast(
    (element) => element.type !== 'hidden' && !element.hasAttribute('form'),
  );
  if (!last || Node.prototype.contains.call(form, last)) return form;
  return last.closest('table') ?? last.closest('label') ?? last;
}

/** Adds the status, the buttons and a link to the records below the form. Returns the element for a receipt. */
function addPanel(form: HTMLFormElement, binder: Binder): HTMLElement {
  const status = toElement(document, h('div'));
  const tools = toElement(document, h('div'));
  const receipt = toElement(document, h('strong', { role: 'status' }));
  const link = h('a', { href: `${location.origin}/_formbinding/` }, say('storedRecords', 'Stored records'));
  const note =
    plan.leftOut.length > 0 &&
    h('small', {}, say('notStored', 'Not stored: {0}.', [plan.leftOut.join(', ')]));
  const panel = toElement(
    document,
    h(
      'aside',
      { class: 'formbinding-served', 'aria-label': say('record', 'Record') },
      receipt,
      status,
      tools,
      h('div', {}, link, ' ', note),
    ),
  );
  panel.style.cssText =
    'display:grid;gap:.5rem;max-width:40rem;margin-block:1rem;clear:both;--formbinding-scheme:light';
  Element.prototype.after.call(endOf(form), panel);
  new StatusPanel(status, binder);
  new Toolbar(tools, binder);
  return receipt;
}

function followSaves(form: HTMLFormElement, binder: Binder, receipt: HTMLElement): void {
  const listen = (type: string, listener: (event: Event) => void) =>
    EventTarget.prototype.addEventListener.call(form, `formbinding:${type}`, listener);
  let wasNew = false;
  listen('saving', (event) => {
    wasNew = binder.isNew;
    if (binder.binding.report().bound.length) return;
    // The page's own scripts have taken away or replaced the controls that the file has.
    event.preventDefault();
    receipt.textContent = say(
      'controlsReplaced',
      'Nothing was stored: none of the controls on this page is one that its file has.',
    );
  });
  listen('dirty', () => {
    receipt.textContent = '';
  });
  // Each sending is a record of its own: the next must not overwrite this one.
  listen('saved', () => {
    if (!wasNew) return;
    receipt.textContent = say('savedAs', 'Saved as record {0}.', [binder.record.id]);
    void binder.addNew();
  });
}

async function start(form: HTMLFormElement): Promise<void> {
  markControls(form);
  Element.prototype.setAttribute.call(form, 'data-formbinding', location.origin + plan.url);
  Element.prototype.setAttribute.call(form, 'data-convention', 'explicit');
  Element.prototype.setAttribute.call(form, 'data-live', '');
  const binder = (await of(form)) as Binder;
  followSaves(form, binder, addPanel(form, binder));
  storeHiddenValues(form, () => controlsOf(form), binder, plan.hidden);
  // Old pages send with `form.submit()`, which fires no event, and would post an opened record as a new one.
  if (typeof form.submit === 'function') form.submit = () => void binder.save();
}

const form = document.querySelector<HTMLFormElement>(`[${SERVED_FORM}]`);
if (form) void start(form);
else console.error("formbinding: the page's own scripts have removed its form, so nothing can be stored.");
