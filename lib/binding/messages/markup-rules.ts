import { constraintsOf } from '../../validation/constraints.js';
import { issueAt, type Issue, type Place } from '../../validation/issue.js';
import type { BoundControl } from '../controls/bound-control.js';

const TYPES_WITH_LENGTH = ['text', 'textarea', 'search', 'tel', 'url', 'email', 'password'];

/** Whether an attribute means anything on an input of this type. */
function appliesTo(type: string, attribute: string): boolean {
  if (attribute === 'min' || attribute === 'max') return type === 'number' || type === 'range';
  if (attribute.endsWith('length')) return TYPES_WITH_LENGTH.includes(type);
  return type !== 'checkbox';
}

/** Says a field's rules in HTML too, where the markup does not already. */
export function addConstraints(bound: BoundControl, groups?: string[]): void {
  const { field, control, property } = bound;
  const { type } = control;
  const isReadOnly = field.readOnly || field.computed;
  const hasNothingToSay = !field.rules.length && !isReadOnly && type !== 'number';
  if (hasNothingToSay || !control.isEditor || type === 'widget') return;
  const hasFractions = !property.container.isOpen && (field.type === 'number' || field.type === 'decimal');
  const attributes = {
    ...constraintsOf(field, groups),
    readonly: isReadOnly ? '' : undefined,
    // Without it a number input calls 12.5 invalid.
    step: type === 'number' && hasFractions ? 'any' : undefined,
  };
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || !appliesTo(type, name)) continue;
    for (const element of control.elements)
      if (!element.hasAttribute(name)) bound.teardown.attribute(element, name, value);
  }
}

/** The issue's code for each flag of `validity`. Most codes are also the element's property that has the limit. */
const CODE_BY_FLAG = {
  tooShort: 'minLength',
  tooLong: 'maxLength',
  rangeUnderflow: 'min',
  rangeOverflow: 'max',
  stepMismatch: 'step',
  patternMismatch: 'matches',
};
const DEFAULT_STEP = 1;

/** What the browser finds wrong with a control by its markup, in the library's words. */
export function markupIssues({ control, value }: BoundControl, place: Place): Issue[] {
  const { element, type } = control;
  const { validity } = element;
  if (!element.willValidate || !validity || validity.valid) return [];
  if (validity.customError) return [{ path: place.path, code: 'custom', message: element.validationMessage }];
  if (validity.valueMissing) {
    // A select is not blank just because it lacks the option for the stored value.
    const lacksOption = type === 'select-one' && (value ?? '') !== '';
    return lacksOption ? [] : [issueAt(place, 'isNotEmpty')];
  }
  if (validity.typeMismatch) return [issueAt(place, type === 'url' ? 'isUrl' : 'isEmail')];
  const [, code = 'invalid'] =
    Object.entries(CODE_BY_FLAG).find(([flag]) => validity[flag as keyof ValidityState]) ?? [];
  // A time's default step is a minute, which says nothing against stored seconds.
  if (code === 'step' && type !== 'number' && !element.step) return [];
  return [issueAt(place, code, [element[code as 'step'] || DEFAULT_STEP])];
}
