import { IsEmail, IsNotEmpty, IsOptional, Matches, Max, MaxLength, Min, MinLength } from 'class-validator';
import { typeOfControl } from '../../../binding/controls/control-text.js';
import { isChoice, type Control } from '../../../binding/controls/control.js';
import type { FieldDefinition } from '../../../model/declare/decorators.js';
import type { Rule } from '../../../model/field.js';
import { parseValue } from '../../../model/values/value-types.js';

/** Rules in a group still apply, but shape no column: the form may change, and a column is never narrowed. */
const LOOSE = { groups: ['form'] };
const NUMERIC_CONTROL = /^(number|range)/;
const TEXT_CONTROL = /^(text|search|tel|url|email)/;

/** A box that is not ticked holds false, which `IsNotEmpty` would pass. */
export const TICKED: Rule = { name: 'isNotEmpty', test: Boolean, ...LOOSE };

const isRequired = (element: Element) =>
  element.hasAttribute('required') && !element.hasAttribute('disabled');

function rulesOf({ element, type }: Control): PropertyDecorator[] {
  const limit = (name: string) =>
    /^-?[\d.]+$/.test(element.getAttribute(name) ?? '') ? [+element.getAttribute(name)!] : [];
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
  const rules = [isRequired(element) && type !== 'checkbox' ? IsNotEmpty(LOOSE) : IsOptional()];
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

/** The field for the controls that share a name. */
export function definitionOf(group: Control[]): FieldDefinition {
  const control = group[0]!;
  const label = control.label || undefined;
  if (group.length > 1)
    return { list: 'string', label, default: group.map((each) => initialTexts(each)[0] ?? '') };
  const implied = typeOfControl(control);
  const type = implied.type ?? (control.type === 'textarea' || control.type === 'widget' ? 'text' : 'string');
  const texts = initialTexts(control);
  if (implied.list) return { list: type, label, default: texts };
  if (type === 'boolean')
    return { type, label, default: texts.length > 0, rules: isRequired(control.element) ? [TICKED] : [] };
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
