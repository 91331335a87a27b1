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
