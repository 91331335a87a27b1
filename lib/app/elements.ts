import { h, toElement, type Markup } from '../ui/markup.js';

export function element<E extends HTMLElement = HTMLElement>(
  tag: string,
  attributes: Markup['attributes'] = {},
  ...children: Markup['children']
): E {
  return toElement<E>(document, h(tag, attributes, ...children));
}

export function button(
  text: string,
  onclick: () => unknown,
  attributes: Markup['attributes'] = {},
): HTMLButtonElement {
  return Object.assign(element<HTMLButtonElement>('button', { type: 'button', ...attributes }, text), {
    onclick,
  });
}

/** A button that shows a sign, and says what it does to screen readers and on hovering. */
export function signButton(
  sign: string,
  label: string,
  onclick: () => unknown,
  className = '',
): HTMLButtonElement {
  return button(sign, onclick, { 'aria-label': label, title: label, class: `sign ${className}` });
}
