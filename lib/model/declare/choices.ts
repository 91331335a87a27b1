import { membersOf } from './describe.js';
import type { Choice, ChoiceList, ChoiceOptions, EnumLike, Field } from '../field.js';
import { isRecord, read, trackMembers } from '../observe/observe.js';

/** A field's `options` in their long form. A reference has a lookup on the server, an enum its members. */
export function choiceOptionsOf({ options, references, values }: Field): ChoiceOptions | undefined {
  const from = options ?? values ?? (references && '');
  if (from === undefined) return undefined;
  return isRecord(from) && 'from' in from ? (from as unknown as ChoiceOptions) : { from: from as ChoiceList };
}

/** The entries of an enum, a Map or a list. A watcher that asks follows the list and its members' texts. */
export function toChoices(list: ChoiceList, { value, text }: Partial<ChoiceOptions> = {}): Choice[] {
  if (!(Symbol.iterator in list)) return membersOf(list as EnumLike);
  if (Array.isArray(list) || list instanceof Map) trackMembers(list);
  return [...list].map((item) => {
    if (Array.isArray(item)) return { value: item[0], text: `${item[1]}` };
    if (!isRecord(item)) return { value: item, text: `${item}` };
    const member = (...names: string[]) => read(item, names.find((name) => name in item) ?? '');
    const key = member(value ?? 'value', 'id');
    return { value: key, text: `${member(text ?? 'text', 'name', 'label') ?? key}` };
  });
}
