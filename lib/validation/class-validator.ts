import { getMetadataStorage, type MetadataStorage, type ValidationArguments } from 'class-validator';
import type { Rule } from '../model/field.js';

// Rules are run one at a time from class-validator's public metadata, not through its `validate`: that has no
// call for one property, lets one validator that throws fail all, and skips nested plain objects.

/** What class-validator fills in within a message. */
const PLACEHOLDER = /\$(?:constraint(\d+)|(property|target|value))/g;

/** A rule that is ready to run. */
export interface Check {
  code: string;
  test(value: unknown): boolean | Promise<boolean>;
  /** The rule's own message, and the one that its validator falls back on. */
  messages(): { own?: string; fallback?: string };
}

type Constraint = ReturnType<MetadataStorage['getTargetValidatorConstraints']>[number];

/** class-validator goes through the constraints of all classes to find one. */
const constraintsByRule = new WeakMap<Rule, Constraint>();

function constraintOf(rule: Rule): Constraint | undefined {
  const known = constraintsByRule.get(rule);
  if (known) return known;
  const { constraintCls } = rule as Rule & { constraintCls: () => void };
  const [found] = getMetadataStorage().getTargetValidatorConstraints(constraintCls);
  if (found) constraintsByRule.set(rule, found);
  return found;
}

class DecoratorCheck implements Check {
  constructor(
    readonly rule: Rule,
    readonly constraint: Constraint,
    readonly args: ValidationArguments,
  ) {}

  get code(): string {
    return this.constraint.name || this.rule.name || 'invalid';
  }

  test(value: unknown): boolean | Promise<boolean> {
    return this.constraint.instance.validate(value, this.args);
  }

  messages(): { own?: string; fallback?: string } {
    const { rule, constraint, args } = this;
    const { message } = rule;
    return {
      own: this.#fill(typeof message === 'function' ? message(args as never) : message),
      fallback: this.#fill(constraint.instance.defaultMessage?.(args)),
    };
  }

  #fill(text: string | undefined): string | undefined {
    const { targetName, value, constraints } = this.args;
    const shown: Record<string, unknown> = { property: '{label}', target: targetName, value };
    return text?.replace(PLACEHOLDER, (_, number?: string, name?: string) =>
      [name ? shown[name] : constraints[Number(number) - 1]].flat().join(', '),
    );
  }
}

/** The check behind a class-validator decorator. Markers such as `@ValidateNested` have none. */
export function decoratorCheck(
  rule: Rule,
  object: object,
  property: string,
  value: unknown,
): Check | undefined {
  const constraint = constraintOf(rule);
  const { constraints = [] } = rule;
  const args = { targetName: object.constructor?.name, object, property, value, constraints };
  return constraint && new DecoratorCheck(rule, constraint, args);
}
