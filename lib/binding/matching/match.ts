import { matchNames, type ConventionRule } from '../../model/convention/match-names.js';
import { simplify } from '../../model/convention/names.js';
import { labelOf } from '../../model/convention/labels.js';
import { Control, controlOf, type Input } from '../controls/page-control.js';
import { all } from '../dom.js';
import type { BindingOptions, BindingReport, ControlOptions, ControlRef } from '../options.js';
import { typeOfControl } from '../controls/ports.js';
import { inferredSlot, itemSlot, type Layout, type Slot } from './properties.js';

/** A control and the property that it was found for. */
export type Match = [slot: Slot, control: Control, rule: ConventionRule | 'inferred'];

export interface Matching {
  matches: Match[];
  ties: BindingReport['ties'];
}

/** The long form of an entry in the `controls` option. */
export function controlOptions(entry: unknown): ControlOptions | undefined {
  return typeof entry === 'string' || (entry as Node | undefined)?.nodeType
    ? { control: entry as ControlRef }
    : (entry as ControlOptions) || undefined;
}

/** The elements that an id, a name or a selector stands for. */
export function elementsFor(root: HTMLElement, reference: ControlRef, controls: Control[]): Element[] {
  if (typeof reference !== 'string') return [reference];
  const elements = [...new Set([...controls.flatMap((control) => control.elements), ...all(root, '[id]')])];
  for (const attribute of ['id', 'name']) {
    const found = elements.filter((element) => element.getAttribute(attribute) === reference);
    if (found.length) return found;
  }
  try {
    return all(root, reference);
  } catch {
    return [];
  }
}

/** The control that a reference names. Radios or checkboxes are one control, whatever their names. */
export function controlFor(
  root: HTMLElement,
  reference: ControlRef,
  controls: Control[],
): Control | undefined {
  const elements = elementsFor(root, reference, controls) as Input[];
  const [first = elements[0], ...rest] = elements.filter(({ type }) => type !== 'hidden');
  if (!first) return undefined;
  const known = controls.find((control) => control.elements.includes(first));
  if (known && rest.every((element) => known.elements.includes(element))) return known;
  const control = controlOf(first) ?? new Control(first, 'display');
  control.elements.push(...rest.filter(({ type }) => type === first.type && /^(radio|checkbox)/.test(type)));
  return control;
}

/** The displays that have been bound, whose text is therefore a value. */
const shown = new WeakSet<Element>();

/** `lblCity` beside `tbCity` mostly has a caption in it, as has a heading, and those must not be overwritten. */
function isCaption({ element }: Control, { field }: Slot, rule: ConventionRule, editor?: Control): boolean {
  const text = element.textContent.trim();
  if (
    shown.has(element) ||
    !/\p{L}/u.test(text) ||
    (rule === 'id' && !/^h\d/.test(element.localName)) ||
    element.localName === 'output'
  )
    return false;
  return editor
    ? text !== editor.element.defaultValue
    : /[:*]$/.test(text) || simplify(text) === simplify(labelOf(field));
}

/** Finds each property's controls. `given` has the paths of a form whose model was inferred. */
export function match(
  root: HTMLElement,
  { slots, holders }: Layout,
  controls: Control[],
  options: BindingOptions,
  given?: Map<Control, string>,
): Matching {
  const matches: Match[] = [];
  const ties: Matching['ties'] = [];
  const claimed = new Set<Slot | Element>();
  let byPath: Map<string, Slot> | undefined;
  const slotAt = (path: string) => {
    byPath ??= new Map(
      [simplify, String].flatMap((spell) => slots.map((slot) => [spell(slot.path), slot] as const)),
    );
    return byPath.get(path) ?? byPath.get(simplify(path));
  };
  const claim = (slot: Slot | undefined, control: Control | undefined, rule: Match[2]) => {
    if (!control || claimed.has(control.element)) return;
    for (const element of control.elements) claimed.add(element);
    if (slot) matches.push([slot, control, rule]);
    if (slot && control.type !== 'display') claimed.add(slot);
  };

  for (const [path, entry] of Object.entries(options.controls ?? {})) {
    const [slot, reference] = [slotAt(path), controlOptions(entry)?.control];
    if (!slot && !/\[/.test(path))
      throw new Error(
        `controls: "${path}" is not a bindable property. Declare it, or use the bindings option.`,
      );
    if (entry === false) claimed.add(slot!);
    else if (reference) {
      claimed.add(slot!);
      claim(slot, controlFor(root, reference, controls), 'explicit');
    }
  }
  for (const { control, property } of options.bindings ?? [])
    if (!property) claim(undefined, controlFor(root, control, controls), 'explicit');
  for (const element of all(root, '[data-bind-to]:not(template)')) {
    const control =
      controls.find(({ elements }) => elements.includes(element as Input)) ?? controlFor(root, element, []);
    claim(slotAt(element.getAttribute('data-bind-to')!), control, 'explicit');
  }
  for (const [control, path] of given ?? []) claim(inferredSlot(holders, path), control, 'inferred');

  const free = claimed.size ? controls.filter(({ element }) => !claimed.has(element)) : controls;
  const found = (wanted: Slot[], named: Control[], rule: ConventionRule) => {
    const [slot, control] = [wanted[0]!, named[0]!];
    const isRepeated =
      slot.field.list &&
      !wanted[1] &&
      (named[1] || control.name.endsWith('[]')) &&
      !typeOfControl(control).list;
    if (isRepeated) {
      const list = holders.find(({ path }) => path === slot.path)!;
      named.forEach((each, index) => matches.push([itemSlot(list, index), each, rule]));
    } else if (wanted[1] || named[1])
      ties.push({
        paths: wanted.map(({ path }) => path),
        rule,
        elements: named.flatMap(({ elements }) => elements),
      });
    else matches.push([slot, control, rule]);
  };
  const editors = free.filter((control) => control.isEditor);
  let left = claimed.size ? slots.filter((slot) => !claimed.has(slot)) : slots;
  // An inferred model has a property for each editor and for nothing else.
  if (!given) left = matchNames(left, editors, found, options.convention);
  if (!given && editors.length < free.length) {
    // A hidden twin belongs to its checkbox, and `_token` or `__VIEWSTATE` to the framework.
    const taken = new Set(controls.map(({ isEditor, name }) => isEditor && name));
    const hidden = free.filter(
      ({ type, name }) =>
        type === 'hidden' &&
        !(name && taken.has(name)) &&
        (name[0] !== '_' || slots.some(({ path }) => path === name)),
    );
    matchNames(left, hidden, found, options.convention);
    // Any number of displays may show a property, so each is matched without regard to the others.
    let displays = free.filter(({ type }) => type === 'display');
    for (let count = 0; count !== displays.length;) {
      count = displays.length;
      matchNames(
        slots,
        displays,
        ([slot, rival], named, rule) => {
          displays = displays.filter((control) => !named.includes(control));
          const editor = matches.find(([bound, { isEditor }]) => bound === slot && isEditor)?.[1];
          for (const control of rival ? [] : named) {
            if (!isCaption(control, slot!, rule, editor) && shown.add(control.element))
              matches.push([slot!, control, rule]);
          }
        },
        options.convention?.filter((rule) => rule !== 'label') ?? ['id', 'name', 'loose', 'wrapper', 'affix'],
      );
    }
  }
  return { matches, ties };
}

export function reportOf({ matches, ties }: Matching, { slots }: Layout, controls: Control[]): BindingReport {
  const bound = matches.map(([{ path }, { elements }, rule]) => ({ path, rule, elements }));
  const used = new Set<unknown>([...bound, ...ties].flatMap(({ elements }) => elements));
  for (const { paths } of ties) for (const path of paths) used.add(path);
  for (const [{ holder, path }] of matches) used.add(path).add(holder.path);
  return {
    bound,
    ties,
    unboundProperties: slots.map(({ path }) => path).filter((path) => !used.has(path)),
    unboundControls: controls.flatMap(({ isEditor, element }) =>
      isEditor && !used.has(element) ? [element] : [],
    ),
  };
}
