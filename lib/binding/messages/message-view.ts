import { all, create, ours, Teardown, uniqueId } from '../dom.js';
import type { Control } from '../controls/page-control.js';
import type { BindingOptions } from '../options.js';

const ERROR_CLASS = /error|invalid|field-validation/i;

/** The element that the page already has for a control's message. */
function existingElement({ element, name, id }: Control): HTMLElement | undefined {
  const page = element.getRootNode() as Document;
  const byId = (wanted?: string | null) => (wanted && page.getElementById?.(wanted)) || undefined;
  const isMessage = (candidate?: HTMLElement) =>
    candidate &&
    !ours.has(candidate) &&
    ERROR_CLASS.test(`${candidate.id} ${candidate.className}`) &&
    !candidate.matches('input,select,textarea,label') &&
    !candidate.querySelector('input,select,textarea');
  let near = element.closest('label')?.parentElement ?? element.parentElement!;
  // A message may stand one wrapper further out, as with an input group, if no other control shares that.
  const isAlone = (parent: Element) =>
    all<HTMLInputElement>(parent, 'input:not([type=hidden]),select,textarea').every(
      (other) => other === element || ours.has(other) || (name && other.name === name),
    );
  if (near.parentElement && isAlone(near.parentElement)) near = near.parentElement;
  return (
    byId(element.getAttribute('aria-errormessage')) ??
    all(element.form ?? page, '[data-valmsg-for],[data-error-for]').find(({ dataset }) =>
      [name, id].includes(dataset.valmsgFor ?? dataset.errorFor!),
    ) ??
    [
      ...(element.getAttribute('aria-describedby') ?? '').split(' ').map(byId),
      ...['-error', '_error', 'Error'].map((suffix) => byId((id || name) + suffix)),
      element.nextElementSibling as HTMLElement,
      ...(isAlone(near) ? all(near, '[class]') : []),
    ].find(isMessage)
  );
}

/** A new element for messages. Its looks come from the page's class, or else from one CSS variable. */
export function messageElement(near: Node, className?: string): HTMLElement {
  const element = create(near, 'span', { className: className ?? 'formbinding-error' });
  element.style.display = 'block';
  if (!className) element.style.color = 'var(--formbinding-error,light-dark(#b3261e,#ff9d94))';
  return element;
}

/** Shows a message at a control, tied to it for screen readers. Running the result takes it away. */
export function showMessage(
  control: Control,
  text: string,
  classes: BindingOptions['classes'] = {},
): Teardown {
  const { element, elements } = control;
  const teardown = new Teardown();
  const isBootstrap = /\bform-(control|select|check-input)\b/.test(element.className);
  const {
    invalid = isBootstrap ? 'is-invalid' : '',
    message: className = isBootstrap ? 'invalid-feedback' : undefined,
  } = classes;
  let message = existingElement(control);
  if (message) {
    const [own, before, { display }] = [message, [...message.childNodes], message.style];
    teardown.attribute(own, 'hidden', null);
    teardown.attribute(own, 'class', own.className.replace('validation-valid', 'validation-error'));
    if (own.ownerDocument.defaultView?.getComputedStyle(own).display === 'none') own.style.display = 'block';
    teardown.add(() => {
      own.replaceChildren(...before);
      own.style.display = display;
    });
  } else {
    const own = (message = messageElement(element, className));
    const last = elements.at(-1)!;
    const label =
      last.closest('label') ??
      (/^(radio|checkbox)/.test(last.type) &&
        last.labels?.[0] === last.nextElementSibling &&
        last.nextElementSibling);
    (label || last).after(own);
    teardown.add(() => own.remove());
  }
  message.textContent = text;
  if (!message.id) teardown.attribute(message, 'id', uniqueId());
  for (const each of elements) {
    // Ids change when a row moves, so what was added is taken out again by name, not by restoring the old text.
    const described = () => (each.getAttribute('aria-describedby') ?? '').split(' ').filter(Boolean);
    const describe = (ids: string[]) =>
      ids.length
        ? each.setAttribute('aria-describedby', ids.join(' '))
        : each.removeAttribute('aria-describedby');
    if (!described().includes(message.id)) {
      describe([...described(), message.id]);
      teardown.add(() => describe(described().filter((id) => id !== message.id)));
    }
    teardown.attribute(each, 'aria-invalid', true);
    for (const name of invalid.match(/\S+/g) ?? []) {
      each.classList.add(name);
      teardown.add(() => each.classList.remove(name));
    }
  }
  return teardown;
}
