import type { Input } from '../../controls/control.js';
import { globalOf, windowOf } from '../page-globals.js';
import { instanceCalling } from '../private-instances.js';
import { listKind } from './list-kind.js';

interface Choices {
  initialised: boolean;
  config: { delimiter: string };
  containerOuter: { element: HTMLElement };
  input: { element: HTMLElement };
  _store: { choices: { value: unknown; element?: Element }[] };
  refresh(): void;
  removeActiveItems(): void;
  setValue(values: string[]): void;
  setChoiceByValue(values: unknown[]): void;
}

const instances = new WeakMap<Element, Choices | undefined>();

function choicesOn(element: Input): Choices | undefined {
  const container = element.hasAttribute('data-choice') && element.closest('.choices,[data-type]');
  const prototype = container && globalOf<{ prototype?: object }>(element, 'Choices')?.prototype;
  if (!prototype) return undefined;
  if (!instances.get(element)?.initialised) {
    const focusable = container.querySelector('input:not([data-choice])') ?? container;
    const blur = new (windowOf(element).Event)('blur');
    instances.set(element, instanceCalling(prototype, 'hideDropdown', focusable, blur));
  }
  return instances.get(element);
}

/** `refresh` would drop the choices that a script has added, so it is kept for when the select's own have changed. */
function hasOtherOptions({ _store: { choices } }: Choices, select: Input): boolean {
  const known = new Set(choices.map(({ value }) => `${value}`));
  return (
    choices.some(({ element }) => element && !element.parentNode) ||
    [...select.querySelectorAll('option')].some(({ value }) => value && !known.has(value))
  );
}

export const choices = listKind<Choices>({
  drawn: '.choices[data-type]',
  wrapped: '.choices__inner > [data-choice]',
  find: choicesOn,
  delimiter: ({ config }) => config.delimiter,
  show(list, element, wanted) {
    const isSelect = element.localName === 'select';
    if (isSelect && hasOtherOptions(list, element)) list.refresh();
    list.removeActiveItems();
    if (!isSelect) return list.setValue(wanted);
    // A script may have given it numbers for values.
    const own = (text: string) => list._store.choices.find(({ value }) => `${value}` === text)?.value ?? text;
    list.setChoiceByValue(wanted.map(own));
    // A single select falls back on its first option.
    const select = element as unknown as HTMLSelectElement;
    if (!select.multiple && !wanted.includes(select.value)) select.selectedIndex = -1;
  },
  container: (list) => list.containerOuter.element,
  focus: ({ containerOuter, input }, element) =>
    (element.type === 'select-one' ? containerOuter : input).element.focus(),
});
