import {
  choiceItemsOf,
  isChoice,
  labelText,
  type ChoiceItem,
  type Control,
} from '../binding/controls/control.js';
import { controlsOf } from '../binding/controls/find-controls.js';
import { widgetKindOf } from '../binding/controls/kinds.js';
import { matchNames } from '../model/convention/match-names.js';
import { settle } from '../model/observe/watch.js';

/** What a person would type or choose: text, a tick, or the values or labels of options. */
export type Entry = string | number | boolean | null | (string | number)[];

function fire(element: Element, ...types: string[]): void {
  const { Event } = element.ownerDocument.defaultView!;
  for (const type of types) element.dispatchEvent(new Event(type, { bubbles: true, composed: true }));
}

function controlCalled(root: Element, name: string): Control {
  const editors = controlsOf(root as HTMLElement).filter(({ isEditor }) => isEditor);
  const found: Control[] = [];
  const property = { path: name, field: { name, label: name, rules: [] } };
  matchNames([property], editors, (_, controls) => found.push(...controls));
  if (!found.length) throw new Error(`fillForm: no control is called ${name}.`);
  if (found.length > 1) throw new Error(`fillForm: several controls are called ${name}.`);
  return found[0]!;
}

const textOf = (item: ChoiceItem) =>
  item.localName === 'option' ? item.textContent.trim() : labelText(item);

/** The options, radios or boxes that an entry names, by their values or their texts. */
function itemsCalled(control: Control, name: string, entry: Entry): ChoiceItem[] {
  const items = choiceItemsOf(control);
  if (control.type === 'checkbox' && typeof entry === 'boolean') return entry ? items : [];
  const nothing = control.type === 'select-one' ? [''] : [];
  return [entry ?? nothing].flat().map((wanted) => {
    const item =
      items.find(({ value }) => value === `${wanted}`) ?? items.find((each) => textOf(each) === `${wanted}`);
    if (item && !item.disabled) return item;
    const choices = items.map((each) => `"${textOf(each) || each.value}"`).join(', ');
    throw new Error(`fillForm: ${name} has no choice "${wanted}". It has ${choices}.`);
  });
}

function choose(control: Control, chosen: ChoiceItem[]): void {
  const { element, type } = control;
  const items = choiceItemsOf(control);
  if (type === 'select-one')
    (element as unknown as HTMLSelectElement).selectedIndex = items.indexOf(chosen[0]!);
  for (const item of items) {
    const isChosen = chosen.includes(item);
    if (type === 'select-multiple') item.selected = isChosen;
    else if (type === 'checkbox' && item.checked !== isChosen) item.click();
    else if (type === 'radio' && isChosen && !item.checked) item.click();
  }
  if (type.startsWith('select')) fire(element, 'input', 'change');
}

function typeInto(control: Control, name: string, entry: Entry): void {
  const context = { control, field: { name, rules: [] } };
  const widget = widgetKindOf(context);
  const text = `${entry ?? ''}`;
  if (widget) widget.write(context, entry, text);
  else control.element.value = text;
  fire(control.element, 'input', 'change');
}

/**
 * Fills in a form as a person would: each control is focused, changed with its events, and left. Controls are
 * found by the naming convention, which includes their labels. Throws where a person could not do it.
 * @example
 * await fillForm(form, { firstName: 'Ada', 'Send newsletter': false, state: 'Oregon' });
 */
export async function fillForm(root: Element, entries: Record<string, Entry>): Promise<void> {
  for (const [name, entry] of Object.entries(entries)) {
    const control = controlCalled(root, name);
    const { element } = control;
    if (element.readOnly || control.elements.every((each) => each.matches(':disabled')))
      throw new Error(`fillForm: ${name} is disabled or read-only.`);
    element.focus();
    if (isChoice(control)) choose(control, itemsCalled(control, name, entry));
    else typeInto(control, name, entry);
    element.blur();
    settle();
    // A person takes long enough for dependent options and messages to appear.
    await new Promise((resolve) => setTimeout(resolve));
  }
}
