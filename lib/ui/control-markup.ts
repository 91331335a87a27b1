import { choiceOptionsOf } from '../model/declare/choices.js';
import type { Field } from '../model/field.js';
import { toJsonValue } from '../model/values/json-values.js';
import { isPasswordName } from '../model/convention/secrets.js';
import { isNumeric, valueTypeOf } from '../model/values/value-types.js';
import { constraintsOf } from '../validation/constraints.js';
import { say } from '../validation/messages.js';
import { h, type Markup } from './markup.js';

/** An input type, a tag name, or a function that makes the element. */
export type ControlChoice = string | (() => object);

const CONTROL_BY_RULE: Record<string, string> = { isEmail: 'email', isUrl: 'url', isPhoneNumber: 'tel' };

/** The control that suits a field. */
export function controlKindOf(field: Field): ControlChoice {
  if (field.control) return field.control;
  if (field.computed) return 'output';
  if (field.through) return 'checkboxes';
  if (choiceOptionsOf(field)) return 'select';
  if (field.list && valueTypeOf(field).control !== 'file') return 'textarea';
  if (field.parse || field.format) return 'text';
  if (field.holdsDays) return 'date';
  // A box has no way to say "not answered".
  if (field.type === 'boolean' && field.initial === null) return 'select';
  const isPassword = isPasswordName(field.name);
  return (
    valueTypeOf(field).control ??
    field.rules.flatMap(({ name }) => CONTROL_BY_RULE[name!] ?? [])[0] ??
    (isPassword ? 'password' : 'text')
  );
}

/** What each kind of input holds unchanged. It blanks, trims or respells anything else. */
const HELD_BY_INPUT: Record<string, RegExp> = {
  date: /^\d{4}-\d\d-\d\d$/,
  time: /^([01]\d|2[0-3]):\d\d(:\d\d(\.\d{3})?)?$/,
  'datetime-local': /^\d{4}-\d\d-\d\dT\d\d:\d\d(:00\.000Z)?$/,
  email: /^[!-~]*$/,
  url: /^\S*$/,
};

/** Whether a day is one that the calendar has. Old tables hold others, such as 2024-02-00. */
const isRealDay = (text: string) => !!new Date(text.slice(0, 10)).toJSON()?.startsWith(text.slice(0, 10));

/** A kind of input, or a plain one where that would not hold a text. */
function inputFor(kind: string, text: string): string {
  const isHeld = (HELD_BY_INPUT[kind]?.test(text) ?? true) && (!kind.startsWith('date') || isRealDay(text));
  return isHeld ? kind : 'text';
}

/** The control that suits a field, unless that could not show all of a value. */
export function controlKindFor(field: Field, value: unknown): ControlChoice {
  const kind = controlKindOf(field);
  if (field.control || typeof kind !== 'string' || ['select', 'output', 'checkboxes'].includes(kind))
    return kind;
  if ((value ?? '') === '' || (kind === 'date' && value instanceof Date)) return kind;
  const text = `${toJsonValue(value)}`;
  if (kind !== 'password' && /[\r\n]/.test(text)) return 'textarea';
  if (kind === 'checkbox') return typeof value === 'boolean' ? kind : 'text';
  if (kind !== 'date' || !field.holdsDays) return inputFor(kind, text);
  return text.endsWith('T00:00') ? inputFor(kind, text.slice(0, 10)) : inputFor('datetime-local', text);
}

/** The entries that are known without asking anyone. */
export function fixedChoices(field: Field): { value: unknown; text: string }[] {
  return (
    field.values ??
    (field.type === 'boolean'
      ? [
          { value: true, text: say('yes', 'Yes') },
          { value: false, text: say('no', 'No') },
        ]
      : [])
  );
}

/** A phone's keypads for numbers have no minus. */
function inputModeOf(field: Field, min: number | undefined): string | undefined {
  if (field.type === 'decimal') return 'decimal';
  if (!isNumeric(field) || min === undefined || min < 0) return undefined;
  return valueTypeOf(field).isWhole ? 'numeric' : 'decimal';
}

/** One control for a field, in a form or in a grid's cell. */
export function controlMarkup(field: Field, kind: string, attributes: Markup['attributes']): Markup {
  const { required, min, max } = constraintsOf(field);
  const { readOnly } = field;
  if (kind === 'select') {
    const options = fixedChoices(field).map(({ value, text }) => h('option', { value: `${value}` }, text));
    return h(
      'select',
      { ...attributes, required, multiple: field.list, disabled: readOnly },
      !field.list && h('option', { value: '' }),
      ...options,
    );
  }
  if (kind === 'checkboxes') return h('div', { class: 'formbinding-checks', tabindex: -1, ...attributes });
  if (kind === 'textarea') return h(kind, { ...attributes, required, readonly: readOnly, rows: 3 });
  const isCustomElement = kind.includes('-') && kind !== 'datetime-local';
  if (kind === 'output' || isCustomElement) return h(kind, attributes);
  if (kind === 'checkbox') return h('input', { type: kind, ...attributes, disabled: readOnly });
  const step = field.type === 'number' ? 'any' : undefined;
  const limits = kind === 'number' || kind === 'range' ? { min, max, step } : {};
  const inputmode = kind === 'text' ? inputModeOf(field, min) : undefined;
  return h('input', {
    type: kind,
    ...attributes,
    ...limits,
    required,
    inputmode,
    'data-grouped': readOnly && isNumeric(field),
    readonly: readOnly,
    multiple: kind === 'file' && field.list,
    accept: field.accept,
  });
}
