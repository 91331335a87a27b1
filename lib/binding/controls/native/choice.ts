import { blankOf, parseValue } from '../../../model/values/value-types.js';
import { all } from '../../dom.js';
import type { ControlContext, ControlKind } from '../control-kind.js';
import { comparableText } from '../control-text.js';
import { choiceItemsOf, isChoice, labelText, type ChoiceItem, type Control, type Input } from '../control.js';

const isOption = (item: ChoiceItem) => item.localName === 'option';
const isChosen = (item: ChoiceItem) => (isOption(item) ? item.selected : item.checked);

/** Radios that have no values all say "on", so they go by their labels. */
function rawValue(item: ChoiceItem, index: number): string {
  if (isOption(item) || item.hasAttribute('value')) return item.value;
  return labelText(item) || item.id || `${index}`;
}

function valueOf({ field, values }: ControlContext, item: ChoiceItem, index: number): unknown {
  const name = [item.id, item.value].find((key) => values && Object.hasOwn(values, key));
  return name === undefined ? parseValue(field, rawValue(item, index)) : values![name];
}

function standsFor(context: ControlContext, item: ChoiceItem, index: number, value: unknown): boolean {
  try {
    if (!context.values && rawValue(item, index) === `${value ?? ''}`) return true;
    return comparableText(valueOf(context, item, index)) === comparableText(value);
  } catch {
    // An item whose value does not convert stands for nothing.
    return false;
  }
}

/** The item for each value, if there is one. Where items have equal values, each is used once, in order. */
function itemsFor(context: ControlContext, items: ChoiceItem[], wanted: unknown[]) {
  const found: (ChoiceItem | undefined)[] = [];
  let last = 0;
  for (const value of wanted) {
    const fits = (item: ChoiceItem, index: number) =>
      !found.includes(item) && standsFor(context, item, index, value);
    const item = items.find((each, index) => index >= last && fits(each, index)) ?? items.find(fits);
    last = items.indexOf(item!);
    found.push(item);
  }
  return found;
}

function valuesToShow({ control, field, values }: ControlContext, value: unknown): unknown[] {
  if (field.list) return [value ?? []].flat();
  // With no type to go by, null means that no radio is ticked, even where one has an empty value.
  const isUntypedRadio = control.type === 'radio' && !field.type && !values;
  return value === null && isUntypedRadio ? [] : [value];
}

/** The hidden input that posts a value for a box while that is unticked, as in Y and N. */
function hiddenTwinOf({ type, name, element }: Control): Input | undefined {
  if (type !== 'checkbox' || !element.form) return undefined;
  return all<Input>(element.form, '[type=hidden]').find((hidden) => hidden.name === name);
}

/** Selects, radios and lists of checkboxes. */
export const choiceKind: ControlKind = {
  serves: ({ control }) => isChoice(control),
  held: ({ control }) => JSON.stringify(choiceItemsOf(control).filter(isChosen).map(rawValue)),
  read(context, previous) {
    const { control, field } = context;
    const items = choiceItemsOf(control);
    const chosen = items.flatMap((item, index) => (isChosen(item) ? [valueOf(context, item, index)] : []));
    // A value that the control cannot show is one that nobody can have taken out.
    const before = [previous ?? []].flat();
    const shownBefore = itemsFor(context, items, before);
    const unshown = before.filter((_, index) => !shownBefore[index]);
    if (field.list) return [...chosen, ...unshown];
    if (chosen.length) return chosen[0];
    const twin = hiddenTwinOf(control);
    if (twin) return parseValue(field, twin.value);
    return unshown.length ? unshown[0] : blankOf(field);
  },
  write(context, value) {
    const { control } = context;
    const items = choiceItemsOf(control);
    const chosen = itemsFor(context, items, valuesToShow(context, value));
    if (control.type === 'select-one')
      (control.element as unknown as HTMLSelectElement).selectedIndex = items.indexOf(chosen[0]!);
    else for (const item of items) item[isOption(item) ? 'selected' : 'checked'] = chosen.includes(item);
  },
};
