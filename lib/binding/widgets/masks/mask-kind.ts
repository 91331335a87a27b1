import { refuse } from '../../../model/values/conversion-error.js';
import { formatValue, isNumeric, parseValue } from '../../../model/values/value-types.js';
import type { ControlContext, ControlKind } from '../../controls/control-kind.js';
import { parseText } from '../../controls/control-text.js';
import type { Input } from '../../controls/control.js';
import { readDate, takesDates, toDate, type DateFormat } from '../dates/date-text.js';
import { instanceOf, outlineOf, type Widget } from '../widget-kind.js';

/** A widget that formats the text of an input as it is typed. */
interface Mask<T> extends Widget<T> {
  /** Gives it a text, as if that had been pasted. */
  set(mask: T, text: string, element: Input): void;
  /** Whether it shows nothing but its own prefix or blanks. */
  isBlank?(mask: T, element: Input): boolean;
  /** Whether a text that is being typed still has blanks to fill. */
  isUnfinished?(mask: T): boolean;
  /** For a mask of numbers, its decimal mark. */
  decimalMark?(mask: T): string | undefined;
  /** For a mask of dates, their format. */
  dateFormat?(mask: T): DateFormat | undefined;
}

const NEGATIVE = /[-−(]/;

/** Whether a field's values are numbers that it does not spell in a way of its own. */
export function takesNumbers({ field }: ControlContext): boolean {
  return isNumeric(field) && !field.list && !field.format && !field.parse;
}

/** `-€1.234,50` gives `-1234.50`. A mark that is not beside a digit is a part of a currency's name. */
function plainNumber(text: string, decimalMark: string): string {
  const first = text.search(/\d/);
  if (first < 0) return '';
  const start = text[first - 1] === decimalMark && !/\p{L}/u.test(text[first - 2] ?? '') ? first - 1 : first;
  const [whole, fraction] = text
    .slice(start)
    .split(decimalMark)
    .map((part) => part.replace(/\D/g, ''));
  return `${NEGATIVE.test(text) ? '-' : ''}${whole || 0}${fraction ? `.${fraction}` : ''}`;
}

/** The kind of control for a mask. Numbers and dates are spelt as it has been set up to, and other text as it shows. */
export function maskKind<T>(widget: Mask<T>): ControlKind {
  const maskOf = ({ control }: ControlContext) => instanceOf(widget, control.element);
  const decimalMarkOf = (context: ControlContext) =>
    takesNumbers(context) ? widget.decimalMark?.(maskOf(context)) : undefined;
  const dateFormatOf = (context: ControlContext) =>
    takesDates(context) ? widget.dateFormat?.(maskOf(context)) : undefined;

  function spell(context: ControlContext, value: unknown, text: string): string {
    const decimalMark = decimalMarkOf(context);
    if (decimalMark) return formatValue(context.field, value).replace('.', decimalMark);
    const format = dateFormatOf(context);
    const date = format && toDate(value);
    return date ? format.format(date) : text;
  }

  return {
    ...outlineOf(widget),
    held: ({ control }) => control.element.value,
    read(context, previous) {
      const { element } = context.control;
      const text = widget.isBlank?.(maskOf(context), element) ? '' : element.value;
      const decimalMark = decimalMarkOf(context);
      if (decimalMark) return parseValue(context.field, plainNumber(text, decimalMark));
      const format = dateFormatOf(context);
      if (format) return readDate(context, text, format, previous);
      if (text && widget.isUnfinished?.(maskOf(context))) refuse('incomplete');
      return parseText(context, text, previous);
    },
    write(context, value, text) {
      widget.set(maskOf(context), spell(context, value, text), context.control.element);
    },
  };
}
