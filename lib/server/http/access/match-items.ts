import { isRecord } from '../../../model/observe/observe.js';
import { append } from '../../../model/list-map.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Access } from './access.js';

/** What the sender can both see and write of a value. */
function editableOf(access: Access | undefined, value: unknown): unknown {
  if (access && Array.isArray(value)) return value.map((item) => editableOf(access, item));
  if (!access || !isRecord(value)) return value ?? null;
  const editable = access.fields.filter(({ isKnown, isWritable }) => isKnown && isWritable);
  return editable.map(({ field, inner }) => editableOf(inner, value[field.name]));
}

/**
 * For each item of a list without keys, the place of the old item that it stands for; none for a new one. Items may
 * be moved, added or removed, or be edited where they are. Where both has been done, nobody can tell, and the result
 * is undefined.
 */
export function matchItems(access: Access, old: Plain[], items: Plain[]): (number | undefined)[] | undefined {
  const textOf = (item: Plain) => JSON.stringify(editableOf(access, item));
  const oldTexts = old.map(textOf);
  const texts = items.map(textOf);
  const places = texts.map((text, at) => (text === oldTexts[at] ? at : undefined));
  const left = new Set([...old.keys()].filter((at) => places[at] === undefined));
  const leftByText = new Map<string, number[]>();
  for (const at of [...left].reverse()) append(leftByText, oldTexts[at]!, at);
  for (const [at, text] of texts.entries()) {
    places[at] ??= leftByText.get(text)?.pop();
    left.delete(places[at]!);
  }
  const unmatched = [...places.keys()].filter((at) => places[at] === undefined);
  if (!unmatched.length || !left.size) return places;
  const isEditedInPlace = unmatched.length === left.size && unmatched.every((at) => left.has(at));
  return isEditedInPlace ? places.map((place, at) => place ?? at) : undefined;
}
