import type { ControlKind } from '../control-kind.js';
import { parseText } from '../control-text.js';

/** Stands for text that the browser could not read and does not give out, such as `12-3` in a number input. */
const UNREADABLE = '\0';
const LINE_BREAK = /[\r\n]/;

/** Textareas, and the inputs that have a text for their value. */
export const textKind: ControlKind = {
  serves: () => true,
  held: ({ control: { element } }) => element.value || (element.validity.badInput ? UNREADABLE : ''),
  read: (context, previous) => parseText(context, context.control.element.value, previous),
  write({ control: { element, type } }, _, text) {
    element.value = text;
    // A text input drops line breaks, and a mask takes over `value`. Otherwise it holds what it was given.
    const holdsText = type === 'text' && !LINE_BREAK.test(text) && !Object.hasOwn(element, 'value');
    return holdsText ? text : undefined;
  },
};
