import { createHash } from 'node:crypto';
import { IsEmail, IsNotEmpty, IsOptional, Matches, Max, MaxLength, Min, MinLength } from 'class-validator';
import { isChoice, type Control } from '../../binding/controls/control.js';
import { controlsOf } from '../../binding/controls/find-controls.js';
import { typeOfControl } from '../../binding/controls/control-text.js';
import { defineModel, type FieldDefinition } from '../../model/declare/decorators.js';
import type { ModelClass } from '../../model/field.js';
import { humanize } from '../../model/convention/labels.js';
import { append } from '../../model/list-map.js';
import { isUnsafeName, simplify } from '../../model/convention/names.js';
import { isSecretName } from '../../model/convention/secrets.js';
import { parseValue } from '../../model/values/value-types.js';
import type { FormPlan } from '../../app/form-plan.js';

/** A form as a class that can be stored, and the way back to its controls. */
export interface FormModel extends Pick<FormPlan, 'controls' | 'secrets'> {
  Model: ModelClass;
  /** The labels of the file inputs, which are not stored either. */
  files: string[];
}

/** Rules in a group still apply, but shape no column: the form may change, and a column is never narrowed. */
const LOOSE = { groups: ['form'] };
const NUMERIC_CONTROL = /^(number|range)/;
const TEXT_CONTROL = /^(text|search|tel|url|email)/;

/** A name that any database takes for a column or a table. It depends on nothing but the name given. */
export function identifierOf(name: string): string {
  const plain = name.replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_|_$/g, '');
  // `c++` and `c#` differ only in what is left out, so such names get a mark of their own.
  const isPlain = plain && Buffer.byteLength(plain) <= 60 && !/[^\p{L}\p{N}_ .:$[\]-]/u.test(name);
  return isPlain ? plain : `${plain.slice(-12)}_${createHash('sha1').update(name).digest('hex').slice(0, 8)}`;
}

function rulesOf({ element, type }: Control): PropertyDecorator[] {
  const limit = (name: string) =>
    /^-?[\d.]+$/.test(element.getAttribute(name) ?? '') ? [+element.getAttribute(name)!] : [];
  const isRequired =
    element.hasAttribute('required') && type !== 'checkbox' && !element.hasAttribute('disabled');
  const patterns = [element.getAttribute('pattern') ?? []].flat().flatMap((pattern) => {
    try {
      return [RegExp(`^(?:${pattern})$`, 'v')];
    } catch {
      // A browser ignores a pattern that does not compile, too.
      return [];
    }
  });
  const numeric = [
    ...limit('min').map((least) => Min(least, LOOSE)),
    ...limit('max').map((most) => Max(most, LOOSE)),
  ];
  const textual = [
    ...limit('minlength').map((least) => MinLength(least, LOOSE)),
    ...limit('maxlength').map((most) => MaxLength(most, LOOSE)),
    ...patterns.map((pattern) => Matches(pattern, LOOSE)),
    ...(type === 'email' && !element.multiple ? [IsEmail({ require_tld: false }, LOOSE)] : []),
  ];
  const rules = [isRequired ? IsNotEmpty(LOOSE) : IsOptional()];
  if (NUMERIC_CONTROL.test(type)) rules.push(...numeric);
  if (TEXT_CONTROL.test(type)) rules.push(...textual);
  return rules;
}

/** The texts that the markup starts a control with. */
function initialTexts({ element, elements, type }: Control): string[] {
  if (type === 'radio' || type === 'checkbox')
    return elements.filter((each) => each.hasAttribute('checked')).map(({ value }) => value);
  const options = [...element.querySelectorAll('option')];
  const selected = options.filter((option) => option.hasAttribute('selected'));
  if (type.startsWith('select'))
    return (type === 'select-one' ? [selected.at(-1) ?? options[0]] : selected).map(
      (option) => option?.value ?? '',
    );
  return [element.value ?? element.textContent];
}

function definitionOf(group: Control[]): FieldDefinition {
  const control = group[0]!;
  const label = control.label || undefined;
  if (group.length > 1)
    return { list: 'string', label, default: group.map((each) => initialTexts(each)[0] ?? '') };
  const guess = typeOfControl(control);
  const type = guess.type ?? (control.type === 'textarea' || control.type === 'widget' ? 'text' : 'string');
  const texts = initialTexts(control);
  if (guess.list) return { list: type, label, default: texts };
  if (type === 'boolean') return { type, label, default: texts.length > 0 };
  const items = isChoice(control)
    ? [...control.element.querySelectorAll('option')].filter(({ value }) => value)
    : [];
  const definition = {
    type,
    label,
    rules: rulesOf(control),
    options: items.length
      ? items.map(({ value, textContent }) => ({ value, text: textContent.trim() }))
      : undefined,
  };
  try {
    return { ...definition, default: parseValue({ name: '', type, rules: [] }, texts[0] ?? '') };
  } catch {
    return definition;
  }
}

/** Makes a class with a flat property for each control, apart from passwords, card fields and files. */
export function modelOfForm(form: HTMLFormElement, table: string): FormModel {
  const groups = new Map<string, Control[]>();
  const result = { controls: [] as FormPlan['controls'], secrets: [] as string[], files: [] as string[] };
  for (const control of controlsOf(form)) {
    const { name, id, type, isEditor, autocomplete, label } = control;
    if (!isEditor || !(name || id) || isUnsafeName(name || id)) continue;
    const isSecret =
      type === 'password' || [autocomplete, name, id, isChoice(control) ? '' : label].some(isSecretName);
    if (isSecret || type === 'file') result[isSecret ? 'secrets' : 'files'].push(label || name || id);
    else append(groups, name ? `name ${name}` : `id ${id}`, control);
  }
  const fields: Record<string, FieldDefinition> = {};
  const claim = (wanted: string) => {
    let free = wanted;
    for (let count = 2; Object.keys(fields).some((taken) => simplify(taken) === simplify(free)); count++)
      free = `${wanted}_${count}`;
    return free;
  };
  fields.id = { key: true };
  for (const [key, group] of groups) {
    const attribute = key.slice(0, key.indexOf(' '));
    const value = key.slice(attribute.length + 1);
    const name = claim(identifierOf(value));
    fields[name] = definitionOf(group);
    const twins = [...form.ownerDocument.querySelectorAll(`[${attribute}]:not([type=hidden])`)].filter(
      (element) =>
        element.getAttribute(attribute) === value &&
        ((element as HTMLInputElement).form ?? element.closest('form')) === form,
    );
    group.forEach(({ element }, at) =>
      result.controls.push({
        attribute,
        value,
        index: Math.max(twins.indexOf(element), 0),
        path: group[1] ? `${name}[${at}]` : name,
      }),
    );
  }
  return { ...result, Model: defineModel(humanize(table), fields, { table }) };
}
