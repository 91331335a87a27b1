import { modelOf, typeOfValue } from '../../model/declare/describe.js';
import type { Field, Model, Property } from '../../model/field.js';
import { labelOf } from '../../model/convention/labels.js';
import { read, write } from '../../model/observe/observe.js';
import { joinPath, parsePath, type Step } from '../../model/paths.js';
import { untracked } from '../../model/observe/watch.js';
import { blankOf } from '../../model/values/value-types.js';

/** The place of an object or a list within the model. It stays while what stands there is replaced. */
export class Holder {
  value: object | undefined;
  /** Whether the object declares its own keys, having no class that does. */
  isOpen = false;
  readonly steps: Step[];
  readonly path: string;

  constructor(
    readonly parent?: Holder,
    readonly field?: Field,
    step: Step = field?.name ?? '',
  ) {
    this.steps = parent ? [...parent.steps, step] : [];
    this.path = parent ? joinPath(parent.path, step) : '';
    this.isOpen = !!parent?.isOpen;
    this.update();
  }

  /** Reads what stands here now. */
  update(): void {
    if (!this.parent) return;
    const value = read(this.parent.value, this.steps.at(-1)!);
    this.value = value && typeof value === 'object' ? value : undefined;
  }

  /** What stands here, made first if it is missing, as are the rows before it. */
  make(): object {
    if (!this.parent) return this.value!;
    const [owner, step] = [this.parent.make(), this.steps.at(-1)!];
    if (typeof step === 'number')
      while ((owner as unknown[]).length < step) (owner as unknown[]).push(newItem(this.field!));
    if (!read(owner, step))
      write(owner, step, this.field!.list && typeof step === 'string' ? [] : newItem(this.field!));
    this.update();
    return this.value!;
  }
}

/** A new item for a list. One of a plain object's gets the same keys as the others, blank. */
export function newItem(field: Field): unknown {
  const { model } = field;
  if (!model) return blankOf(field);
  const item = new model.Class();
  if (!model.isDeclared)
    for (const inner of model.fields) write(item, inner.name, inner.list ? [] : newItem(inner));
  return item;
}

/** A property that a control can be bound to. */
export interface Slot extends Property {
  holder: Holder;
}

/** The slot for one item of a list of single values. */
export function itemSlot(list: Holder, index: number): Slot {
  const field = { ...list.field!, name: index as never, label: labelOf(list.field!), list: false, rules: [] };
  field.initial = read(list.value, index);
  return { path: joinPath(list.path, index), field, holder: list };
}

/** The slot at a path of an inferred model, whose lists may hold anything. Its holders join the others. */
export function inferredSlot(holders: Holder[], path: string): Slot {
  const steps = parsePath(path);
  const name = steps.pop() as string;
  const holder = steps.reduce(
    (parent, step) => holders[holders.push(new Holder(parent, undefined, step)) - 1]!,
    holders[0]!,
  );
  const initial = read(holder.value, name);
  return {
    path,
    holder,
    field: { name, rules: [], initial, list: Array.isArray(initial), type: typeOfValue([initial].flat()[0]) },
  };
}

/** What a model offers to a form. */
export interface Layout {
  slots: Slot[];
  /** The root first, and parents before their children. */
  holders: Holder[];
}

/**
 * Flattens a model into slots. `rowsOf` gives the indexes of a list that the page has controls for, and may
 * first add or remove rows.
 */
export function layOut(root: Holder, rowsOf: (list: Holder) => number[]): Layout {
  const slots: Slot[] = [];
  const holders = [root];
  const visit = (holder: Holder, declared: Model | undefined, above: unknown[]) => {
    const { value } = holder;
    const isDeclared = declared?.isDeclared && !(value instanceof declared.Class);
    const model = value && !isDeclared ? untracked(() => modelOf(value)) : declared;
    // A model may contain itself, and an object may too.
    if (!model || above.includes(value ?? model)) return;
    above = [...above, value, model];
    holder.isOpen = !model.isDeclared;
    for (const field of model.fields) {
      const isObject = !field.list && field.model;
      if (!isObject && !(field.list && field.model))
        slots.push({ path: joinPath(holder.path, field.name), field, holder });
      if (!isObject && !field.list) continue;
      const inner = new Holder(holder, field);
      holders.push(inner);
      if (isObject) visit(inner, field.model, above);
      else {
        for (const index of rowsOf(inner)) {
          if (!field.model) slots.push(itemSlot(inner, index));
          else
            visit(
              holders[holders.push(new Holder(inner, field, index)) - 1]!,
              field.model,
              above.filter((seen) => seen !== field.model),
            );
        }
      }
    }
  };
  visit(root, undefined, []);
  return { slots, holders };
}
