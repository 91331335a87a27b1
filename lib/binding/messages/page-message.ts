import type { Control, Input } from '../controls/control.js';
import { all, member, ours } from '../dom.js';

const ERROR_NAME = /error|invalid|field-validation/i;
const ID_SUFFIXES = ['-error', '_error', 'Error'];

function isMessage(element: HTMLElement | null | undefined): element is HTMLElement {
  return (
    !!element &&
    !ours.has(element) &&
    ERROR_NAME.test(`${element.id} ${element.className}`) &&
    !element.matches('input,select,textarea,label') &&
    !element.querySelector('input,select,textarea')
  );
}

/** The elements with a class in the wrapper that a control has to itself, if it has one. */
function neighboursOf({ element, name }: Control): HTMLElement[] {
  const hasNoOther = (wrapper: Element) =>
    all<Input>(wrapper, 'input:not([type=hidden]),select,textarea').every(
      (other) => other === element || ours.has(other) || (name && other.name === name),
    );
  const inner = element.closest('label')?.parentElement ?? element.parentElement!;
  // A message may stand one wrapper further out, as with an input group.
  const wrapper = [member(inner, 'parentElement'), inner].find((each) => each && hasNoOther(each));
  return wrapper ? all(wrapper, '[class]') : [];
}

/** The element that the page already has for a control's message. */
export function pageMessageOf(control: Control): HTMLElement | undefined {
  const { element, name, id } = control;
  const page = element.getRootNode() as Document;
  const byId = (wanted: string | null) => (wanted ? page.getElementById?.(wanted) : null);
  const isForControl = ({ dataset }: HTMLElement) =>
    [name, id].includes(dataset.valmsgFor ?? dataset.errorFor!);
  return (
    byId(element.getAttribute('aria-errormessage')) ??
    all(element.form || page, '[data-valmsg-for],[data-error-for]').find(isForControl) ??
    [
      ...(element.getAttribute('aria-describedby') ?? '').split(' ').map(byId),
      ...ID_SUFFIXES.map((suffix) => byId((id || name) + suffix)),
      element.nextElementSibling as HTMLElement | null,
      ...neighboursOf(control),
    ].find(isMessage)
  );
}
