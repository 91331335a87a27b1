import type { ControlKind } from '../../controls/control-kind.js';
import { parseText } from '../../controls/control-text.js';
import type { Input } from '../../controls/control.js';
import { instanceOf, outlineOf, type Widget } from '../widget-kind.js';

/** An editor that stands in for a textarea or a hidden input, and keeps the text itself. */
interface Editor<T> extends Widget<T> {
  get(editor: T, element: Input): string;
  /** Also empties the editor's own undo history, which would lead back to another record's text. */
  set(editor: T, text: string, element: Input): void;
  /** Other spellings of the content, which a page's script may copy into the element. */
  copies?(editor: T): string[];
}

/** A text as it was given, and the editor's spelling of it. */
interface Given {
  text: string;
  content: string;
}

const given = new WeakMap<Element, Given>();
/** The editor's content and the element's value when they were last looked at. */
const seen = new WeakMap<Element, { content: string; value: string }>();

/** The kind of control for an editor. Until its content changes, it holds the very text that it was given. */
export function editorKind<T>(widget: Editor<T>): ControlKind {
  const isCopy = (element: Input) => !!widget.copies?.(instanceOf(widget, element)).includes(element.value);

  function give(element: Input, text: string): string {
    const editor = instanceOf(widget, element);
    widget.set(editor, text, element);
    const content = widget.get(editor, element);
    setValue(element, text);
    given.set(element, { text, content });
    seen.set(element, { content, value: element.value });
    return text;
  }

  function textIn(element: Input): string {
    const editor = instanceOf(widget, element);
    const { value } = element;
    if (widget.isReady?.(editor) === false) return value ?? '';
    const content = widget.get(editor, element);
    const before = seen.get(element);
    // A model that is made from the form starts with the markup's text.
    if (!before && value) given.set(element, { text: value, content });
    seen.set(element, { content, value });
    // A script has set the element's value, which the editor does not notice.
    const hasOwnChange = content === before?.content && value !== before.value && value !== content;
    if (hasOwnChange && !isCopy(element)) return give(element, value);
    const last = given.get(element);
    if (content === last?.content) return last.text;
    return content && isCopy(element) ? value : content;
  }

  return {
    ...outlineOf(widget),
    held: ({ control }) => textIn(control.element),
    read(context, previous) {
      const { element } = context.control;
      const text = textIn(element);
      // `required`, and a form that is posted, go by the element.
      setValue(element, text);
      const last = seen.get(element);
      if (last) last.value = element.value;
      return parseText(context, text, previous);
    },
    write: ({ control }, _, text) => give(control.element, text),
  };
}

/** An editor that is itself the control has no other element to keep up to date. */
function setValue(element: Input, text: string): void {
  if (!element.isContentEditable) element.value = text;
}
