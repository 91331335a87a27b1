import { labelOf } from '../../model/convention/labels.js';
import { modelOf, typeOfValue } from '../../model/declare/describe.js';
import type { Field, Model } from '../../model/field.js';
import { read } from '../../model/observe/observe.js';
import { joinPath, parsePath } from '../../model/paths.js';
import type { Container, BindableProperty } from './container.js';

/** Gives the indexes of a list that the page has controls for, and may first add or remove rows. */
export type RowFinder = (list: Container) => number[];

function addProperty(container: Container, field: Field): BindableProperty {
  const property = { path: joinPath(container.path, field.name), field, container };
  container.properties.push(property);
  return property;
}

/** The property for one item of a list of single values. Its name is its index. */
export function itemProperty(list: Container, index: number): BindableProperty {
  const field = list.field!;
  const initial = read(list.value, index);
  const name = index as unknown as string;
  return addProperty(list, { ...field, name, initial, label: labelOf(field), list: false, rules: [] });
}

/** The property at a path of an inferred model, whose lists may hold anything. */
export function inferredProperty(record: Container, path: string): BindableProperty {
  const steps = parsePath(path);
  const name = steps.pop() as string;
  const container = steps.reduce((parent, step) => parent.addChild(undefined, step), record);
  const initial = read(container.value, name);
  const type = typeOfValue([initial].flat()[0]);
  return addProperty(container, { name, rules: [], initial, list: Array.isArray(initial), type });
}

/** An object goes by its own class or keys, unless it only stands in for a declared class. */
function modelAt({ value, field }: Container): Model | undefined {
  const declared = field?.model;
  const standsIn = declared?.isDeclared && !(value instanceof declared.Class);
  return value && !standsIn ? modelOf(value) : declared;
}

/** An object may contain itself, and so may a model. A blank row is no such case: the page has only so many. */
function isWithinItself(container: Container, model: Model): boolean {
  const { value } = container;
  if (!value && typeof container.step === 'number') return false;
  for (let above = container.parent; above; above = above.parent)
    if (value ? above.value === value : above.model === model) return true;
  return false;
}

/** Lists the properties of a record or a row, at any depth, and makes the containers for them. */
export function listProperties(top: Container, findRows: RowFinder): BindableProperty[] {
  const properties: BindableProperty[] = [];
  const visit = (container: Container) => {
    const model = modelAt(container);
    container.properties = [];
    container.children = [];
    if (!model || isWithinItself(container, model)) return;
    container.model = model;
    container.isOpen = !model.isDeclared;
    for (const field of model.fields) {
      if (!field.model) properties.push(addProperty(container, field));
      if (field.list) visitList(container.addChild(field), field);
      else if (field.model) visit(container.addChild(field));
    }
  };
  const visitList = (list: Container, field: Field) => {
    for (const index of findRows(list)) {
      if (field.model) visit(list.addChild(field, index));
      else properties.push(itemProperty(list, index));
    }
  };
  visit(top);
  return properties;
}
