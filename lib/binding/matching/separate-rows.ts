import type { Step } from '../../model/paths.js';
import { member } from '../dom.js';
import type { Row } from '../rows/repeater.js';
import type { Container, BindableProperty } from './container.js';
import type { ControlMap } from './control-map.js';

// A row can be matched on its own only if nothing outside it has a say in what its controls are bound to.

/** The innermost row on the page that a property belongs to. */
function rowOfProperty({ repeaters }: ControlMap, { container, field }: BindableProperty): Row | undefined {
  let step: Step = field.name;
  for (let at: Container | undefined = container; at; at = at.parent) {
    const repeater = repeaters.get(at);
    if (repeater) return repeater.rows[step as number];
    step = at.step;
  }
  return undefined;
}

/** Whether, by the last scan, each row's controls are bound to that row's properties, and no others are. */
export function rowsAreSelfContained(controls: ControlMap): boolean {
  const { options, matching, repeaters } = controls;
  const optionsNameRows = Object.keys(options.controls ?? {}).some((path) => path.includes('['));
  if (!repeaters.size || optionsNameRows) return false;
  const rowsByNode = new Map<Element, Row>();
  for (const { rows } of repeaters.values())
    for (const row of rows) for (const node of row.nodes) rowsByNode.set(node, row);
  const rowOfElement = (element: Element | null): Row | undefined =>
    element ? (rowsByNode.get(element) ?? rowOfElement(member(element, 'parentElement'))) : undefined;
  return matching.matches.every(
    ({ property, control, rule }) =>
      rule !== 'inferred' && rowOfProperty(controls, property) === rowOfElement(control.element),
  );
}

/** Whether a list holds records, and has a container for each row on the page and for no other. */
export function hasContainerPerRow({ repeaters }: ControlMap, list: Container): boolean {
  const { children, field } = list;
  return (
    !!field?.model &&
    children.length === repeaters.get(list)?.rows.length &&
    children.every(({ step }, index) => step === index)
  );
}
