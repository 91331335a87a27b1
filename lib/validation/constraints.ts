import type { Field } from '../model/field.js';
import { isCondition, rulesIn } from './check-field.js';

/** A field's rules as the HTML attributes that say the same. */
export interface Constraints {
  required?: '';
  minlength?: number;
  maxlength?: number;
  min?: number;
  max?: number;
}

/** The rules of a field that always hold and that HTML can express. */
export function constraintsOf(field: Field, groups?: string[]): Constraints {
  const found: Record<string, unknown> = {};
  const rules = rulesIn(field, groups);
  if (rules.some((rule) => isCondition(rule) && rule.name !== 'isOptional')) return found;
  for (const { name = '', constraints: [first, second] = [], each, validateIf } of rules) {
    if (each || validateIf) continue;
    if (name === 'isNotEmpty' && !rules.some(isCondition)) found.required = '';
    if (name === 'isLength') Object.assign(found, { minlength: first, maxlength: second });
    if (['min', 'max', 'minLength', 'maxLength'].includes(name)) found[name.toLowerCase()] = first;
  }
  return found;
}
