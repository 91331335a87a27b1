import type { Input } from '../../controls/control.js';
import { all, ours } from '../../dom.js';
import { isConcealed, mayHoldText } from '../hidden-text.js';

// A widget of any make hides its control, and draws something beside it that a person can type in or choose from.

const EDITABLE = '[contenteditable]:not([contenteditable=false],[data-bind-to]),iframe';
const OPERABLE = `${EDITABLE},[role=combobox],[role=listbox],[tabindex="0"],input[autocomplete]:not([name])`;
/** What shows that an element is a part of the form, and no widget's drawing. */
const PAGES_OWN = 'select[name],textarea[name],input[name]:not([type=search],[type=file])';
const NOT_DRAWINGS = /^(input|select|textarea|label|button|br|a|p|fieldset|template|script)$/;

function isDrawing(element: Element | null, control: Input): element is HTMLElement {
  if (!element || NOT_DRAWINGS.test(element.localName) || ours.has(element)) return false;
  const selector = control.type === 'hidden' ? EDITABLE : OPERABLE;
  const isOperable = (element.matches(selector) && !element.id) || !!element.querySelector(selector);
  return isOperable && !element.querySelector(PAGES_OWN);
}

function isHiddenControl(element: Element | null): element is Input {
  const control = element as Input;
  if (!element?.matches('input,select,textarea')) return false;
  return control.type === 'hidden' ? mayHoldText(control) : isConcealed(control);
}

/** A message goes after the drawing, and so may come between that and its control. */
function elementBefore({ previousElementSibling: before }: Element): Element | null {
  return before && ours.has(before) ? elementBefore(before) : before;
}

/** Where controls and drawings alternate, the first of the run says on which side each control has its own. */
function isDrawnBefore(control: Input): boolean {
  const drawing = elementBefore(control);
  if (!isDrawing(drawing, control)) return false;
  const other = elementBefore(drawing);
  return !isHiddenControl(other) || isDrawnBefore(other);
}

function drawingAfter(control: Input): HTMLElement | undefined {
  const next = control.nextElementSibling;
  if (isDrawing(next, control)) return next;
  const afterToolbar = next?.matches('[class*=toolbar]') ? next.nextElementSibling : null;
  return isDrawing(afterToolbar, control) ? afterToolbar : undefined;
}

/** A drawing changes as it is used, and must not be lost sight of for that. */
const found = new WeakMap<Element, HTMLElement>();

/** What a widget has drawn in the place of a control, if one has. */
export function standInFor(control: Input): HTMLElement | undefined {
  const known = found.get(control);
  const standIn = known?.isConnected ? known : findStandIn(control);
  if (standIn) found.set(control, standIn);
  return standIn;
}

function findStandIn(control: Input): HTMLElement | undefined {
  const wrapper = control.hidden ? control.closest<HTMLElement>('[role=combobox],[role=listbox]') : null;
  const drawing = wrapper ?? (isDrawnBefore(control) ? elementBefore(control) : drawingAfter(control));
  return drawing && isHiddenControl(control) ? (drawing as HTMLElement) : undefined;
}

function editableIn(standIn: HTMLElement): HTMLElement | undefined {
  return [standIn, ...all(standIn, EDITABLE)].find((element) => element.matches(EDITABLE));
}

/** The text that a person sees in a widget: that of its editing area, if it has one. */
export function textShownBy(standIn: HTMLElement): string {
  const editable = standIn.querySelector('[role=combobox],tag') ? undefined : editableIn(standIn);
  const frame = (editable as HTMLIFrameElement | undefined)?.contentDocument?.body;
  return (frame ?? editable ?? standIn).innerText;
}

export function focusWithin(standIn: HTMLElement): void {
  (editableIn(standIn) ?? standIn.querySelector<HTMLElement>(OPERABLE) ?? standIn).focus();
}
