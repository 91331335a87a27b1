import { matchNames } from '../model/convention/match-names.js';
import { settle } from '../model/observe/watch.js';
import { controlsOf, labelText, type Control, type Input } from '../binding/controls/page-control.js';
import { isChoice } from '../binding/controls/ports.js';

/** What a person would type or choose: text, a tick, or the values or labels of options. */
export type Entry = string | number | boolean | null | (string | number)[];

function fire(element: Element, ...types: string[]): void {
  const { Event } = element.ownerDocument.defaultView!;
  for (const type of types) element.dispatchEvent(new Event(type, { bubbles: true, composed: true }));
}

function choose({ element, elements, type }: Control, name: string, entry: Entry): void {
  const isSelect = type.startsWith('select');
  const items = (isSelect ? [...(element as unknown as HTMLSelectElement).options] : elements) as (Input &
    HTMLOptionElement)[];
  const textOf = (item: Input) => (isSelect ? item.textContent.trim() : labelText(item));
  const isTick = type === 'checkbox' && typeof entry === 'boolean';
  const chosen = (isTick ? [] : [entry ?? (type === 'select-one' ? '' : [])].flat()).map((wanted) => {
    const item =
      items.find(({ value }) => value === `${wanted}`) ?? items.find((each) => textOf(each) === `${wanted}`);
    if (!item || item.disabled)
      throw new Error(
        `fillForm: ${name} has no choice "${wanted}". It has ${items.map((each) => `"${textOf(each) || each.value}"`).join(', ')}.`,
      );
    return item;
  });
  if (type === 'select-one')
    (element as unknown as HTMLSelectElement).selectedIndex = items.indexOf(chosen[0]!);
  for (const item of items) {
    const isOn = isTick ? entry : chosen.includes(item);
    if (type === 'select-multiple') item.selected = isOn;
    else if (!isSelect && item.checked !== isOn && (isOn || type === 'checkbox')) item.click();
  }
  if (isSelect) fire(element, 'input', 'change');
}

/**
 * Fills in a form as a person would: each control is focused, changed with its events, and left. Controls are
 * found by the naming convention, which includes their labels. Throws where a person could not do it.
 * @example
 * await fillForm(form, { firstName: 'Ada', 'Send newsletter': false, state: 'Oregon' });
 */
export async function fillForm(root: Element, entries: Record<string, Entry>): Promise<void> {
  for (const [name, entry] of Object.entries(entries)) {
    let found: Control[] = [];
    const editors = controlsOf(root as HTMLElement).filter(({ isEditor }) => isEditor);
    matchNames(
      [{ path: name, field: { name, label: name, rules: [] } }],
      editors,
      (_, controls) => (found = controls),
    );
    const [control] = found;
    if (!control || found[1])
      throw new Error(`fillForm: ${control ? 'several controls are' : 'no control is'} called ${name}.`);
    const { element, adapter } = control;
    if (element.readOnly || control.elements.every((each) => each.matches(':disabled')))
      throw new Error(`fillForm: ${name} is disabled or read-only.`);
    element.focus();
    if (isChoice(control)) choose(control, name, entry);
    else {
      if (adapter) adapter.write(element, `${entry ?? ''}`, entry);
      else element.value = `${entry ?? ''}`;
      fire(element, 'input', 'change');
    }
    element.blur();
    settle();
    // A person takes long enough for dependent options and messages to appear.
    await new Promise((resolve) => setTimeout(resolve));
  }
}
