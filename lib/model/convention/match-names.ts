import type { Property } from '../field.js';
import { append } from '../list-map.js';
import { PASSES, type ConventionRule, type Named } from './rules.js';

export type { ConventionRule, Named };

// Matching knows no DOM, so that forms, posted fields and CSV headers all match here.

/** Is told of each set that a rule brought together: one of each is a match, more is a tie. */
export type Found<P, C> = (properties: P[], controls: C[], rule: ConventionRule) => void;

/** A control and a property meet where they have a name in common. */
interface Naming<C> {
  rule: ConventionRule;
  /** Best first. */
  namesOfControl(control: C): string[];
  namesOfProperty(property: Property): string[];
}

/**
 * The properties that each name would mean. The names that a property has to itself all lead to the same list,
 * so that two controls which find it by different names tie. A name that several have leads to a list of them all.
 */
function indexByName<P extends Property>(
  properties: P[],
  namesOf: (property: P) => string[],
): Map<string, P[]> {
  const byName = new Map<string, P[]>();
  for (const property of properties) {
    const alone = [property];
    for (const name of namesOf(property)) {
      const others = byName.get(name);
      if (!others) byName.set(name, alone);
      else if (others.at(-1) === property) continue;
      else if (others.length === 1) byName.set(name, [...others, property]);
      else others.push(property);
    }
  }
  byName.delete('');
  return byName;
}

/** Applies one way of naming. Returns the properties and controls that it found nothing for. */
export function pairByName<P extends Property, C>(
  properties: P[],
  controls: C[],
  found: Found<P, C>,
  { rule, namesOfControl, namesOfProperty }: Naming<C>,
): { properties: P[]; controls: C[] } {
  const byName = indexByName(properties, namesOfProperty);
  const matches = new Map<P[], C[]>();
  const unmatched: C[] = [];
  for (const control of controls) {
    const name = namesOfControl(control).find((each) => byName.has(each));
    if (name) append(matches, byName.get(name)!, control);
    else unmatched.push(control);
  }
  const taken = new Set<P>();
  matches.forEach((named, meant) => {
    found(meant, named, rule);
    for (const property of meant) taken.add(property);
  });
  return { properties: properties.filter((property) => !taken.has(property)), controls: unmatched };
}

/**
 * Matches properties to controls. Each rule runs for all properties before the next one runs for any.
 * Returns the properties that nothing was found for.
 */
export function matchNames<P extends Property, C extends Named>(
  properties: P[],
  controls: C[],
  found: Found<P, C>,
  rules?: readonly ConventionRule[],
): P[] {
  let left = { properties, controls };
  for (const { rule, attribute, namesOfText, namesOfProperty } of PASSES) {
    if (rules && !rules.includes(rule)) continue;
    if (!left.properties.length || !left.controls.some((control) => control[attribute])) continue;
    const namesOfControl = (control: C) => {
      const text = control[attribute];
      return text ? namesOfText(text) : [];
    };
    left = pairByName(left.properties, left.controls, found, { rule, namesOfControl, namesOfProperty });
  }
  return left.properties;
}
