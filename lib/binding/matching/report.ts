import type { ConventionRule } from '../../model/convention/match-names.js';
import type { BoundControl } from '../controls/bound-control.js';
import type { Control } from '../controls/control.js';
import type { BindingReport } from '../options.js';
import { unknownWidgetWarning } from '../widgets/unknown/warning.js';
import type { BindableProperty } from './container.js';

/** A control and the property that it was found for. */
export interface Match {
  property: BindableProperty;
  control: Control;
  rule: ConventionRule | 'inferred';
}

/** What came of matching some controls to some properties. */
export interface Matching {
  properties: BindableProperty[];
  controls: Control[];
  matches: Match[];
  ties: BindingReport['ties'];
}

export function reportOf(
  { properties, controls, matches, ties }: Matching,
  live: BoundControl[],
): BindingReport {
  const bound = matches.map(({ property, control, rule }) => ({
    path: property.path,
    rule,
    elements: control.elements,
  }));
  const usedElements = new Set([...bound, ...ties].flatMap(({ elements }) => elements));
  const usedPaths = new Set(ties.flatMap(({ paths }) => paths));
  // A list of values counts as bound where its items are.
  for (const { property } of matches) usedPaths.add(property.path).add(property.container.path);
  return {
    bound,
    ties,
    unboundProperties: properties.map(({ path }) => path).filter((path) => !usedPaths.has(path)),
    unboundControls: controls
      .filter(({ isEditor, element }) => isEditor && !usedElements.has(element))
      .map(({ element }) => element),
    unknownWidgets: live
      .filter(({ hasUnknownWidget }) => hasUnknownWidget)
      .map(({ path, control: { element } }) => ({
        path,
        element,
        message: unknownWidgetWarning(path, element),
      })),
  };
}
