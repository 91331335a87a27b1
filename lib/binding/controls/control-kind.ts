import type { Field } from '../../model/field.js';
import type { Control, Input } from './control.js';

/** A control with the field that it edits. */
export interface ControlContext {
  control: Control;
  field: Field;
  /** The model's value for each radio or option, by its id or value. */
  values?: Readonly<Record<string, unknown>>;
}

/** How a widget tells the binding what has happened to it. */
export interface WidgetSignals {
  /** A person has changed the value, as a native control says by `change`. */
  edited(): void;
  /** A person is changing the value, as by `input`. */
  typed(): void;
  /** The focus has left the widget, where the form does not hear of that. */
  left(): void;
  /** The widget has rewritten the value in its own way, some time after `write`. */
  respelled(): void;
  /** `isReady` has turned true. */
  ready(): void;
}

/**
 * How one kind of control is found, read and written: a text input, a select, a date picker, a split phone number.
 * A kind keeps no state and decides nothing about who changed a value; that is `ControlState`'s job.
 * One that dresses up a native control spreads the native kind and replaces what differs.
 * @example
 * export const tomSelect: ControlKind = {
 *   ...choiceKind,
 *   drawn: '.ts-wrapper',
 *   serves: ({ control }) => 'tomselect' in control.element,
 *   write(context, value, text) {
 *     choiceKind.write(context, value, text);
 *     context.control.element.tomselect.sync();
 *   },
 *   visibleElement: ({ control }) => control.element.tomselect.wrapper,
 * };
 */
export interface ControlKind {
  /** Whether the control is of this kind now. A widget is asked again and again, so it may start after the binding. */
  serves(context: ControlContext): boolean;
  /** What the control holds, in any spelling. It is only compared, to tell whether that has changed. */
  held(context: ControlContext): string;
  /** The control's value. Throws where it does not convert. */
  read(context: ControlContext, previous: unknown): unknown;
  /** Shows a value. It may return what `held` would now give, which spares reading it back. */
  write(context: ControlContext, value: unknown, text: string): string | void;

  /** Selects elements that are controls of this kind whatever their tag. What is inside them is not looked at. */
  selector?: string;
  /** Selects what the widget draws beside its control, such as a search box. Nothing in there is bound. */
  drawn?: string;
  /** Selects the controls that stand within what is `drawn`, and are bound all the same. */
  wrapped?: string;
  /** For a value in several elements: the name that this element shares with the others, as `born` for `born(1i)`. */
  groupName?(element: Input): string | undefined;

  /** An event by which the widget tells of its start, where that changes nothing in the page. */
  startEvent?: string;
  /** False while the widget is starting. Until then it is neither read nor written. */
  isReady?(context: ControlContext): boolean;
  /** For a widget that does not tell of everything by `input` and `change`. Returns what stops the listening. */
  listen?(context: ControlContext, signals: WidgetSignals): (() => void) | undefined;
  /** Asked of a change that came with no event: whether it is the widget's own doing, and not a script's. */
  isRespelling?(context: ControlContext): boolean;
  /** True where the widget has its own spelling of a text, which is then not tidied into the page's language. */
  spellsItself?: boolean;
  /** Whether the widget could have made one text of the other as it started. Default: it could. */
  couldRespell?(before: string, after: string): boolean;
  /** True for the kind that stands for any widget without one. Its controls are named in a warning. */
  isUnknown?: boolean;

  /** What a person sees in the control's place. Its message goes after that, and events in it are the control's. */
  visibleElement?(context: ControlContext): HTMLElement | undefined;
  /** Default: the control's first element gets the focus. */
  focus?(context: ControlContext): void;
}
