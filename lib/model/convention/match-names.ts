import type { Property } from '../field.js';
import { append } from '../list-map.js';
import { PASSES, type ConventionRule, type Named, type Pass } from './rules.js';

export type { ConventionRule, Named };

// Matching knows no DOM, so that forms, posted fields and CSV headers all match here.

/**
 * The properties that each name would mean. The names that a property has to itself all lead to the same list,
 * so that two controls which find it by different names tie. A name that several have leads to a list of them all.
 */
function indexByName<P extends Property>(properties: P[], pass: Pass): Map<string, P[]> {
  const byName = new Map<string, P[]>();
  for (const property of properties) {
    const alone = [property];
    for (const name of pass.namesOfProperty(property)) {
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

/**
 * Matches properties to controls. Each rule runs for all properties before the next one runs for any.
 * `found` is called once for each set that a rule brought together: one of each is a match, more is a tie.
 * Returns the properties that nothing was found for.
 */
export function matchNames<P extends Property, C extends Named>(
  properties: P[],
  controls: C[],
  found: (properties: P[], controls: C[], rule: ConventionRule) => void,
  rules?: readonly ConventionRule[],
): P[] {
  for (const pass of PASSES) {
    const { rule, attribute } = pass;
    if (rules && !rules.includes(rule)) continue;
    if (!properties.length || !controls.some((control) => control[attribute])) continue;
    const byName = indexByName(properties, pass);
    const matches = new Map<P[], C[]>();
    const unmatched: C[] = [];
    for (const control of controls) {
      const text = control[attribute];
      const name = text && pass.namesOfControl(text).find((each) => byName.has(each));
      if (name) append(matches, byName.get(name)!, control);
      else unmatched.push(control);
    }
    for (const [meant, named] of matches) found(meant, named, rule);
    const taken = new Set([...matches.keys()].flat());
    properties = properties.filter((property) => !taken.has(property));
    controls = unmatched;
  }
  return properties;
}
