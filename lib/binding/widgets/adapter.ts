import type { ControlKind } from '../controls/control-kind.js';
import { readingWith } from '../controls/native/custom-element.js';

/** How a third-party widget is read and written. */
export interface Adapter<E extends Element = HTMLElement> {
  /** Which elements it serves. */
  selector: string;
  /** Text, which the field's value type converts, or anything else, which is the value itself. */
  read(element: E): unknown;
  write(element: E, text: string, value: unknown): void;
  /** For a widget that fires no `input` or `change` event. Returns what stops the listening. */
  listen?(element: E, changed: () => void): () => void;
}

/** An adapter is the short, public way to write a kind of control. */
export function kindFromAdapter(adapter: Adapter): ControlKind {
  const { selector } = adapter;
  return {
    ...readingWith((element) => adapter.read(element)),
    selector,
    serves: ({ control }) => control.type === 'widget' && control.element.matches(selector),
    write({ control }, value, text) {
      adapter.write(control.element, text, value);
    },
    listen: ({ control }, { edited }) => adapter.listen?.(control.element, edited),
  };
}
