import { describe, fieldAt } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import { labelOf } from '../model/convention/labels.js';
import { simplify } from '../model/convention/names.js';
import { parsePath } from '../model/paths.js';
import { constraintsOf } from '../validation/constraints.js';
import type { BindingOptions, BindingReport } from '../binding/options.js';
import { Wiring } from '../binding/matching/control-map.js';

/** How a form and a class fit each other. */
export interface BindingCheck {
  report: BindingReport;
  /** The ties, and the required properties that have no control. */
  problems: string[];
  /** The whole report, for a person to read. */
  text: string;
}

function nameOf(element: Element): string {
  const attributes = ['id', 'name'].flatMap((name) =>
    element.getAttribute(name) ? [` ${name}="${element.getAttribute(name)}"`] : [],
  );
  return `<${element.localName}${attributes.join('')}>`;
}

/** How many letters must change to find `wanted` somewhere in `text`. */
function distanceWithin(wanted: string, text: string): number {
  let row = Array<number>(text.length + 1).fill(0);
  for (const letter of wanted) {
    const next = [row[0]! + 1];
    for (let at = 0; at < text.length; at++)
      next.push(Math.min(row[at]! + +(text[at] !== letter), row[at + 1]! + 1, next[at]! + 1));
    row = next;
  }
  return Math.min(...row);
}

/** The unbound control whose name is most like a property's, if any is near. */
function nearest(names: string[], controls: Element[]): Element | undefined {
  const scored = controls.map((element) => {
    const texts = ['id', 'name']
      .map((attribute) => simplify(element.getAttribute(attribute) ?? ''))
      .filter((text) => text.length > 2);
    const ratios = names
      .map(simplify)
      .flatMap((name) =>
        texts.flatMap((text) => [
          distanceWithin(name, text) / name.length,
          0.05 + distanceWithin(text, name) / text.length,
        ]),
      );
    return { element, ratio: Math.min(...ratios) };
  });
  return scored.filter(({ ratio }) => ratio <= 0.4).sort((a, b) => a.ratio - b.ratio)[0]?.element;
}

/** Binds a copy of a form to a class, and says how they fit. The form itself is not touched. */
export function checkBinding<T extends object>(
  root: Element,
  Model: ModelClass<T>,
  options: BindingOptions<NoInfer<T>> = {},
): BindingCheck {
  const model = describe(Model);
  const record = new Model() as Record<string, unknown>;
  // An empty list would leave the controls of its template unchecked.
  for (const { name, list, model: rows, computed } of model.fields)
    if (list && rows && !computed) record[name] = [new rows.Class()];
  const page = root.ownerDocument;
  // The whole body is copied, for the controls and labels that stand outside the form.
  const index = [...page.body.querySelectorAll('*')].indexOf(root);
  const copy = page.implementation.createHTMLDocument();
  const top = copy.body.appendChild(copy.importNode(index < 0 ? root : page.body, true));
  const wiring = new Wiring(
    (top.querySelectorAll('*')[index] ?? top) as HTMLElement,
    options as BindingOptions,
    record,
    () => undefined,
  );
  wiring.scan();
  const report = wiring.report();

  const lines = report.bound.map(
    ({ path, rule, elements }) =>
      `  ${path.padEnd(24)} ${nameOf(elements[0]!)}${elements[1] ? ` and ${elements.length - 1} more` : ''}  (${rule})`,
  );
  const problems = report.ties.map(
    ({ paths, elements }) =>
      `${paths.join(' and ')}: a tie between ${elements.map(nameOf).join(' and ')}. Rename one, or give it data-bind-to.`,
  );
  const unbound = report.unboundProperties.flatMap((path) => {
    const field = fieldAt(model, parsePath(path))!;
    const near = nearest([field.name, labelOf(field)], report.unboundControls);
    const hint = near ? ` Did you mean ${nameOf(near)}?` : '';
    const isRequired =
      constraintsOf(field, options.groups).required === '' && (field.initial ?? '') === '' && !field.readOnly;
    if (isRequired) problems.push(`${path} is required and has no control.${hint}`);
    return isRequired ? [] : [`  ${path}${hint && `.${hint}`}`];
  });
  const sections = {
    Bound: lines,
    'Properties with no control': unbound,
    'Controls with no property': report.unboundControls.map((element) => `  ${nameOf(element)}`),
    Problems: problems.map((problem) => `  ${problem}`),
  };
  return {
    report,
    problems,
    text: Object.entries(sections)
      .flatMap(([title, entries]) => (entries.length ? [`${title}:`, ...entries] : []))
      .join('\n'),
  };
}

/**
 * Throws if a form has a tie, or lacks the control of a required property, so that a rename cannot go unnoticed.
 * @example
 * it('fits its class', () => assertBinds(form, Customer));
 */
export function assertBinds<T extends object>(
  root: Element,
  Model: ModelClass<T>,
  options?: BindingOptions<NoInfer<T>>,
): BindingReport {
  const { report, problems } = checkBinding(root, Model, options);
  if (problems.length) throw new Error(`The form does not fit ${Model.name}:\n${problems.join('\n')}`);
  return report;
}
