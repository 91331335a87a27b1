import type { Field, Rule } from '../model/field.js';
import { read } from '../model/observe/observe.js';
import { blankOf } from '../model/values/value-types.js';
import { decoratorCheck, type Check } from './class-validator.js';
import { issueAt, issueFromError, messageOf, type Issue, type Place } from './issue.js';
import { ENGLISH } from './messages.js';

export type Pending<T> = T | Promise<T>;

/** As in class-validator: with no groups asked for, every rule applies. */
export function rulesIn(field: Field, groups?: string[]): Rule[] {
  if (!groups?.length) return field.rules;
  return field.rules.filter((rule) => rule.always || rule.groups?.some((group) => groups.includes(group)));
}

export function isCondition(rule: Rule): boolean {
  return rule.type === 'conditionalValidation';
}

/** Calls `then` with the results: at once, unless one of them is a promise. */
export function whenAll<T, R>(results: Pending<T>[], then: (results: T[]) => R): Pending<R> {
  return results.some((result) => (result as Promise<T> | undefined)?.then)
    ? Promise.all(results).then(then)
    : then(results as T[]);
}

function runRule(rule: Rule, owner: object, name: string, value: unknown, place: Place): Pending<Issue[]> {
  const threw = (error: unknown) => [issueAt(place, 'threw', [messageOf(error)])];
  try {
    const check: Check | undefined = rule.test
      ? {
          code: rule.name ?? 'invalid',
          test: (item) => rule.test!(item, owner),
          messages: () => [rule.message as string],
        }
      : decoratorCheck(rule, owner, name, value);
    if (!check || (rule.validateIf && !rule.validateIf(owner, value))) return [];
    const isMany = rule.each && (Array.isArray(value) || value instanceof Set || value instanceof Map);
    const result = whenAll((isMany ? [...value.values()] : [value]).map(check.test), (passed) => {
      if (passed.every(Boolean)) return [];
      const { code } = check;
      const [own, fallback] = check.messages();
      const english = own || (!ENGLISH[code] && fallback ? `${fallback}`.replace(/\.?$/, '.') : undefined);
      return [{ ...issueAt(place, own || code, rule.constraints, english), code }];
    });
    return result instanceof Promise ? result.catch(threw) : result;
  } catch (error) {
    return threw(error);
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
    const isBlank = value === '' && !rules.some(({ name }) => name === 'isNotEmpty');
    const isOff = (rule: Rule) =>
      // An untouched optional field that starts as '' is as blank as a null one.
      rule.name === 'isOptional'
        ? isBlank || value === null || value === undefined
        : isCondition(rule) && !(rule.constraints![0] as NonNullable<Rule['validateIf']>)(owner, value);
    if (rules.some(isOff)) return [];
  } catch (error) {
    return [issueFromError(place, error)];
  }
  return whenAll(
    rules.map((rule) => runRule(rule, owner, field.name, value, place)),
    (results) => {
      const issues = ([] as Issue[]).concat(...results);
      // That a missing value also breaks every other rule is no news.
      const missing = issues.find(({ code }) => code === 'isNotEmpty');
      return missing ? [missing] : issues;
    },
  );
}
