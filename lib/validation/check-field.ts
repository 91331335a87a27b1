import type { Field, Rule } from '../model/field.js';
import { read } from '../model/observe/observe.js';
import { blankOf } from '../model/values/value-types.js';
import { checkSchema } from './check-schema.js';
import { decoratorCheck, type Check } from './class-validator.js';
import { issueAt, issueFromError, issueFromThrow, type Issue, type Place } from './issue.js';
import { ENGLISH } from './messages.js';
import { whenAll, type Pending } from './pending.js';

export { whenAll, type Pending };

/** As in class-validator: with no groups asked for, every rule applies. */
export function rulesIn(field: Field, groups?: string[]): Rule[] {
  if (!groups?.length) return field.rules;
  return field.rules.filter((rule) => rule.always || rule.groups?.some((group) => groups.includes(group)));
}

export function isCondition(rule: Rule): boolean {
  return rule.type === 'conditionalValidation';
}

function ownCheck(rule: Rule, owner: object): Check {
  return {
    code: rule.name ?? 'invalid',
    test: (item) => rule.test!(item, owner),
    messages: () => ({ own: rule.message as string }),
  };
}

/** The rule's own message comes first, then the library's for its code, then its validator's. */
function issueOf(check: Check, rule: Rule, place: Place): Issue {
  const { code } = check;
  const { own, fallback } = check.messages();
  if (own) return { ...issueAt(place, own, rule.constraints, own), code };
  const english = !ENGLISH[code] && fallback ? fallback.replace(/\.?$/, '.') : undefined;
  // `@Length(2)` has no upper limit, and a translation has a gap for one.
  const limits = code === 'isLength' ? rule.constraints?.map((limit) => limit ?? '∞') : rule.constraints;
  return issueAt(place, code, limits, english);
}

function testEach(check: Check, items: Iterable<unknown>): Pending<boolean>[] {
  return [...items].map((item) => check.test(item));
}

function issuesFor(verdicts: Pending<boolean>[], check: Check, rule: Rule, place: Place): Pending<Issue[]> {
  const result = whenAll(verdicts, (passed) => (passed.every(Boolean) ? [] : [issueOf(check, rule, place)]));
  return result instanceof Promise ? result.catch((error) => [issueFromThrow(place, error)]) : result;
}

/** Undefined where the rule holds at once, as most do for each of thousands of rows. */
function runRule(rule: Rule, owner: object, name: string, value: unknown, place: Place) {
  try {
    const check = rule.test ? ownCheck(rule, owner) : decoratorCheck(rule, owner, name, value);
    if (!check || (rule.validateIf && !rule.validateIf(owner, value))) return undefined;
    const isMany = rule.each && (Array.isArray(value) || value instanceof Set || value instanceof Map);
    if (isMany) return issuesFor(testEach(check, value.values()), check, rule, place);
    const verdict = check.test(value);
    return verdict === true ? undefined : issuesFor([verdict], check, rule, place);
  } catch (error) {
    return [issueFromThrow(place, error)];
  }
}

const isRequiring = ({ name }: Rule) => name === 'isNotEmpty';

/** Whether `@IsOptional` or `@ValidateIf` turns a property's rules off. */
function isTurnedOff(rules: Rule[], owner: object, value: unknown): boolean {
  for (const rule of rules) {
    if (rule.name === 'isOptional') {
      // An untouched optional field that starts as '' is as blank as a null one.
      if (value === '' ? !rules.some(isRequiring) : value === null || value === undefined) return true;
    } else if (isCondition(rule)) {
      const applies = rule.constraints![0] as NonNullable<Rule['validateIf']>;
      if (!applies(owner, value)) return true;
    }
  }
  return false;
}

/** Whether the rules within a nested object or a list apply. A `@ValidateIf` on the property can turn them off. */
export function checksWithin(owner: object, field: Field, groups?: string[]): boolean {
  try {
    return !isTurnedOff(rulesIn(field, groups), owner, read(owner, field.name));
  } catch {
    // A condition that throws is an issue of the property itself.
    return true;
  }
}

/** The issues of one property. The result is a promise only where a rule is asynchronous. */
export function checkField(owner: object, field: Field, place: Place, groups?: string[]): Pending<Issue[]> {
  const rules = rulesIn(field, groups);
  if (!rules.length) return [];
  let value: unknown;
  try {
    value = read(owner, field.name);
    // A column that was added later holds null where a new record has ''.
    if (value === null && !field.list) value = blankOf(field);
    if (isTurnedOff(rules, owner, value)) return [];
  } catch (error) {
    return [issueFromError(place, error)];
  }
  const results: Pending<Issue[]>[] = [];
  for (const rule of rules) {
    const result = rule.schema
      ? checkSchema(rule.schema, { value, place, model: field.model })
      : runRule(rule, owner, field.name, value, place);
    if (result) results.push(result);
  }
  return results.length ? joinIssues(results, place) : [];
}

function joinIssues(results: Pending<Issue[]>[], place: Place): Pending<Issue[]> {
  return whenAll(results, (found) => {
    const issues = ([] as Issue[]).concat(...found);
    // A missing value breaks most other rules too, which need not be said.
    const missing = issues.find(({ code, path }) => code === 'isNotEmpty' && path === place.path);
    return missing ? [missing] : issues;
  });
}
