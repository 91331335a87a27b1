import type { BoundControl } from '../../../binding/controls/bound-control.js';

/** Writing a control's value puts its caret at the end. Returns what puts caret, selection and scrolling back. */
export function keepCaret({ control: { element } }: BoundControl): () => void {
  const { selectionStart, selectionEnd, selectionDirection, scrollTop, scrollLeft, value } = element;
  return () => {
    if (element.value === value) return;
    if (typeof selectionStart === 'number')
      element.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
    element.scrollTop = scrollTop;
    element.scrollLeft = scrollLeft;
  };
}

const TAKES_TEXT = 'textarea,iframe,[contenteditable],input:not([type=checkbox],[type=radio])';

/** Whether the caret is in an editor or another widget, where it could not be put back. */
export function hasWidgetsCaret({ visibleElement, control: { element } }: BoundControl): boolean {
  const shown = visibleElement ?? element;
  if (shown === element && /^(input|select|textarea)$/.test(element.localName)) return false;
  const { activeElement } = shown.getRootNode() as Partial<DocumentOrShadowRoot>;
  if (!activeElement || !shown.contains(activeElement)) return false;
  return activeElement.matches(TAKES_TEXT) || !!activeElement.shadowRoot?.activeElement?.matches(TAKES_TEXT);
}
