import { create, localeOf } from '../binding/dom.js';
import { fromJsonValue } from '../model/values/json-values.js';
import { labelOf } from '../model/convention/labels.js';
import { formatValue } from '../model/values/value-types.js';
import type { Clash } from '../store/changes.js';
import { same } from '../store/snapshot.js';
import { say } from '../validation/messages.js';
import { ask } from './dialog.js';

/** What a person calls a value, where the form knows better than its type does. */
type ChoiceText = (clash: Clash, value: unknown) => string | undefined;

/** A nested object or a row by its plain values. */
function summaryOf(value: unknown): string {
  return Object.values(value ?? {})
    .flat()
    .filter((part) => typeof part !== 'object')
    .join(', ');
}

/** `orders[2].quantity` gives "Quantity #3". */
function legendOf({ path, field }: Clash): string {
  const rowNumbers = [...path.matchAll(/\[(\d+)\]/g)].map(([, index]) => `#${+index! + 1}`);
  return [labelOf(field), ...rowNumbers].join(' ');
}

/** Shows each clash with both values. Resolves to the paths where the person chose the other one. */
export async function askAboutClashes(
  root: Element,
  clashes: Clash[],
  choiceText?: ChoiceText,
): Promise<string[] | undefined> {
  const theirRadios: HTMLInputElement[] = [];
  const groups = clashes.map((clash) => {
    const { path, field, mine, theirs, was } = clash;
    const textOf = (value: unknown) => {
      if (field.model) return summaryOf(value);
      return choiceText?.(clash, value) ?? formatValue(field, fromJsonValue(field, value), localeOf(root));
    };
    const option = (radio: HTMLInputElement, owner: string, value: unknown) =>
      create(
        root,
        'div',
        {},
        create(root, 'label', {}, radio, ` ${owner}: `, create(root, 'b', {}, textOf(value) || '—')),
      );
    const isChangedByMe = !same(mine, was);
    const myRadio = create(root, 'input', { type: 'radio', name: path, checked: isChangedByMe });
    const theirRadio = create(root, 'input', { type: 'radio', name: path, checked: !isChangedByMe });
    theirRadios.push(theirRadio);
    return create(
      root,
      'fieldset',
      {},
      create(root, 'legend', {}, legendOf(clash)),
      option(myRadio, say('mine', 'Mine'), mine),
      option(theirRadio, say('theirs', 'Theirs'), theirs),
    );
  });
  const choice = await ask(
    root,
    say('conflict', 'Someone else changed this record. Choose what to keep.'),
    { save: 'Save', cancel: 'Cancel' },
    ...groups,
  );
  return choice ? theirRadios.filter(({ checked }) => checked).map(({ name }) => name) : undefined;
}
