import type { Property } from '../field.js';
import { withoutAffix } from './affixes.js';
import { namesOfAutocomplete } from './autocomplete.js';
import { labelOf } from './labels.js';
import { isUnsafeName, simplify } from './names.js';
import { unwrap } from './wrappers.js';

/** The rules, best first. `guess` is tried only where the option of that name asks for it. */
export type ConventionRule =
  'explicit' | 'id' | 'name' | 'loose' | 'wrapper' | 'affix' | 'autocomplete' | 'label' | 'guess';

/** A control, a posted field or a column header. */
export interface Named {
  id?: string;
  name?: string;
  autocomplete?: string;
  label?: string;
}

/** One rule applied to one attribute. */
export interface Pass {
  rule: ConventionRule;
  attribute: 'id' | 'name' | 'autocomplete' | 'label';
  /** The names that the attribute's text stands for, best first. */
  namesOfText(text: string): string[];
  namesOfProperty(property: Property): string[];
}

/** A property's path and its aliases, simplified. An alias counts with the parent's path and without. */
function spellingsOf({ path, field }: Property): string[] {
  const parent = path.slice(0, -`${field.name}`.length);
  return [path, ...(field.aliases ?? []).flatMap((alias) => [`${parent}.${alias}`, alias])].map(simplify);
}

function exactPass(attribute: 'id' | 'name'): Pass {
  return {
    rule: attribute,
    attribute,
    namesOfText: (name) => [name],
    namesOfProperty: ({ path }) => [path],
  };
}

function byIdThenName(rule: ConventionRule, variantsOf: (name: string) => string[]): Pass[] {
  return (['id', 'name'] as const).map((attribute) => ({
    rule,
    attribute,
    namesOfText: (name) => (isUnsafeName(name) ? [] : variantsOf(name).map(simplify)),
    namesOfProperty: spellingsOf,
  }));
}

/** The naming convention, in the order in which it is tried. */
export const PASSES: Pass[] = [
  exactPass('id'),
  exactPass('name'),
  ...byIdThenName('loose', (name) => [name]),
  ...byIdThenName('wrapper', unwrap),
  ...byIdThenName('affix', (name) => unwrap(name).flatMap(withoutAffix)),
  {
    rule: 'autocomplete',
    attribute: 'autocomplete',
    namesOfText: namesOfAutocomplete,
    namesOfProperty: (property) => [simplify(property.field.name), ...spellingsOf(property)],
  },
  {
    rule: 'label',
    attribute: 'label',
    namesOfText: (label) => [simplify(label)],
    namesOfProperty: ({ field }) => [simplify(labelOf(field))],
  },
];
