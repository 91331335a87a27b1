import { matchNames, type ConventionRule, type Named } from '../../model/convention/match-names.js';
import { append } from '../../model/list-map.js';
import { isDate } from '../../model/values/value-types.js';
import { boundField } from '../controls/bound-field.js';
import type { ControlKind } from '../controls/control-kind.js';
import { Control } from '../controls/control.js';
import { widgetKinds } from '../controls/kinds.js';
import type { BindableProperty } from './container.js';
import type { Match } from './report.js';

/** Several controls that may hold one value between them, and the control that they would make. */
interface SplitField {
  parts: Control[];
  whole: Control;
}

/** A date with a time in seconds, and am or pm. More than that are a numbered series. */
const MOST_PARTS = 7;

/** The sets of controls to which a kind gives one `groupName`. */
function splitFieldsAmong(controls: Control[], kind: ControlKind): SplitField[] {
  const groups = new Map<string, Control[]>();
  for (const control of controls) {
    const name = kind.groupName!(control.element);
    if (name) append(groups, name, control);
  }
  return [...groups].flatMap(([name, parts]) => {
    const first = parts.length > 1 && parts.length <= MOST_PARTS && parts.find(({ isEditor }) => isEditor);
    if (!first) return [];
    const whole = new Control(first.element, 'widget');
    for (const part of parts) if (part !== first) whole.elements.push(part.element);
    whole.groupName = name;
    whole.id = '';
    return [{ parts, whole }];
  });
}

/** What the convention finds for each control. One that it finds several properties for has none. */
function findingsFor<C extends Named>(
  properties: BindableProperty[],
  controls: C[],
  rules?: readonly ConventionRule[],
) {
  const findings = new Map<C, Partial<Match>>();
  const found = ([property, rival]: BindableProperty[], named: C[], rule: ConventionRule) => {
    for (const control of named) findings.set(control, rival ? {} : { property, rule });
  };
  matchNames(properties, controls, found, rules);
  return findings;
}

/** Whether each control has the very name of a property of its own, and so is no part of another's. */
function areAllNamedExactly(properties: BindableProperty[], controls: Control[]): boolean {
  const paths = new Set(properties.map(({ path }) => path));
  const named = new Set(controls.map((control) => (paths.has(control.id) ? control.id : control.name)));
  return named.size === controls.length && [...named].every((name) => paths.has(name));
}

/**
 * The split fields that stand for a property. Controls are joined only where the convention would give none of them
 * to another property, as it may `phone2`, and the property to no other control.
 */
export function matchSplitFields(
  properties: BindableProperty[],
  controls: Control[],
  rules?: readonly ConventionRule[],
): Match[] {
  if (!rules && areAllNamedExactly(properties, controls)) return [];
  const matches: Match[] = [];
  const taken = new Set<BindableProperty | Control>();
  let apart: Map<Control, Partial<Match>> | undefined;
  const editorsOf = new Map<unknown, Control[]>();
  for (const kind of widgetKinds) {
    const fields = kind.groupName ? splitFieldsAmong(controls, kind) : [];
    if (!fields.length) continue;
    if (!apart) {
      apart = findingsFor(
        properties,
        controls.filter(({ isEditor, type }) => isEditor || type === 'hidden'),
        rules,
      );
      for (const [control, { property }] of apart) append(editorsOf, property, control);
    }
    const joined = findingsFor(
      properties,
      fields.map(({ whole }) => whole),
      rules,
    );
    // `birth_year` is also a part of `birthDate`.
    const dated = fields.map(({ whole }) => ({ name: `${whole.name}_date` }));
    const asDates = findingsFor(
      properties.filter(({ field }) => isDate(field)),
      dated,
      rules,
    );
    for (const [at, { parts, whole }] of fields.entries()) {
      const ofParts = parts.flatMap((part) => apart!.get(part) ?? []);
      const { property, rule } = joined.get(whole) ?? asDates.get(dated[at]!) ?? ofParts[0] ?? {};
      if (!property || [property, ...parts].some((each) => taken.has(each))) continue;
      const isOwn =
        ofParts.every((found) => found.property === property) &&
        (editorsOf.get(property) ?? []).every((control) => parts.includes(control));
      if (!isOwn || !kind.serves({ control: whole, field: boundField(property, whole) })) continue;
      matches.push({ property, control: whole, rule: rule! });
      for (const each of [property, ...parts]) taken.add(each);
    }
  }
  return matches;
}
