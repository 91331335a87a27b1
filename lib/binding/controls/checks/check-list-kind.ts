import { labelOf } from '../../../model/convention/labels.js';
import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { create, Teardown } from '../../dom.js';
import type { ControlContext, ControlKind } from '../control-kind.js';
import { comparableText } from '../control-text.js';
import { CheckList } from './check-list.js';

const CLASS = 'formbinding-checks';
const HOLDER_TAG = /^(div|fieldset)$/;

const lists = new WeakMap<Element, { list: CheckList; teardown: Teardown }>();

function serves({ control: { element, type, isGroup }, field }: ControlContext): boolean {
  if (!field.list || !choiceOptionsOf(field)) return false;
  if (element.matches(`.${CLASS}`)) return true;
  const isEmptyHolder = type === 'display' && HOLDER_TAG.test(element.localName);
  const isValuelessBox = type === 'checkbox' && !isGroup && !element.getAttribute('value');
  return !!(field.options ?? field.through) && (isEmptyHolder || isValuelessBox);
}

/** A checkbox with no value stands for the whole list, which takes its place. */
function holderFor(element: HTMLElement, teardown: Teardown): HTMLElement {
  if (element.localName !== 'input') return element;
  const holder = create(element, 'span');
  const standIn = element.closest('label') ?? element;
  const { display } = standIn.style;
  standIn.after(holder);
  standIn.style.display = 'none';
  teardown.add(() => {
    holder.remove();
    standIn.style.display = display;
  });
  return holder;
}

function listOf({ control, field }: ControlContext): CheckList {
  const { element } = control;
  const known = lists.get(element);
  if (known) return known.list;
  const teardown = new Teardown();
  const holder = holderFor(element, teardown);
  teardown.attribute(holder, 'class', `${holder.className} ${CLASS}`.trim());
  if (!holder.matches('fieldset,[role]')) {
    teardown.attribute(holder, 'role', 'group');
    teardown.attribute(holder, 'aria-label', labelOf(field));
  }
  const list = new CheckList(holder, field, control.name || element.dataset.bindTo || field.name);
  teardown.add(() => list.remove());
  teardown.add(() => lists.delete(element));
  lists.set(element, { list, teardown });
  return list;
}

/** The checkboxes that are made for a control, if it is one for which any are. */
export function checkListOf(context: ControlContext): CheckList | undefined {
  return serves(context) ? listOf(context) : undefined;
}

/** An empty `div` or `fieldset`, or a checkbox with no value, for a list that has options. */
export const checkListKind: ControlKind = {
  selector: `.${CLASS}:not(span)`,
  serves,
  held: (context) => comparableText(listOf(context).values),
  read: (context) => [...listOf(context).values],
  write: (context, value) => listOf(context).show([value ?? []].flat()),
  listen(context, signals) {
    listOf(context).onEdit = signals.edited;
    return () => lists.get(context.control.element)?.teardown.run();
  },
  visibleElement: (context) => lists.get(context.control.element)?.list.holder ?? context.control.element,
  focus(context) {
    const { holder } = listOf(context);
    (holder.querySelector('input') ?? holder).focus();
  },
};
