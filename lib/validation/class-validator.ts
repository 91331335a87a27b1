import { getMetadataStorage, type ValidationArguments } from 'class-validator';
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

/** The check behind a class-validator decorator. Markers such as `@ValidateNested` have none. */
export function decoratorCheck(
  rule: Rule,
  object: object,
  property: string,
  value: unknown,
): Check | undefined {
  const { constraintCls, constraints = [], message } = rule as Rule & { constraintCls: () => void };
  const [constraint] = getMetadataStorage().getTargetValidatorConstraints(constraintCls);
  const args: ValidationArguments = {
    targetName: object.constructor?.name,
    object,
    property,
    value,
    constraints,
  };
  const shown: Record<string, unknown> = { property: '{label}', target: args.targetName, value };
  const fill = (text?: string) =>
    text?.replace(PLACEHOLDER, (_, number?: string, name?: string) =>
      [name ? shown[name] : constraints[Number(number) - 1]].flat().join(', '),
    );
  if (!constraint) return undefined;
  return {
    code: constraint.name || rule.name || 'invalid',
    test: (item) => constraint.instance.validate(item, args),
    messages: () => ({
      own: fill(typeof message === 'function' ? message(args as never) : message),
      fallback: fill(constraint.instance.defaultMessage?.(args)),
    }),
  };
}
