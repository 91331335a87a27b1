import type { Field, Model, Property } from '../../model/field.js';
import { observeKey, read, trackMembers, write } from '../../model/observe/observe.js';
import { joinPath, type Step } from '../../model/paths.js';
import { blankOf } from '../../model/values/value-types.js';

/** A property that a control can be bound to. */
export interface BindableProperty extends Property {
  container: Container;
}

/**
 * What has properties: the record, a nested object, a list or one of its rows. It stands for the place in the
 * record, so it stays while the object there is replaced, or is missing.
 */
export class Container {
  value: object | undefined;
  /** The description of `value`, once its properties have been listed. */
  model: Model | undefined;
  /** Whether the object declares its own keys, having no class that does. */
  isOpen: boolean;
  path = '';
  properties: BindableProperty[] = [];
  children: Container[] = [];

  constructor(
    readonly parent?: Container,
    readonly field?: Field,
    public step: Step = field?.name ?? '',
  ) {
    this.isOpen = !!parent?.isOpen;
    if (!parent) return;
    this.path = joinPath(parent.path, step);
    this.update();
  }

  /** The container of a whole record. */
  static of(record: object | undefined): Container {
    const container = new Container();
    container.value = record;
    return container;
  }

  get steps(): Step[] {
    return this.parent ? [...this.parent.steps, this.step] : [];
  }

  /** Itself and all below it, parents first. */
  get tree(): Container[] {
    return [this, ...this.children.flatMap((child) => child.tree)];
  }

  addChild(field: Field | undefined, step?: Step): Container {
    const child = new Container(this, field, step);
    this.children.push(child);
    return child;
  }

  /** Takes what stands here now. */
  update(value = read(this.parent!.value, this.step)): void {
    this.value = value && typeof value === 'object' ? value : undefined;
  }

  /** Gives a row another index, and all within it their new paths. */
  moveTo(step: Step): void {
    this.step = step;
    this.path = joinPath(this.parent!.path, step);
    for (const property of this.properties) property.path = joinPath(this.path, property.field.name);
    for (const child of this.children) child.moveTo(child.step);
  }

  /** What stands here, made first if it is missing, as are the rows before it. */
  make(): object {
    if (!this.parent) return this.value!;
    const { step } = this;
    const field = this.field!;
    const owner = this.parent.make();
    const isRow = typeof step === 'number';
    if (isRow) while ((owner as unknown[]).length < step) (owner as unknown[]).push(newItem(field));
    if (!read(owner, step)) write(owner, step, field.list && !isRow ? [] : newItem(field));
    this.update();
    return this.value!;
  }
}

/** A new record. One of a model that has no class gets the same keys as the others, blank. */
export function newRecord(model: Model): object {
  const record = new model.Class();
  if (!model.isDeclared)
    for (const field of model.fields) write(record, field.name, field.list ? [] : newItem(field));
  return record;
}

/** A new item for a list. */
export function newItem(field: Field): unknown {
  return field.model ? newRecord(field.model) : blankOf(field);
}

/** A list's items. The running watcher then follows the list's methods, and assignments to its indexes. */
export function itemsOf(list: unknown): unknown[] {
  if (!Array.isArray(list)) return [];
  trackMembers(list);
  const items: unknown[] = [];
  for (let index = 0; index < list.length; index++) {
    if (index in list) observeKey(list, index);
    items.push(list[index]);
  }
  return items;
}
