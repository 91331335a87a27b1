import { create, localeOf } from '../binding/dom.js';
import { fromJsonValue } from '../model/values/json-values.js';
import { labelOf } from '../model/convention/labels.js';
import { formatValue } from '../model/values/value-types.js';
import type { Clash } from '../store/changes.js';
import { same } from '../store/snapshot.js';
import { say } from '../validation/messages.js';
import { ask } from './dialog.js';

/** Shows each clash with both values. Resolves to the paths where the person chose the other one. */
export async function askAboutClashes(
  root: Element,
  clashes: Clash[],
  textOf: (clash: Clash, value: unknown) => string | undefined,
): Promise<string[] | undefined> {
  const yielded: HTMLInputElement[] = [];
  const groups = clashes.map((clash) => {
    const { path, field, mine, theirs, was } = clash;
    const side = (code: string, english: string, value: unknown, checked: boolean) => {
      const radio = create(root, 'input', { type: 'radio', name: path, checked });
      const text = field.model
        ? Object.values(value ?? {})
            .flat()
            .filter((part) => typeof part !== 'object')
            .join(', ')
        : (textOf(clash, value) ?? formatValue(field, fromJsonValue(field, value), localeOf(root)));
      if (code === 'theirs') yielded.push(radio);
      return create(
        root,
        'div',
        {},
        create(root, 'label', {}, radio, ` ${say(code, english)}: `, create(root, 'b', {}, text || '—')),
      );
    };
    const rows = path.replace(/\[(\d+)\]|[^]/g, (_, index?: string) => (index ? ` #${+index + 1}` : ''));
    const isMine = !same(mine, was);
    return create(
      root,
      'fieldset',
      {},
      create(root, 'legend', {}, labelOf(field) + rows),
      side('mine', 'Mine', mine, isMine),
      side('theirs', 'Theirs', theirs, !isMine),
    );
  });
  const choice = await ask(
    root,
    say('conflict', 'Someone else changed this record. Choose what to keep.'),
    { save: 'Save', cancel: 'Cancel' },
    ...groups,
  );
  return choice ? yielded.filter(({ checked }) => checked).map(({ name }) => name) : undefined;
}
