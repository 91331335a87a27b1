import type { Named } from '../../model/convention/match-names.js';
import { ours, TEXT_NODE } from '../dom.js';

/** An element of a control. Whatever its tag, it is asked only for what it has or may harmlessly lack. */
export type Input = HTMLInputElement;

/** Gives the `<label for>` of an id. Asking each element for its `labels` would search the whole document. */
export type LabelFinder = (id: string) => Element | undefined;

/** The text of a label, without that of the controls and messages inside it. */
function ownText(node: Node): string {
  if (node.nodeType === TEXT_NODE) return node.nodeValue!;
  if (ours.has(node) || ['SELECT', 'TEXTAREA', 'BUTTON'].includes(node.nodeName)) return '';
  return [...node.childNodes].map(ownText).join('');
}

/** `* Last name:` gives `Last name`. */
function withoutMarks(label: string): string {
  return label.replace(/\s+/g, ' ').replace(/^[ *]+|[ *:]+$/g, '');
}

/** What the page calls an element. */
export function labelText(element: Input, findLabel?: LabelFinder): string {
  const label = element.closest('label') ?? (findLabel ? findLabel(element.id) : element.labels?.[0]);
  return withoutMarks(label ? ownText(label) : (element.getAttribute('aria-label') ?? ''));
}

/** Whether an input's type is one that is ticked. */
export function isTickable(type: string): boolean {
  return type === 'radio' || type === 'checkbox';
}

/** The elements that hold one value: one element, radios or checkboxes that share a name, or a split field. */
export class Control implements Named {
  readonly elements: Input[];
  id: string;
  /** Set on a split field: the name that its parts have in common. */
  groupName: string | undefined;
  /** Set while a widget shows it. A hidden input is then edited like any other. */
  hasWidget = false;
  readonly #findLabel: LabelFinder | undefined;

  constructor(
    readonly element: Input,
    /** The input's type, or `display`, `template`, `widget` or `custom`. */
    readonly type: string,
    findLabel?: LabelFinder,
  ) {
    this.elements = [element];
    this.id = element.id;
    this.#findLabel = findLabel;
  }

  get name(): string {
    return this.groupName ?? this.element.getAttribute('name') ?? '';
  }

  get autocomplete(): string {
    return this.element.getAttribute('autocomplete') ?? '';
  }

  get placeholder(): string {
    return this.element.getAttribute('placeholder') ?? '';
  }

  get label(): string {
    if (!this.isGroup) return labelText(this.element, this.#findLabel);
    const legend = this.element.closest('fieldset')?.querySelector('legend');
    return legend ? withoutMarks(ownText(legend)) : '';
  }

  get isGroup(): boolean {
    return this.elements.length > 1;
  }

  /** Whether a person can change it. */
  get isEditor(): boolean {
    if (this.type === 'hidden' || this.type === 'display') return this.hasWidget;
    return this.type !== 'template';
  }
}

/** Whether a control's value is chosen among options, radios or checkboxes. */
export function isChoice({ type }: Control): boolean {
  return isTickable(type) || type.startsWith('select');
}

/** Whether a control is a lone box, which can stand for yes and no. */
export function isToggle({ type, isGroup, name }: Control): boolean {
  return isTickable(type) && !isGroup && !name.endsWith('[]');
}

/** An option, a radio or a checkbox. */
export type ChoiceItem = Input & HTMLOptionElement;

export function choiceItemsOf({ element, elements }: Control): ChoiceItem[] {
  return [...((element as unknown as HTMLSelectElement).options ?? elements)] as ChoiceItem[];
}
