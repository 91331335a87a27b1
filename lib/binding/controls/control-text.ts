import type { Field, TypeName } from '../../model/field.js';
import { refuse } from '../../model/values/conversion-error.js';
import { formatForReading } from '../../model/values/grouping.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { withDroppedLineEnds } from '../../model/values/line-ends.js';
import { formatValue, isText, parseList, parseValue } from '../../model/values/value-types.js';
import { localeOf } from '../dom.js';
import { clockText, withUnshownParts } from './clock-inputs.js';
import type { ControlContext } from './control-kind.js';
import { isToggle, type Control } from './control.js';

const TYPE_BY_INPUT: Record<string, TypeName> = {
  number: 'number',
  range: 'number',
  date: 'date',
  time: 'time',
  'datetime-local': 'datetime',
  file: 'file',
};

const ONE_LINE_TYPES = ['text', 'search', 'tel', 'url', 'email', 'password'];

/** What a control says of a field whose type nothing else tells. */
export function typeOfControl(control: Control): Pick<Field, 'type' | 'list'> {
  const { type, element } = control;
  if (type === 'checkbox' && isToggle(control)) return { type: 'boolean' };
  return { type: TYPE_BY_INPUT[type], list: type === 'checkbox' || (type !== 'email' && element.multiple) };
}

/** Any value as text that is equal where the values are. Null counts as blank. */
export function comparableText(value: unknown): string {
  return JSON.stringify(toJsonValue(value ?? ''));
}

/** Text that a person reads follows the page's language; a number or date input has a format of its own. */
function localeFor({ control: { type, element }, field }: ControlContext): string | undefined {
  return isText(field) || type in TYPE_BY_INPUT || type === 'hidden' ? undefined : localeOf(element);
}

function separatorOf({ control, field }: ControlContext): string {
  if (control.type === 'textarea') return '\n';
  return isText(field) ? ', ' : '; ';
}

/** What an input shows is also what its form posts, so that is grouped only where its markup asks for it. */
function isOnlyRead({ control: { type, element }, field }: ControlContext): boolean {
  return type === 'display' || (!!field.readOnly && element.hasAttribute('data-grouped'));
}

function itemText(context: ControlContext, item: unknown): string {
  const { control, field } = context;
  const showsMemberName = control.type === 'display' && !field.format;
  const member = showsMemberName ? field.values?.find(({ value }) => value === item) : undefined;
  const format = isOnlyRead(context) ? formatForReading : formatValue;
  return member?.text || format(field, item, localeFor(context));
}

/** A value as the control's text. Two values with the same text need no writing in between. */
export function textOf(context: ControlContext, value: unknown): string {
  const { field } = context;
  if (typeof value === 'string' && field.type === 'string' && !field.format && !field.values) return value;
  // Two files may have one name.
  const isFileInput = field.type === 'attachment' && context.control.type === 'file';
  if (context.values || isFileInput) return comparableText(value);
  if (field.list && Array.isArray(value))
    return value.map((item) => itemText(context, item)).join(separatorOf(context));
  return (field.format ? undefined : clockText(context, value)) ?? itemText(context, value);
}

/** The value for a control's text. Throws where it does not convert. */
export function parseText(context: ControlContext, text: string, previous: unknown): unknown {
  const { control, field } = context;
  // The browser hides text that it cannot read, such as `12-3`, behind an empty value.
  if (!text && control.element.validity?.badInput)
    refuse(control.type === 'number' ? 'isNumber' : 'incomplete');
  if (field.list) return parseList(field, text, separatorOf(context)[0]!, localeFor(context), previous);
  if (!text || field.parse) return parseValue(field, text, localeFor(context), previous);
  if (isText(field) && !field.values && ONE_LINE_TYPES.includes(control.type))
    return withDroppedLineEnds(previous, text);
  const value = parseValue(field, withUnshownParts(context, text, previous), localeFor(context), previous);
  // An instant is shown as text without its milliseconds.
  const areInstants = value instanceof Date && previous instanceof Date && control.type !== 'hidden';
  if (areInstants && value.getSeconds() === previous.getSeconds() && !value.getMilliseconds())
    value.setTime(+value + previous.getMilliseconds());
  return value;
}
