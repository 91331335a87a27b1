import { describe } from '../../../model/declare/describe.js';
import type { Field } from '../../../model/field.js';
import { toJsonValue } from '../../../model/values/json-values.js';
import { parseValue } from '../../../model/values/value-types.js';
import { issueFromError, type Issue } from '../../../validation/issue.js';
import { elementsOf } from '../../page/html-page.js';
import { OWN_PATH } from '../assets.js';
import type { FormColumn } from './form-model.js';
import type { ServedForm } from './served-form.js';
import { isTokenName } from './tokens.js';

/** Where the served form is posted when no script handles it. */
export const POST_PATH = `${OWN_PATH}send`;

/** A post's texts by name. */
export type Posted = Map<string, string[]>;

/** A control that has only an id is given a name in the served page. */
export function postedNameOf({ attribute, value, property }: FormColumn): string {
  return attribute === 'name' ? value : `formbinding:${property}`;
}

export function submitButtonsOf(form: HTMLFormElement): HTMLInputElement[] {
  return elementsOf(form, 'button,input').filter(({ type }) => type === 'submit' || type === 'image');
}

/** Takes out what a column's hidden twins sent, such as the "0" that stands for a box which is not ticked. */
function withoutTwins(texts: string[], name: string, form: HTMLFormElement): string[] {
  const twins = elementsOf(form, 'input[name]').filter(
    (input) => input.type === 'hidden' && input.name === name && !input.disabled,
  );
  const own = [...texts];
  for (const { value } of twins) {
    if (own.includes(value)) own.splice(own.indexOf(value), 1);
  }
  return own;
}

/** What the script would have read from the controls that sent these texts. Throws where one does not convert. */
function valueOf(field: Field, { controls }: FormColumn, texts: string[]): unknown {
  if (field.list) return texts.map((text) => toJsonValue(parseValue(field, text) ?? ''));
  if (field.type === 'boolean') return texts.length > 0;
  // A control that was not sent is disabled, or a group of which none is chosen.
  if (!texts.length && controls[0]!.type !== 'radio') return toJsonValue(field.initial);
  return toJsonValue(parseValue(field, texts.at(-1) ?? ''));
}

/** A post as a record for the API, by the form's own columns. */
export function valuesOf({ Model, form, columns, hidden }: ServedForm, posted: Posted) {
  const fields = new Map(describe(Model).fields.map((field) => [field.name, field]));
  const values: Record<string, unknown> = {};
  const issues: Issue[] = [];
  for (const column of columns) {
    const name = postedNameOf(column);
    const field = fields.get(column.property)!;
    const isDisabled = column.controls.every(({ elements }) => elements.every(({ disabled }) => disabled));
    if (isDisabled) continue;
    try {
      values[field.name] = valueOf(field, column, withoutTwins(posted.get(name) ?? [], name, form));
    } catch (error) {
      issues.push(issueFromError({ path: field.name, field }, error));
    }
  }
  for (const { property, name, isList } of hidden) {
    const texts = posted.get(name) ?? [];
    values[property] = isList ? texts : texts.at(-1) || null;
  }
  return { values, issues };
}

/** The names that were sent with a value, but that the form in the file does not have. */
export function unknownNames({ form, columns }: ServedForm, posted: Posted): string[] {
  const known = new Set([
    ...elementsOf(form, '[name]').map(({ name }) => name),
    ...columns.map(postedNameOf),
  ]);
  // An image button sends where it was clicked.
  const isClick = (name: string) => /(^|\.)[xy]$/.test(name);
  return [...posted.keys()].filter(
    (name) => !known.has(name) && !isClick(name) && !isTokenName(name) && posted.get(name)!.some(Boolean),
  );
}
