import { controlsOf } from '../binding/controls/find-controls.js';
import { widgetKindOf } from '../binding/controls/kinds.js';
import { ControlMap } from '../binding/matching/control-map.js';
import type { BindingOptions, BindingReport } from '../binding/options.js';
import { unknownWidgetWarning } from '../binding/widgets/unknown/warning.js';
import { labelOf } from '../model/convention/labels.js';
import { describe, fieldAt } from '../model/declare/describe.js';
import type { Field, ModelClass } from '../model/field.js';
import { parsePath } from '../model/paths.js';
import { constraintsOf } from '../validation/constraints.js';
import { nearestControl } from './near-names.js';

const PATH_WIDTH = 24;

/** How a form and a class fit each other. */
export interface BindingCheck {
  report: BindingReport;
  /** The ties, and the required properties that have no control. */
  problems: string[];
  /** The whole report, for a person to read. */
  text: string;
}

function tagOf(element: Element): string {
  const attributes = ['id', 'name']
    .filter((name) => element.getAttribute(name))
    .map((name) => ` ${name}="${element.getAttribute(name)}"`);
  return `<${element.localName}${attributes.join('')}>`;
}

/** A new record with a row in each list, since an empty list would leave the controls of its template unchecked. */
function sampleOf(Model: ModelClass): object {
  const record = new Model() as Record<string, unknown>;
  for (const { name, list, model: rows, computed } of describe(Model).fields)
    if (list && rows && !computed) record[name] = [new rows.Class()];
  return record;
}

/** The whole body is copied, for the controls and labels that stand outside the form. */
function copyOf(root: Element): HTMLElement {
  const { body, implementation } = root.ownerDocument;
  const index = [...body.querySelectorAll('*')].indexOf(root);
  const page = implementation.createHTMLDocument();
  const copy = page.body.appendChild(page.importNode(index < 0 ? root : body, true));
  return (index < 0 ? copy : copy.querySelectorAll('*')[index]) as HTMLElement;
}

function needsControl(field: Field, groups: string[] | undefined): boolean {
  const isRequired = constraintsOf(field, groups).required === '';
  return isRequired && (field.initial ?? '') === '' && !field.readOnly;
}

function describeBound({ path, rule, elements }: BindingReport['bound'][number]): string {
  const more = elements.length > 1 ? ` and ${elements.length - 1} more` : '';
  return `${path.padEnd(PATH_WIDTH)} ${tagOf(elements[0]!)}${more}  (${rule})`;
}

function describeTie({ paths, elements }: BindingReport['ties'][number]): string {
  return `${paths.join(' and ')}: a tie between ${elements.map(tagOf).join(' and ')}. Rename one, or give it data-bind-to.`;
}

/** No widget runs in a copy, so the form itself is asked about those. */
function unknownWidgetsOf(root: Element, { bound }: BindingReport): BindingReport['unknownWidgets'] {
  return controlsOf(root as HTMLElement).flatMap((control) => {
    const { element } = control;
    const { path } = bound.find(({ elements }) => tagOf(elements[0]!) === tagOf(element)) ?? {};
    const isUnknown = path && widgetKindOf({ control, field: { name: path, rules: [] } })?.isUnknown;
    return isUnknown ? { path, element, message: unknownWidgetWarning(path, element) } : [];
  });
}

/** Binds a copy of a form to a class, and says how they fit. The form itself is not touched. */
export function checkBinding<T extends object>(
  root: Element,
  Model: ModelClass<T>,
  options: BindingOptions<NoInfer<T>> = {},
): BindingCheck {
  const controls = new ControlMap(copyOf(root), options as BindingOptions, sampleOf(Model), () => undefined);
  controls.scan();
  const copysReport = controls.report();
  const report = { ...copysReport, unknownWidgets: unknownWidgetsOf(root, copysReport) };

  const problems = report.ties.map(describeTie);
  const withoutControl: string[] = [];
  for (const path of report.unboundProperties) {
    const field = fieldAt(describe(Model), parsePath(path))!;
    const near = nearestControl([field.name, labelOf(field)], report.unboundControls);
    const hint = near ? ` Did you mean ${tagOf(near)}?` : '';
    if (needsControl(field, options.groups)) problems.push(`${path} is required and has no control.${hint}`);
    else withoutControl.push(near ? `${path}.${hint}` : path);
  }
  const sections = {
    Bound: report.bound.map(describeBound),
    'Properties with no control': withoutControl,
    'Controls with no property': report.unboundControls.map(tagOf),
    'Widgets that are not known': report.unknownWidgets.map(({ message }) => message),
    Problems: problems,
  };
  const text = Object.entries(sections)
    .filter(([, lines]) => lines.length)
    .map(([title, lines]) => [`${title}:`, ...lines].join('\n  '))
    .join('\n');
  return { report, problems, text };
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
