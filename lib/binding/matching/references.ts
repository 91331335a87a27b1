import { Control, isTickable, type Input } from '../controls/control.js';
import { controlOf } from '../controls/find-controls.js';
import { all, member } from '../dom.js';
import type { ControlOptions, ControlRef } from '../options.js';

/** The long form of an entry in the `controls` option. */
export function controlOptions(entry: unknown): ControlOptions | undefined {
  const isReference = typeof entry === 'string' || (entry as Node | undefined)?.nodeType;
  if (isReference) return { control: entry as ControlRef };
  return (entry as ControlOptions | false) || undefined;
}

/** The elements that an id, a name or a selector stands for. */
export function elementsFor(root: HTMLElement, reference: ControlRef, controls: Control[]): Element[] {
  if (typeof reference !== 'string') return [reference];
  const elements = [...new Set([...controls.flatMap((control) => control.elements), ...all(root, '[id]')])];
  for (const attribute of ['id', 'name']) {
    const found = elements.filter((element) => member(element, 'getAttribute')(attribute) === reference);
    if (found.length) return found;
  }
  try {
    return all(root, reference);
  } catch {
    // It was a name that nothing has, and no selector.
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
  control.elements.push(...rest.filter(({ type }) => type === first.type && isTickable(type)));
  return control;
}
