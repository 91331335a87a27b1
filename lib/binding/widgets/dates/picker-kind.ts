import type { ControlContext, ControlKind } from '../../controls/control-kind.js';
import { parseText } from '../../controls/control-text.js';
import type { Input } from '../../controls/control.js';
import { instanceOf, outlineOf, type Widget } from '../widget-kind.js';
import { exactDate, readDate, takesDates, toDate, type DateFormat } from './date-text.js';

/** An input, and the format of its text. */
interface Face extends DateFormat {
  input: Input;
}

/** A calendar on a text input. */
interface Picker<T> extends Widget<T> {
  /** The control's own input, and then the one that a person sees instead, if there is one. */
  faces(picker: T, element: Input): Face[];
  /** False for one of ranges, of several days or of times alone. Its text is then the value. */
  picksOneDay(picker: T): boolean;
  /** Marks a date, or a text's dates, in the calendar. Returns false if it does not offer that date. */
  mark(picker: T, date: Date | string, element: Input): boolean;
}

/** The inputs that show a value which their picker does not offer, and will erase when it closes. */
const notOffered = new WeakSet<Element>();
/** The own text of each control when it was last read or written. */
const ownTexts = new WeakMap<Element, string>();

/** The kind of control for a date picker. Dates are spelt as it has been set up to, whatever the page's language. */
export function pickerKind<T>(widget: Picker<T>): ControlKind {
  const facesOf = ({ control: { element } }: ControlContext) =>
    widget.faces(instanceOf(widget, element), element);
  const picksOneDay = ({ control }: ControlContext) =>
    widget.picksOneDay(instanceOf(widget, control.element));

  /** The picker updates its own input only when typing in the other is done. */
  function editedFace(context: ControlContext): Face {
    const [own, shown = own] = facesOf(context) as [Face, Face?];
    const date = exactDate(own.input.value, own);
    const agrees = date && shown.format(date) === shown.input.value;
    return agrees || own.input.value !== ownTexts.get(own.input) ? own : shown;
  }

  return {
    ...outlineOf(widget),
    held: (context) => JSON.stringify(facesOf(context).map(({ input }) => input.value)),
    read(context, previous) {
      const { element } = context.control;
      const face = editedFace(context);
      const text = face.input.value;
      ownTexts.set(element, element.value);
      notOffered.delete(element);
      if (!picksOneDay(context)) return parseText(context, element.value, previous);
      if (takesDates(context)) return readDate(context, text, face, previous);
      const date = face.input === element ? undefined : exactDate(text, face);
      return parseText(context, date ? facesOf(context)[0]!.format(date) : text, previous);
    },
    write(context, value, text) {
      const { element } = context.control;
      const faces = facesOf(context);
      const isOneDay = picksOneDay(context);
      const isDay = isOneDay && takesDates(context);
      const date = isDay ? toDate(value) : isOneDay && exactDate(text, faces[0]!);
      const isOffered = widget.mark(instanceOf(widget, element), date || (isOneDay ? '' : text), element);
      for (const face of faces) {
        const isOwn = face.input === element;
        if (date && (isDay || !isOwn)) face.input.value = face.format(date);
        else if (isOneDay || isOwn) face.input.value = text;
      }
      ownTexts.set(element, element.value);
      if (text && !isOffered) notOffered.add(element);
      else notOffered.delete(element);
    },
    isRespelling: ({ control: { element } }) => notOffered.has(element) && !element.value,
  };
}
