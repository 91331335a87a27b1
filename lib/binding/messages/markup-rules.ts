import { constraintsOf } from '../../validation/constraints.js';
import { issueAt, type Issue, type Place } from '../../validation/issue.js';
import { Teardown } from '../dom.js';
import type { Link } from '../controls/bound-control.js';

/** Says a field's rules in HTML too, where the markup does not already. */
export function addConstraints(link: Link, groups?: string[]): void {
  const { field, control } = link;
  const { type } = control;
  const isNumeric = type === 'number' || type === 'range';
  const attributes = {
    ...constraintsOf(field, groups),
    readonly: field.readOnly || field.computed ? '' : undefined,
    // Without it a number input calls 12.5 invalid.
    step:
      type === 'number' && !link.slot.holder.isOpen && /^(number|decimal)/.test(field.type!)
        ? 'any'
        : undefined,
  };
  for (const [name, value] of Object.entries(attributes)) {
    const applies = /^m..$/.test(name)
      ? isNumeric
      : name.endsWith('length')
        ? /^(text|search|tel|url|email|pass)/.test(type)
        : type !== 'checkbox';
    if (value === undefined || !applies || !control.isEditor || type === 'widget') continue;
    for (const element of control.elements)
      if (!element.hasAttribute(name)) (link.teardown ??= new Teardown()).attribute(element, name, value);
  }
}

const CHECKS = [
  ['tooShort', 'minLength'],
  ['tooLong', 'maxLength'],
  ['rangeUnderflow', 'min'],
  ['rangeOverflow', 'max'],
  ['stepMismatch', 'step'],
  ['patternMismatch', 'matches'],
] as const;

/** What the browser finds wrong with a control by its markup, in the library's words. */
export function markupIssues({ control, value }: Link, place: Place): Issue[] {
  const { element, type } = control;
  const { validity } = element;
  if (!element.willValidate || !validity || validity.valid) return [];
  if (validity.customError) return [{ path: place.path, code: 'custom', message: element.validationMessage }];
  // A select is not blank just because it lacks the option for the stored value.
  if (validity.valueMissing)
    return type === 'select-one' && (value ?? '') !== '' ? [] : [issueAt(place, 'isNotEmpty')];
  if (validity.typeMismatch) return [issueAt(place, type === 'url' ? 'isUrl' : 'isEmail')];
  const code = CHECKS.find(([flag]) => validity[flag])?.[1] ?? 'invalid';
  // A time's default step is a minute, which says nothing against stored seconds.
  if (code === 'step' && type !== 'number' && !element.step) return [];
  return [issueAt(place, code, [element[code as 'step'] || 1])];
}
