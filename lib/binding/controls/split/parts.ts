import type { TypeName } from '../../../model/field.js';
import { pageOf, Teardown } from '../../dom.js';
import type { ControlContext, ControlKind } from '../control-kind.js';
import { textOf } from '../control-text.js';
import { Control, type Input } from '../control.js';
import { kindOf, widgetKindOf } from '../kinds.js';

/** The text that each element was last known to stand for, and what it held then, by which kind. */
const known = new WeakMap<Input, { text: string; held: string; kind: ControlKind }>();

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
    this.followWidget();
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
    known.set(element, { text, held, kind: this.#kind });
    return text;
  }

  write(text: string): void {
    const shown = this.spell(text);
    // Noted first, because a widget's echo of the write has it asked what it holds.
    known.set(this.element, { text, held: '', kind: this.#kind });
    this.#kind.write(this.#context, shown, textOf(this.#context, shown));
    known.set(this.element, { text, held: this.#kind.held(this.#context), kind: this.#kind });
  }

  /** A widget that has started since it was written would misread the text, so it is given that afresh. */
  followWidget(): boolean {
    const before = known.get(this.element);
    const isNew = !!before && before.kind !== this.#kind;
    if (isNew) this.rewrite();
    return isNew;
  }

  /** Shows its text again, as among new options. */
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
    listen(context, { respelled }) {
      const { element, elements } = context.control;
      const teardown = new Teardown();
      const followWidgets = () => {
        if (partsOf(context).filter((part) => part.followWidget()).length) respelled();
      };
      const observer = new (pageOf(element).defaultView ?? globalThis).MutationObserver((records) => {
        // A page's script fills in the years, or takes the 31st out. The browser then picks an option, which is no edit.
        const refilled = partsOf(context).filter((part) =>
          records.some(({ type, target }) => type === 'childList' && target === part.element),
        );
        for (const part of refilled) part.rewrite();
        if (refilled.length) respelled();
        followWidgets();
      });
      for (const each of elements) {
        // Most widgets change their element as they start. Any other is found before the person uses it.
        observer.observe(each, { childList: true, attributes: true, attributeFilter: ['class', 'style'] });
        teardown.listen(each, 'focus', followWidgets);
      }
      teardown.add(() => observer.disconnect());
      return () => teardown.run();
    },
  };
}
