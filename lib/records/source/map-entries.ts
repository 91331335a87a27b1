import { defineModel } from '../../model/declare/decorators.js';
import { describe, typeOfValue } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { isRecord, read } from '../../model/observe/observe.js';
import { say } from '../../validation/messages.js';

type AnyMap = Map<unknown, unknown>;

interface Entry {
  key: unknown;
  value: unknown;
}

/** The model of a Map's entries. Each cell has the type of its own value. */
export function entriesModelOf(map: AnyMap): Model {
  const [key, value] = map.entries().next().value ?? [];
  const fields = { key: { type: typeOfValue(key) }, value: { type: typeOfValue(value) } };
  return { ...describe(defineModel('Entry', fields)), isDeclared: false };
}

/** A Map of plain values as rows, each with a `key` and a `value` that read and write the Map. */
export class MapEntries {
  /** By key. An entry stays the same row while its key or its value is edited. */
  readonly #rows = new Map<unknown, Entry>();

  constructor(readonly map: AnyMap) {}

  /** Undefined unless the list is a Map whose values are no rows themselves. */
  static of(list: unknown): MapEntries | undefined {
    if (!(list instanceof Map) || !list.size) return undefined;
    const [first] = (list as AnyMap).values();
    return isRecord(first) || first instanceof Map ? undefined : new MapEntries(list);
  }

  rows(): Entry[] {
    return [...this.map.keys()].map((key) => this.#rows.get(key) ?? this.#tie({}, key));
  }

  /** A row that has no key yet is its own key, as any new row of a Map is. */
  add(row: object): void {
    const { key, value } = row as Entry;
    const isUsable = (key ?? '') !== '' && !this.map.has(key);
    const own = isUsable ? key : row;
    this.#tie(row, own);
    this.map.set(own, value ?? '');
  }

  #tie(row: object, first: unknown): Entry {
    let key = first;
    const setKey = (next: unknown) => {
      const wanted = (next ?? '') === '' ? row : next;
      if (wanted === key) return;
      if (this.map.has(wanted)) throw new Error(say('keyInUse', 'That key is already in use.'));
      this.#rename(key, wanted);
      key = wanted;
    };
    const own = { configurable: true, enumerable: true };
    const entry = Object.defineProperties(row, {
      key: { ...own, get: () => (key === row ? null : key), set: setKey },
      value: {
        ...own,
        get: () => read(this.map, key as string),
        set: (value: unknown) => this.map.set(key, value),
      },
    }) as Entry;
    this.#rows.set(key, entry);
    return entry;
  }

  /** A Map cannot change a key in its place, so it is filled again in the same order. */
  #rename(from: unknown, to: unknown): void {
    const entries = [...this.map];
    this.#rows.set(to, this.#rows.get(from)!);
    this.#rows.delete(from);
    this.map.clear();
    for (const [key, value] of entries) this.map.set(key === from ? to : key, value);
  }
}
