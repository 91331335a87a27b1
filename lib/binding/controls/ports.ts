import { refuse } from '../../model/values/conversion-error.js';
import { localClock } from '../../model/values/dates.js';
import type { Field, TypeName } from '../../model/field.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { blankOf, formatValue, isText, parseList, parseValue } from '../../model/values/value-types.js';
import { displayAdapter, valueAdapter } from './adapters.js';
import { labelText, type Control, type Input } from './page-control.js';
import { all, localeOf } from '../dom.js';

/** A control with the field that it edits. */
export interface Site {
  control: Control;
  field: Field;
  /** The model's value for each radio or option, by its id or value. */
  values?: Readonly<Record<string, unknown>>;
}

/** How values pass between one family of controls and a field. */
export interface Port {
  /** What the control holds, only to tell whether that has changed. */
  state(site: Site): string;
  show(site: Site, value: unknown, text: string): void;
  /** The control's value. Throws where it does not convert. */
  take(site: Site, previous: unknown, state: string): unknown;
}

const TYPE_BY_INPUT: Record<string, TypeName> = {
  number: 'number',
  range: 'number',
  date: 'date',
  time: 'time',
  'datetime-local': 'datetime',
  file: 'file',
};

function isToggle({ type, elements, name }: Control): boolean {
  return (type === 'checkbox' || type === 'radio') && !elements[1] && !name.endsWith('[]');
}

/** What a control says of a field whose type nothing else tells. */
export function typeOfControl(control: Control): Pick<Field, 'type' | 'list'> {
  const { type, element } = control;
  if (type === 'checkbox' && isToggle(control)) return { type: 'boolean' };
  return { type: TYPE_BY_INPUT[type], list: type === 'checkbox' || (type !== 'email' && element.multiple) };
}

/** Text that a person reads follows the page's language; a number or date input has a format of its own. */
function localeFor({ control: { type, element }, field }: Site): string | undefined {
  return isText(field) || type in TYPE_BY_INPUT || type === 'hidden' ? undefined : localeOf(element);
}

/** A value as the control's text. Two values with the same text need no writing in between. */
export function textOf(site: Site, value: unknown): string {
  const { control, field } = site;
  if (typeof value === 'string' && field.type === 'string' && !field.format && !field.values) return value;
  if (site.values) return keyOf(value);
  if (!field.format && value instanceof Date) {
    const clock = localClock(value);
    const end = control.element.step ? 19 : 16;
    if (control.type in TYPE_BY_INPUT)
      return clock.slice(control.type === 'time' ? 11 : 0, control.type === 'date' ? 10 : end);
    if (control.type === 'month') return clock.slice(0, 7);
    if (control.type === 'hidden') return value.toJSON();
  }
  const one = (item: unknown) =>
    (control.type === 'display' &&
      !field.format &&
      field.values?.find((member) => member.value === item)?.text) ||
    formatValue(field, item, localeFor(site));
  return field.list && Array.isArray(value) ? value.map(one).join(separatorOf(site)) : one(value);
}

function separatorOf({ control, field }: Site): string {
  return control.type === 'textarea' ? '\n' : isText(field) ? ', ' : '; ';
}

function parse(site: Site, text: string, previous: unknown): unknown {
  const { control, field } = site;
  // The browser hides text that it cannot read, such as `12-3`, behind an empty value.
  if (!text && control.element.validity?.badInput)
    refuse(control.type === 'number' ? 'isNumber' : 'incomplete');
  if (field.list) return parseList(field, text, separatorOf(site)[0]!, localeFor(site), previous);
  if (text && field.type === 'datetime' && !field.parse) {
    if (control.type === 'month') text += '-01';
    if (control.type === 'time')
      text = `${localClock((previous ?? new Date()) as Date).slice(0, 10)}T${text}`;
  }
  return parseValue(field, text, localeFor(site), previous);
}

const textPort: Port = {
  state: ({ control }) => control.element.value || (control.element.validity.badInput ? '\0' : ''),
  show({ control }, _, text) {
    control.element.value = text;
  },
  take: (site, previous, state) => parse(site, state === '\0' ? '' : state, previous),
};

const adapterOf = ({ control }: Site) =>
  control.adapter ?? (control.type === 'display' ? displayAdapter : valueAdapter);

const adapterPort: Port = {
  state: (site) => keyOf(adapterOf(site).read(site.control.element)),
  show: (site, value, text) => adapterOf(site).write(site.control.element, text, value),
  take(site, previous) {
    const held = adapterOf(site).read(site.control.element);
    return typeof held === 'string' ? parse(site, held, previous) : held;
  },
};

const togglePort: Port = {
  state: ({ control }) => `${control.element.checked}`,
  show({ control }, value) {
    control.element.checked = !!value;
  },
  take: ({ control }) => control.element.checked,
};

const filesOf = ({ control }: Site) => [...(control.element.files ?? [])];

const filePort: Port = {
  state: (site) =>
    filesOf(site)
      .map((file) => [file.name, file.size, file.lastModified])
      .join(),
  show({ control: { element } }, value) {
    const files = [value].flat().filter((file) => (file as File | undefined)?.lastModified);
    element.value = '';
    if (!files.length) return;
    const transfer = new element.ownerDocument.defaultView!.DataTransfer();
    for (const file of files) transfer.items.add(file as File);
    element.files = transfer.files;
  },
  take: (site) => (site.field.list ? filesOf(site) : (filesOf(site)[0] ?? null)),
};

type Item = Input & HTMLOptionElement;

function keyOf(value: unknown): string {
  return JSON.stringify(toJsonValue(value ?? ''));
}

export function itemsOf({ control }: Pick<Site, 'control'>): Item[] {
  return [...((control.element as unknown as HTMLSelectElement).options ?? control.elements)] as Item[];
}

const isOn = (item: Item) => item.selected ?? item.checked;

/** Radios that have no values all say "on", so they go by their labels. */
function rawValue(item: Item, index: number): string {
  return item.type && !item.hasAttribute('value') ? labelText(item) || item.id || `${index}` : item.value;
}

function valueOf({ field, values }: Site, item: Item, index: number): unknown {
  const name = [item.id, item.value].find((key) => values && Object.hasOwn(values, key));
  return name === undefined ? parseValue(field, rawValue(item, index)) : values![name];
}

/** The items that stand for some values. Where items have equal values, each is used once, in order. */
function itemsFor(site: Site, items: Item[], wanted: unknown[]): (Item | undefined)[] {
  const found: (Item | undefined)[] = [];
  let last = 0;
  for (const value of wanted) {
    const fits = (item: Item, index: number) => {
      try {
        return (
          !found.includes(item) &&
          ((!site.values && rawValue(item, index) === `${value ?? ''}`) ||
            keyOf(valueOf(site, item, index)) === keyOf(value))
        );
      } catch {
        return false;
      }
    };
    const item = items.find((item, index) => index >= last && fits(item, index)) ?? items.find(fits);
    last = items.indexOf(item!);
    found.push(item);
  }
  return found;
}

const choicePort: Port = {
  state: (site) => JSON.stringify(itemsOf(site).filter(isOn).map(rawValue)),
  show(site, value) {
    const items = itemsOf(site);
    // With no type to go by, null means that no radio is ticked, even where one has an empty value.
    const isNone =
      value === null &&
      (site.field.list || (!site.field.type && !site.values && site.control.type === 'radio'));
    const chosen = itemsFor(site, items, isNone ? [] : site.field.list ? [value ?? []].flat() : [value]);
    if (site.control.type === 'select-one')
      (site.control.element as unknown as HTMLSelectElement).selectedIndex = items.indexOf(chosen[0]!);
    else for (const item of items) item[item.type ? 'checked' : 'selected'] = chosen.includes(item);
  },
  take(site, previous) {
    const items = itemsOf(site);
    const chosen = items.flatMap((item, index) => (isOn(item) ? [valueOf(site, item, index)] : []));
    const before = [previous ?? []].flat();
    // A value that the control cannot show is one that nobody can have taken out.
    const kept = itemsFor(site, items, before).flatMap((item, index) => (item ? [] : [before[index]]));
    if (site.field.list) return [...chosen, ...kept];
    // Unticked, a box has the value of its hidden twin, as in Y and N.
    const { type, name, element } = site.control;
    const twin =
      type === 'checkbox' &&
      element.form &&
      all<Input>(element.form, '[type=hidden]').find((hidden) => hidden.name === name);
    return chosen.length
      ? chosen[0]
      : twin
        ? parseValue(site.field, twin.value)
        : [...kept, blankOf(site.field)][0];
  },
};

export function isChoice({ type }: Control): boolean {
  return type === 'radio' || type === 'checkbox' || type.startsWith('select');
}

export function portOf({ control, field, values }: Site): Port {
  const { type } = control;
  if (type === 'text') return textPort;
  if (field.type === 'boolean' && !field.list && !values && isToggle(control)) return togglePort;
  if (isChoice(control)) return choicePort;
  if (type === 'file') return filePort;
  return type === 'widget' || type === 'custom' || type === 'display' ? adapterPort : textPort;
}
