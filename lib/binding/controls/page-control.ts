import type { Named } from '../../model/convention/match-names.js';
import { adapters, type Adapter } from './adapters.js';
import { all, member, ours } from '../dom.js';

export type Input = HTMLInputElement;

/** The text of a label, without that of the controls and messages inside it. */
function ownText(node: Node): string {
  if (node.nodeType === 3) return node.nodeValue!;
  return ours.has(node) || /^(SELECT|TEXTAREA|BUTTON)/.test(node.nodeName)
    ? ''
    : [...node.childNodes].map(ownText).join('');
}

/** What the page calls an element. `labels` spares asking each element, which searches the whole document. */
export function labelText(element: Input, isGroup?: boolean, labels?: Map<string, Element>): string {
  const label = isGroup
    ? element.closest('fieldset')?.querySelector('legend')
    : (element.closest('label') ?? (labels ? labels.get(element.id) : element.labels?.[0]));
  const text = label ? ownText(label) : isGroup ? '' : (element.getAttribute('aria-label') ?? '');
  return text.replace(/\s+/g, ' ').replace(/^[ *]+|[ *:]+$/g, '');
}

/** One element, or the radios or checkboxes that share a name. */
export class Control implements Named {
  readonly elements: Input[];
  id: string;
  readonly #labels: (() => Map<string, Element>) | undefined;

  constructor(
    readonly element: Input,
    /** The input's type, or `display`, `template`, `widget` or `custom`. */
    readonly type: string,
    readonly adapter?: Adapter,
    labels?: () => Map<string, Element>,
  ) {
    this.elements = [element];
    this.id = element.id;
    this.#labels = labels;
  }

  get name(): string {
    return this.element.getAttribute('name') ?? '';
  }

  get autocomplete(): string {
    return this.element.getAttribute('autocomplete') ?? '';
  }

  get label(): string {
    return labelText(this.element, this.elements.length > 1, this.#labels?.());
  }

  get isEditor(): boolean {
    return this.type !== 'display' && this.type !== 'hidden' && this.type !== 'template';
  }
}

/** Whether an element is a control, or could show a value. */
export const CANDIDATES = 'input,select,textarea,option,template,[id],[name],[data-bind-to]';
const LISTED = 'input,select,textarea,output,button,fieldset,object';

export function controlOf(
  element: Input,
  widgets?: Set<Element>,
  labels?: () => Map<string, Element>,
): Control | undefined {
  const tag = element.localName;
  const adapter =
    widgets && !(widgets.size && widgets.has(element))
      ? undefined
      : adapters.find(({ selector }) => element.matches(selector));
  let type = 'display';
  if (adapter) type = 'widget';
  else if (tag === 'input' || tag === 'select' || tag === 'textarea') type = element.type;
  else if (tag === 'template') type = tag;
  else if ((element.constructor as { formAssociated?: boolean }).formAssociated) type = 'custom';
  else if (
    !/^(output|progress|meter)$/.test(tag) &&
    (element.firstElementChild ||
      !/^(span|div|td|dd|p|li|b|i|em|strong|small|time|pre|code|h\d|label)$/.test(tag) ||
      element.hasAttribute('for'))
  ) {
    return undefined;
  }
  const isButton = type === 'submit' || type === 'button' || type === 'reset' || type === 'image';
  return isButton ? undefined : new Control(element, type, adapter, labels);
}

/** The controls within a root. A form also has those that stand outside it, by `form=` or by misnesting. */
export function controlsOf(root: HTMLElement): Control[] {
  const listed = member<HTMLFormControlsCollection | undefined>(root, 'elements');
  const widgets = new Set<Element>(all(root, adapters.map(({ selector }) => selector).join()));
  const elements: Element[] = [];
  for (let at = 0, count = listed?.length ?? 0; at < count; at++) elements.push(listed![at]!);
  const others = all(
    root,
    listed ? `:is(template,[id],[name],[data-bind-to]):not(${LISTED},option)` : CANDIDATES,
  );

  let byTarget: Map<string, Element> | undefined;
  const labels = () =>
    (byTarget ??= new Map(
      all<HTMLLabelElement>(root.getRootNode() as ParentNode, 'label[for]')
        .reverse()
        .map((label) => [label.htmlFor, label]),
    ));
  const controls: Control[] = [];
  const groups = new Map<string, Control>();
  for (const element of (others.length + widgets.size
    ? new Set([...elements, ...others, ...widgets])
    : elements) as Iterable<Input>) {
    // What a widget draws inside itself is its own business.
    if (
      ours.has(element) ||
      (widgets.size && [...widgets].some((widget) => widget !== element && widget.contains(element)))
    )
      continue;
    const control = controlOf(element, widgets, labels);
    if (!control) continue;
    const { type } = control;
    const name = (type === 'radio' || type === 'checkbox') && control.name;
    if (name) {
      const group = groups.get(type + name);
      if (group && group.element.form === element.form) {
        group.elements.push(element);
        if (group.id !== element.id) group.id = '';
        continue;
      }
      groups.set(type + name, control);
    }
    controls.push(control);
  }
  return controls;
}
