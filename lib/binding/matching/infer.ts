import type { Field } from '../../model/field.js';
import { append } from '../../model/list-map.js';
import { isUnsafeName } from '../../model/convention/names.js';
import { isRecord } from '../../model/observe/observe.js';
import { joinPath, type Step } from '../../model/paths.js';
import type { Control } from '../controls/page-control.js';
import { isChoice, portOf, textOf, typeOfControl } from '../controls/ports.js';

type Bag = Record<Step, unknown>;

/** A model made from a form, and the path that each control has in it. */
export interface Inferred {
  model: Bag;
  paths: Map<Control, string>;
}

/** A control's value in its own type, or its text where the type would not give that text back (`007`). */
function valueOf(control: Control): unknown {
  const guess = typeOfControl(control);
  const field: Field = { name: '', rules: [], ...guess, initial: guess.type ? null : '' };
  const site = { control, field };
  const port = portOf(site);
  const state = port.state(site);
  try {
    if (state === '[]' && isChoice(control) && !field.list) return null;
    const value = port.take(site, undefined, state);
    return !field.type || /^(boolean|file)/.test(field.type) || textOf(site, value) === state ? value : state;
  } catch {
    return control.element.value;
  }
}

/** Puts a value at some steps, unless something is in the way. A list never gets a gap. */
function place(model: Bag, steps: Step[], value: unknown): string | undefined {
  let path = '';
  let owner: unknown = model;
  for (const [at, given] of steps.entries()) {
    const isList = Array.isArray(owner);
    const step = isList ? +given : `${given}`;
    if (
      isList
        ? `${step}` !== `${given}` || !((step as number) >= 0 && (step as number) <= (owner as []).length)
        : !isRecord(owner)
    )
      return undefined;
    const isLast = at === steps.length - 1;
    if (!Object.hasOwn(owner as Bag, step))
      (owner as Bag)[step] = isLast ? value : `${steps[at + 1]}` === '0' ? [] : {};
    else if (isLast || leaves.has((owner as Bag)[step] as object)) return undefined;
    owner = (owner as Bag)[step];
    path = joinPath(path, step);
  }
  if (Array.isArray(value)) leaves.add(value);
  return path;
}

/** The lists that are one control's value, and so no place for another's. */
const leaves = new WeakSet<object>();

/**
 * Makes a plain object that has a property for each control that a person can edit. Names that are paths
 * nest, and a repeated name is a list. A name that clashes with another stays one flat key.
 */
export function infer(controls: Control[]): Inferred {
  const named = new Map<string, Control[]>();
  for (const control of controls) {
    const name = control.name || control.id;
    if (control.isEditor && name && !isUnsafeName(name)) append(named, name, control);
  }
  const model: Bag = {};
  const paths = new Map<Control, string>();
  for (const [name, group] of named) {
    const steps = name.split(/[[\].]+/).filter(Boolean);
    const values = group.map(valueOf);
    const isList = group.length > 1 || (name.endsWith('[]') && !Array.isArray(values[0]));
    const value = isList ? values : values[0];
    let path = steps.length ? place(model, steps, value) : undefined;
    for (let count = 1; !path; count++) path = place(model, [count > 1 ? `${name}_${count}` : name], value);
    group.forEach((control, index) => paths.set(control, isList ? joinPath(path, index) : path));
  }
  return { model, paths };
}
