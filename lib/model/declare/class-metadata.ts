import '#metadata';
import { getMetadataStorage, IsOptional } from 'class-validator';
import { defaultMetadataStorage } from '#transformer-storage';
import type { ModelClass, Rule, TypeName, TypeOption } from '../field.js';

// What other libraries' decorators, and the compiler, recorded about a class.

export { mappedDeclarations, markForMapping } from '#mapped-types';
export { keepForClass, metadataOf, waitingUnder } from './standard-decorators.js';

/** Taken now: a polyfill that is loaded later replaces it, and does not know what was recorded before. */
const { getMetadata } = Reflect;

/** class-transformer's numbers for plain to class, and class to plain. */
const WAYS = [0, 1];

/** The names of class-validator's rules that tell a type. The first entry that fits counts. */
const TYPE_BY_RULE: { rules: RegExp; type: TypeName }[] = [
  { rules: /^isInt$/, type: 'integer' },
  { rules: /^(isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/, type: 'number' },
  { rules: /^isBoolean$/, type: 'boolean' },
  { rules: /^(is|min|max)Date$/, type: 'datetime' },
  { rules: /String$|Length$|^(matches|is(Email|Url|Uuid|Alpha.*|PostalCode|PhoneNumber))$/, type: 'string' },
];

/** The source of `@IsOptional`'s condition, however a minifier has spelt it. */
let optionalSource: string | undefined;

function sourceOfOptional(): string {
  class Sample {}
  IsOptional()(Sample.prototype, 'value');
  return `${getMetadataStorage().getTargetValidationMetadatas(Sample, '', false, false)[0]!.constraints[0]}`;
}

/** class-validator 0.14.0 gives `@IsOptional` no name, so only its condition tells it from a `@ValidateIf`. */
function named(rule: Rule): Rule {
  if (rule.name || rule.type !== 'conditionalValidation') return rule;
  optionalSource ??= sourceOfOptional();
  return `${rule.constraints?.[0]}` === optionalSource ? { ...rule, name: 'isOptional' } : rule;
}

/**
 * A class's rules by property, in the order written. class-validator drops a parent's rules for a property
 * once a subclass adds one; here a subclass replaces only the rule of the same name.
 */
export function rulesOf(Class: ModelClass): Map<string, Rule[]> {
  const parent = Object.getPrototypeOf(Class) as ModelClass;
  const rules = parent?.prototype ? rulesOf(parent) : new Map<string, Rule[]>();
  const own = new Map<string, Rule[]>();
  for (const rule of getMetadataStorage().getTargetValidationMetadatas(Class, '', false, false)) {
    // Decorators apply from the last to the first.
    if (rule.target === Class)
      own.set(rule.propertyName, [named(rule as Rule), ...(own.get(rule.propertyName) ?? [])]);
  }
  for (const [name, added] of own) {
    const kept = rules.get(name)?.filter((old) => !added.some((rule) => old.name && rule.name === old.name));
    rules.set(name, [...(kept ?? []), ...added]);
  }
  return rules;
}

/** The class's latest rule, and class-transformer's records of one property. A decorator of either library adds to them. */
export function recordsOf(Class: ModelClass, name: string): unknown[] {
  // The public way to these goes through the rules of every class.
  const rules = getMetadataStorage()['validationMetadatas'] as Map<object, Rule[]>;
  return [
    rules.get(Class)?.at(-1),
    defaultMetadataStorage.findTypeMetadata(Class, name),
    defaultMetadataStorage.findExposeMetadata(Class, name),
    defaultMetadataStorage.findExcludeMetadata(Class, name),
    ...WAYS.flatMap((way) => defaultMetadataStorage.findTransformMetadatas(Class, name, way)),
  ];
}

/** What `@Type`, `design:type` or a rule says of a property's type, and whether it is a list. */
export function hintsOf(
  Class: ModelClass,
  name: string,
  rules: Rule[],
): { type?: TypeOption; isList?: boolean } {
  const designed = getMetadata('design:type', Class.prototype, name) as object | undefined;
  const hinted =
    defaultMetadataStorage.findTypeMetadata(Class, name)?.typeFunction?.() ??
    (designed === Object || designed === Array ? undefined : designed);
  if (!rules.length) return { type: hinted && (() => hinted), isList: designed === Array };
  const ruled = TYPE_BY_RULE.find((entry) => rules.some((rule) => entry.rules.test(rule.name ?? '')))?.type;
  const members = rules.find((rule) => rule.name === 'isEnum')?.constraints?.[0] as TypeOption | undefined;
  // `Number` cannot tell an integer from a float, nor `String` an enum from text, so a rule refines them.
  const type = members ?? (hinted && !(hinted === Number && ruled === 'integer') ? () => hinted : ruled);
  return { type, isList: designed === Array || rules.some((rule) => rule.each || rule.name === 'isArray') };
}
