import type { TypeName } from '../../../model/field.js';
import { pageOf } from '../../dom.js';
import type { ControlContext, ControlKind } from '../control-kind.js';
import { textOf } from '../control-text.js';
import { Control, type Input } from '../control.js';
import { kindOf, widgetKindOf } from '../kinds.js';

/** The text that each element was last known to stand for, and what it held then. */
const known = new WeakMap<Input, { text: string; held: string }>();

/** One element of a split field. It is read and written by its own kind, so it may be a widget. */
export class Part {
  readonly #context: ControlContext;
  readonly #kind: ControlKind;

  constructor(
    readonly element: Input,
    type: TypeName = 'string',
  ) {
    this.#context = { control: new Control(element, element.type), field: { name: '', rules: [], type } };
    this.#kind = kindOf(this.#context);
  }

  get held(): string {
    return this.#kind.held(this.#context);
  }

  /** Whether a person can change it. Rails hides the parts that a form leaves out. */
  get isEditor(): boolean {
    return this.element.type !== 'hidden' || !!widgetKindOf(this.#context);
  }

  get visibleElement(): HTMLElement {
    return this.#kind.visibleElement?.(this.#context) ?? this.element;
  }

  focus(): void {
    if (this.#kind.focus) this.#kind.focus(this.#context);
    else this.element.focus();
  }

  /** Its text. While nobody has changed it, that is what it was given, even where it cannot show that. */
  read(): string {
    const { held, element } = this;
    const before = known.get(element);
    if (before?.held === held) return before.text;
    const text = this.parse();
    known.set(element, { text, held });
    return text;
  }

  write(text: string): void {
    const shown = this.spell(text);
    this.#kind.write(this.#context, shown, textOf(this.#context, shown));
    known.set(this.element, { text, held: this.held });
  }

  /** Shows its text again, among new options. */
  rewrite(): void {
    this.write(known.get(this.element)?.text ?? '');
  }

  /** The text for what the element shows. */
  parse(): string {
    return `${this.#kind.read(this.#context, undefined) ?? ''}`.trim();
  }

  /** What the element is to show for a text. */
  protected spell(text: string): string {
    return text;
  }
}

/** What the kinds of split field have in common. */
export function splitKind(
  partsOf: (context: ControlContext) => Part[],
): Pick<ControlKind, 'held' | 'listen' | 'visibleElement' | 'focus'> {
  const editorsOf = (context: ControlContext) => partsOf(context).filter(({ isEditor }) => isEditor);
  return {
    held: (context) => JSON.stringify(partsOf(context).map(({ held }) => held)),
    visibleElement: (context) => editorsOf(context).at(-1)!.visibleElement,
    focus(context) {
      const parts = editorsOf(context);
      (parts.find(({ element }) => !element.value) ?? parts[0]!).focus();
    },
    // A page's script fills in the years, or takes the 31st out. The browser then picks an option, which is no edit.
    listen(context, { respelled }) {
      const { element, elements } = context.control;
      const observer = new (pageOf(element).defaultView ?? globalThis).MutationObserver((records) => {
        for (const part of partsOf(context))
          if (records.some(({ target }) => target === part.element)) part.rewrite();
        respelled();
      });
      for (const each of elements) observer.observe(each, { childList: true });
      return () => observer.disconnect();
    },
  };
}
