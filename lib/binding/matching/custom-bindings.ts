import { deeply, observe, read, write } from '../../model/observe/observe.js';
import { watch } from '../../model/observe/watch.js';
import { parsePath, readPath } from '../../model/paths.js';
import type { Control } from '../controls/control.js';
import type { CustomBinding } from '../options.js';
import { Container, type BindableProperty } from './container.js';

// The `bindings` option: controls, or properties of elements, that are tied to functions or to a path.

const MARKUP_PROPERTY = /HTML|srcdoc/;

/** What a custom binding shows. Whatever its getter reads of the model is followed. */
function customValue({ get, path = '' }: CustomBinding<object>, record: Container): unknown {
  const model = read(record, 'value') as object;
  return get ? get(observe(model)) : readPath(model, parsePath(path));
}

/** A property of a stand-in object, by which a custom binding's control is bound like any other. */
export function customProperty(
  binding: CustomBinding<object>,
  control: Control,
  record: Container,
): BindableProperty {
  const steps = parsePath(binding.path ?? '');
  const standIn = {
    get value() {
      return customValue(binding, record);
    },
    set value(value) {
      if (binding.set) binding.set(record.value!, value as never);
      else write(readPath(record.value, steps.slice(0, -1)) as object, steps.at(-1)!, value);
    },
  };
  return {
    path: binding.path ?? (control.name || control.id),
    field: { name: 'value', rules: [], computed: binding.get && !binding.set },
    container: Container.of(standIn),
  };
}

/** Keeps a property of some elements, such as `disabled`, at a binding's value. Returns what stops that. */
export function bindElementProperty(
  binding: CustomBinding<object>,
  record: Container,
  findElements: () => Element[],
): () => void {
  const property = binding.property!;
  if (MARKUP_PROPERTY.test(property))
    throw new Error(`bindings: ${property} would turn data into markup. Use textContent.`);
  return watch(() => {
    const value = deeply(() => customValue(binding, record));
    for (const element of findElements()) Object.assign(element, { [property]: value });
  });
}
