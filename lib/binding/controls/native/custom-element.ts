import type { ControlKind } from '../control-kind.js';
import { comparableText, parseText } from '../control-text.js';
import type { Input } from '../control.js';

/** The reading half of a kind, for a getter that gives either text to convert or the value itself. */
export function readingWith(get: (element: Input) => unknown): Pick<ControlKind, 'held' | 'read'> {
  return {
    held: ({ control }) => comparableText(get(control.element)),
    read(context, previous) {
      const value = get(context.control.element);
      return typeof value === 'string' ? parseText(context, value, previous) : value;
    },
  };
}

/** Form-associated custom elements, which have a `value`. */
export const customElementKind: ControlKind = {
  ...readingWith((element) => element.value ?? ''),
  serves: ({ control }) => control.type === 'custom',
  write({ control }, _, text) {
    control.element.value = text;
  },
};
