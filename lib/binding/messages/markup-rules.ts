import { read } from '../../model/observe/observe.js';
import { watch } from '../../model/observe/watch.js';
import { constraintsOf } from '../../validation/constraints.js';
import { issueAt, type Issue, type Place } from '../../validation/issue.js';
import type { BoundControl } from '../controls/bound-control.js';
import type { Input } from '../controls/control.js';
import { Teardown } from '../dom.js';
import { conditionalAround, rulesApplyIn } from './conditions.js';

const TYPES_WITH_LENGTH = ['text', 'textarea', 'search', 'tel', 'url', 'email', 'password'];

/** Whether an attribute means anything on an input of this type. */
function appliesTo(type: string, attribute: string): boolean {
  if (attribute === 'min' || attribute === 'max') return type === 'number' || type === 'range';
  // The browser would cut a paste short, and the rule would then pass.
  if (attribute === 'maxlength') return false;
  if (attribute === 'minlength') return TYPES_WITH_LENGTH.includes(type);
  return type !== 'checkbox';
}

function addAttributes({ control }: BoundControl, attributes: object, teardown: Teardown): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || !appliesTo(control.type, name)) continue;
    for (const element of control.elements)
      if (!element.hasAttribute(name)) teardown.attribute(element, name, value);
  }
}

/** Keeps attributes on a control only while the conditions around it hold. */
function addWhileRulesApply(bound: BoundControl, attributes: object, groups?: string[]): void {
  const added = new Teardown();
  const stop = watch(() => {
    added.run();
    // A new scan gives the control another property, in other containers.
    const { container } = read(bound, 'property') as BoundControl['property'];
    if (rulesApplyIn(container, groups)) addAttributes(bound, attributes, added);
  });
  bound.teardown.add(() => {
    stop();
    added.run();
  });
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
    readonly: isReadOnly ? '' : undefined,
    // Without it a number input calls 12.5 invalid.
    step: type === 'number' && hasFractions ? 'any' : undefined,
  };
  const constraints = constraintsOf(field, groups);
  addAttributes(bound, attributes, bound.teardown);
  if (conditionalAround(property.container).length) addWhileRulesApply(bound, constraints, groups);
  else addAttributes(bound, constraints, bound.teardown);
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
  const isFailing = ({ willValidate, validity }: Input) => willValidate && !validity.valid;
  const element = (control.groupName && control.elements.find(isFailing)) || control.element;
  const { type } = control;
  const { validity } = element;
  if (!element.willValidate || !validity || validity.valid) return [];
  if (validity.customError) return [{ path: place.path, code: 'custom', message: element.validationMessage }];
  if (validity.valueMissing) {
    // A select is not blank just because it lacks the option for the stored value.
    const lacksOption = type === 'select-one' && (value ?? '') !== '';
    const hasStoredFile = type === 'file' && [value].flat().some(Boolean);
    return lacksOption || hasStoredFile ? [] : [issueAt(place, 'isNotEmpty')];
  }
  if (validity.typeMismatch) return [issueAt(place, type === 'url' ? 'isUrl' : 'isEmail')];
  const [, code = 'invalid'] =
    Object.entries(CODE_BY_FLAG).find(([flag]) => validity[flag as keyof ValidityState]) ?? [];
  // A time's default step is a minute, which says nothing against stored seconds.
  if (code === 'step' && type !== 'number' && !element.step) return [];
  return [issueAt(place, code, [element[code as 'step'] || DEFAULT_STEP])];
}
