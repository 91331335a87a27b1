import type { Input } from '../controls/control.js';

/** The names of hidden inputs that hold a key, a token or a framework's state. */
const BOOKKEEPING = /(^|[\W_])id\]?$|[a-z]I[dD]$|^_|[Tt]oken|csrf|nonce|-(TOTAL|INITIAL|M.._NUM)_FORMS$/;

/** Whether an element is hidden by its own markup or style, whatever is around it. */
export function isConcealed(element: Input): boolean {
  if (element.type === 'hidden' || element.hidden || element.style.display === 'none') return true;
  if (element.ariaHidden === 'true' || element.getAttribute('tabindex') === '-1') return true;
  const style = element.className && element.ownerDocument.defaultView?.getComputedStyle(element);
  return !!style && (style.display === 'none' || style.visibility === 'hidden' || style.opacity === '0');
}

/** Whether an element could be where a page keeps an editor's text. */
export function mayHoldText(element: Input): boolean {
  const name = element.name || element.id;
  const isText = element.type === 'hidden' || element.type === 'textarea';
  return isText && !!name && !BOOKKEEPING.test(name) && isConcealed(element);
}
