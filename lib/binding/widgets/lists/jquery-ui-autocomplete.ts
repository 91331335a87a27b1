import type { ControlKind } from '../../controls/control-kind.js';
import { textKind } from '../../controls/native/text.js';
import { onJQuery, pluginsOf } from '../page-globals.js';

interface Autocomplete {
  /** The text that Esc puts back. */
  term: string;
  close(): void;
}

const autocompleteOn = (element: Element) => pluginsOf(element).uiAutocomplete as Autocomplete | undefined;

export const jQueryUiAutocomplete: ControlKind = {
  ...textKind,
  serves: ({ control }) => !!autocompleteOn(control.element),
  write(context, value, text) {
    const list = autocompleteOn(context.control.element)!;
    textKind.write(context, value, text);
    list.term = text;
    list.close();
  },
  // It fires no `change`, and fills in the text only after it has told of the choice.
  listen: ({ control }, { edited }) =>
    onJQuery(control.element, 'autocompleteselect autocompleteclose', () => queueMicrotask(edited)),
};
