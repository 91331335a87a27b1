import { isTickable, type Control } from '../controls/control.js';
import { create, member, Teardown, uniqueId } from '../dom.js';
import type { BindingOptions } from '../options.js';
import { pageMessageOf } from './page-message.js';

const BOOTSTRAP_CONTROL = /\bform-(control|select|check-input)\b/;
const BOOTSTRAP_CLASSES = { invalid: 'is-invalid', message: 'invalid-feedback' };

/** A control, and what a widget shows in its place. */
interface MessageTarget {
  control: Control;
  visibleElement?: HTMLElement;
}

/** A new element for messages. Its looks come from the page's class, or else from one CSS variable. */
export function messageElement(near: Node, className?: string): HTMLElement {
  const element = create(near, 'span', { className: className ?? 'formbinding-error' });
  element.style.display = 'block';
  if (!className) element.style.color = 'var(--formbinding-error,light-dark(#b3261e,#ff9d94))';
  return element;
}

/** Makes the page's own message element show, however it was hidden. */
function reveal(message: HTMLElement, teardown: Teardown): void {
  const children = [...message.childNodes];
  const { display } = message.style;
  teardown.attribute(message, 'hidden', null);
  teardown.attribute(message, 'class', message.className.replace('validation-valid', 'validation-error'));
  if (message.ownerDocument.defaultView?.getComputedStyle(message).display === 'none')
    message.style.display = 'block';
  teardown.add(() => {
    message.replaceChildren(...children);
    message.style.display = display;
  });
}

/** A message does not come between a control and its label. */
export function endOf({ control, visibleElement }: MessageTarget): Element {
  const last = control.elements.at(-1)!;
  const next = last.nextElementSibling;
  const isLabelNext = next && isTickable(last.type) && last.labels?.[0] === next;
  const shown = visibleElement ?? last;
  return shown.closest('label') ?? (isLabelNext ? next : shown);
}

/** Ids change when a row moves, so what was added is taken out again by name, not by restoring the old text. */
export function describeBy(element: Element, message: Element, teardown: Teardown): void {
  const ids = (): string[] => element.getAttribute('aria-describedby')?.match(/\S+/g) ?? [];
  if (ids().includes(message.id)) return;
  element.setAttribute('aria-describedby', [...ids(), message.id].join(' '));
  teardown.add(() => {
    const others = ids().filter((id) => id !== message.id);
    if (others.length) element.setAttribute('aria-describedby', others.join(' '));
    else element.removeAttribute('aria-describedby');
  });
}

/** Shows a message at a control, tied to it for screen readers. Running the result takes it away. */
export function showMessage(
  target: MessageTarget,
  text: string,
  classes?: BindingOptions['classes'],
): Teardown {
  const { control } = target;
  const teardown = new Teardown();
  const defaults = BOOTSTRAP_CONTROL.test(control.element.className) ? BOOTSTRAP_CLASSES : undefined;
  const existing = pageMessageOf(control);
  const message = existing ?? messageElement(control.element, classes?.message ?? defaults?.message);
  if (existing) reveal(existing, teardown);
  else {
    endOf(target).after(message);
    teardown.add(() => message.remove());
  }
  message.textContent = text;
  if (!message.id) teardown.attribute(message, 'id', uniqueId());
  const invalidClasses = (classes?.invalid ?? defaults?.invalid)?.match(/\S+/g) ?? [];
  for (const element of control.elements) {
    describeBy(element, message, teardown);
    teardown.attribute(element, 'aria-invalid', true);
    for (const name of invalidClasses) {
      element.classList.add(name);
      teardown.add(() => element.classList.remove(name));
    }
  }
  return teardown;
}

/** Shows a message at the top of a form. Running the result takes it away. */
export function showSummary(root: HTMLElement, text: string, classes?: BindingOptions['classes']): Teardown {
  const teardown = new Teardown();
  const summary = Object.assign(messageElement(root, classes?.message), { role: 'alert', textContent: text });
  member(root, 'prepend')(summary);
  teardown.add(() => summary.remove());
  return teardown;
}
