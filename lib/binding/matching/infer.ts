import { append } from '../../model/list-map.js';
import { isUnsafeName } from '../../model/convention/names.js';
import type { Field } from '../../model/field.js';
import { isRecord, read, write } from '../../model/observe/observe.js';
import { joinPath, type Step } from '../../model/paths.js';
import { textOf, typeOfControl } from '../controls/control-text.js';
import { isChoice, type Control } from '../controls/control.js';
import { kindOf } from '../controls/kinds.js';

type Bag = Record<Step, unknown>;

/** A model made from a form, and the path that each control has in it. */
export interface Inferred {
  model: Bag;
  paths: Map<Control, string>;
}

const PATH_PUNCTUATION = /[[\].]+/;
const NOTHING_CHOSEN = '[]';

/** The lists that are one control's value, and so no place for another's. */
const valueLists = new WeakSet<object>();

/** A control's value in its own type, or its text where the type would not give that text back (`007`). */
function valueOf(control: Control): unknown {
  const guess = typeOfControl(control);
  const field: Field = { name: '', rules: [], ...guess, initial: guess.type ? null : '' };
  const context = { control, field };
  const kind = kindOf(context);
  const held = kind.held(context);
  if (held === NOTHING_CHOSEN && isChoice(control) && !field.list) return null;
  try {
    const value = kind.read(context, undefined);
    const isParsed = field.type && field.type !== 'boolean' && field.type !== 'file';
    return isParsed && textOf(context, value) !== held ? held : value;
  } catch {
    return control.element.value;
  }
}

/** A part of a name as a step into an object or a list, if it can be one. A list never gets a gap. */
function stepInto(owner: unknown, part: string): Step | undefined {
  if (!Array.isArray(owner)) return isRecord(owner) ? part : undefined;
  const index = +part;
  return `${index}` === part && index >= 0 && index <= owner.length ? index : undefined;
}

/** Puts a value where the parts of a name lead, and returns its path; or nothing, if something is in the way. */
function place(model: Bag, parts: string[], value: unknown): string | undefined {
  let path = '';
  let owner = model;
  for (const [at, part] of parts.entries()) {
    const step = stepInto(owner, part);
    if (step === undefined) return undefined;
    const isLast = at === parts.length - 1;
    if (Object.hasOwn(owner, step)) {
      if (isLast || valueLists.has(owner[step] as object)) return undefined;
    } else if (isLast) owner[step] = value;
    else owner[step] = parts[at + 1] === '0' ? [] : {};
    owner = owner[step] as Bag;
    path = joinPath(path, step);
  }
  if (Array.isArray(value)) valueLists.add(value);
  return path;
}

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
    const parts = name.split(PATH_PUNCTUATION).filter(Boolean);
    const values = group.map(valueOf);
    const isList = group.length > 1 || (name.endsWith('[]') && !Array.isArray(values[0]));
    const value = isList ? values : values[0];
    let path = parts.length ? place(model, parts, value) : undefined;
    for (let count = 1; !path; count++) path = place(model, [count > 1 ? `${name}_${count}` : name], value);
    group.forEach((control, index) => paths.set(control, isList ? joinPath(path, index) : path));
  }
  return { model, paths };
}

/** Brings an inferred model up to date with the controls, apart from the single values at `boundPaths`. */
export function inferAgain(model: object, controls: Control[], boundPaths: Set<string>): void {
  for (const [name, value] of Object.entries(infer(controls).model)) {
    if (boundPaths.has(name) && !Array.isArray(value)) continue;
    const isSame = Object.hasOwn(model, name) && JSON.stringify(value) === JSON.stringify(read(model, name));
    if (!isSame) write(model, name, value);
  }
}
