import type { ControlContext, ControlKind } from '../controls/control-kind.js';
import { comparableText, parseText, textOf } from '../controls/control-text.js';
import { Control } from '../controls/control.js';
import { blankOf, formatValue, parseValue } from '../../model/values/value-types.js';
import { all } from '../dom.js';
import { windowOf } from './page-globals.js';
import { onEvents } from './widget-kind.js';

// Shoelace's controls, and those of its successor Web Awesome.

interface Component extends HTMLElement {
  value: unknown;
  checked: boolean;
  multiple?: boolean;
  type?: string;
  hasUpdated?: boolean;
  updateComplete?: Promise<unknown>;
}

const NAMES = 'input textarea select radio-group checkbox switch range slider rating color-picker'.split(' ');
const TAGS = new Set(NAMES.flatMap((name) => [`sl-${name}`, `wa-${name}`]));
const TICKED = /checkbox|switch/;
const CHOSEN = /select|radio-group/;
const SLID = /range|slider|rating/;

const componentOf = ({ control }: ControlContext) => control.element as unknown as Component;

/** A component, and its options or radios. */
function partsOf(component: Component): Component[] {
  return [component, ...all<Component>(component, 'sl-option,sl-radio,sl-radio-button,wa-option,wa-radio')];
}

/** The native control that is inside, whose type decides how text is spelt. */
function asNative(context: ControlContext): ControlContext {
  const { localName, type = 'text' } = componentOf(context);
  const nativeType = localName.endsWith('textarea') ? 'textarea' : type;
  return { field: context.field, control: new Control(context.control.element, nativeType) };
}

function valueIn(component: Component): unknown {
  const isTicked = TICKED.test(component.localName);
  if (component.hasUpdated) return isTicked ? component.checked : (component.value ?? '');
  // A model that is made from the form may be made before the component is defined.
  return isTicked ? component.hasAttribute('checked') : (component.getAttribute('value') ?? '');
}

/** The items of a value that no option or radio stands for. A select drops those some time after it is given them. */
function withoutOption(context: ControlContext, value: unknown): unknown[] {
  const options = partsOf(componentOf(context)).slice(1);
  const offered = options.map((option) => option.value ?? option.getAttribute('value'));
  return [value ?? []].flat().filter((item) => !offered.includes(formatValue(context.field, item)));
}

function readChoice(context: ControlContext, previous: unknown): unknown {
  const { field } = context;
  const chosen = [valueIn(componentOf(context))].flat().filter((text) => text !== '');
  const values = chosen.map((text) => parseValue(field, `${text}`));
  if (field.list) return [...values, ...withoutOption(context, previous)];
  return values.length ? values[0] : blankOf(field);
}

function writeChoice(context: ControlContext, value: unknown): void {
  const component = componentOf(context);
  const missing = withoutOption(context, value);
  const texts = [value ?? []]
    .flat()
    .filter((item) => !missing.includes(item))
    .map((item) => formatValue(context.field, item));
  component.value = component.multiple ? texts : (texts[0] ?? '');
}

export const webComponents: ControlKind = {
  selector: [...TAGS].join(),
  serves: ({ control }) => TAGS.has(control.element.localName),
  // Until it and its options have been rendered, it would drop the value that it is given.
  isReady: (context) => partsOf(componentOf(context)).every(({ hasUpdated }) => hasUpdated),
  // A select puts its values into an order of its own, some time after it is given them.
  held: (context) =>
    comparableText(
      [valueIn(componentOf(context))]
        .flat()
        .filter((item) => item !== '')
        .sort(),
    ),
  read(context, previous) {
    const component = componentOf(context);
    const { field } = context;
    const { localName } = component;
    const value = valueIn(component);
    if (CHOSEN.test(localName)) return readChoice(context, previous);
    if (SLID.test(localName)) return parseValue(field, `${value}`);
    if (!TICKED.test(localName)) return parseText(asNative(context), `${value}`, previous);
    const isYesOrNo = field.type === 'boolean' || !field.type;
    return isYesOrNo ? value : parseValue(field, value ? `${component.getAttribute('value') ?? 'on'}` : '');
  },
  write(context, value) {
    const component = componentOf(context);
    const { localName } = component;
    if (CHOSEN.test(localName)) writeChoice(context, value);
    else if (SLID.test(localName)) component.value = Number(value);
    else if (!TICKED.test(localName)) component.value = textOf(asNative(context), value);
    else component.checked = value === true || `${value}` === (component.getAttribute('value') ?? 'on');
  },
  listen(context, { ready, typed, edited }) {
    const element = componentOf(context);
    const rendered = async (part: Component) => {
      await windowOf(element).customElements.whenDefined(part.localName);
      await part.updateComplete;
    };
    void Promise.all(partsOf(element).map(rendered)).then(ready);
    return onEvents(element, { 'sl-input': typed, 'sl-change': edited });
  },
};
