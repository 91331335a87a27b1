import type { ModelClass, Rule } from '../field.js';
import { isSchema, type StandardSchema } from '../standard-schema.js';
import { recordsOf } from './class-metadata.js';

/** An entry of `rules`: a decorator of class-validator or class-transformer, a Standard Schema, or a rule with a `test`. */
export type RuleOption = PropertyDecorator | StandardSchema | Rule;

/** Whether a function, applied as a decorator, leaves a record that is read here. A bare test leaves none. */
function decorates(decorator: PropertyDecorator, Class: ModelClass, name: string): boolean {
  const before = recordsOf(Class, name);
  decorator(Class.prototype, name);
  return recordsOf(Class, name).some((record) => !before.includes(record));
}

function isRule(option: unknown): option is Rule {
  const { test, type } = Object(option) as Rule;
  return typeof test === 'function' || type === 'conditionalValidation';
}

/** Applies the decorators among a property's `rules`, and returns the others. Throws for what is none of them. */
export function applyRules(Class: ModelClass, name: string, options: readonly RuleOption[] = []): Rule[] {
  const applied = (option: RuleOption, index: number): Rule[] => {
    // First, because ArkType's schemas are functions, and Yup's have a `test`.
    if (isSchema(option)) return [{ name: 'schema', schema: option }];
    // A pattern's own `test` would read null as a word, and with the flag g would fail every other time.
    if (option instanceof RegExp) return [{ test: (value) => `${value ?? ''}`.search(option) >= 0 }];
    if (isRule(option)) return [option];
    let cause: unknown;
    try {
      if (typeof option === 'function' && decorates(option, Class, name)) return [];
    } catch (error) {
      cause = error;
    }
    throw new Error(
      `${Class.name}.${name}: rules[${index}] is not understood. Use a decorator such as IsEmail(), a Standard Schema, or { test, message }.`,
      { cause },
    );
  };
  // From the last to the first, as the compiler applies decorators.
  const lastFirst = [...[options].flat().entries()].reverse();
  return lastFirst.flatMap(([index, option]) => applied(option, index)).reverse();
}
