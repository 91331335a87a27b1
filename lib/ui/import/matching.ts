import type { Mapping } from '../../csv/match-headers.js';
import { labelOf } from '../../model/convention/labels.js';
import type { Field, Model } from '../../model/field.js';
import { append } from '../../model/list-map.js';
import { toJsonValue } from '../../model/values/json-values.js';
import { valueTypeOf } from '../../model/values/value-types.js';
import type { Store, Where } from '../../store/store.js';

/** What rows are matched to stored records by: the key, or a property that tells them apart. */
export interface Identity {
  /** The properties' names, with commas between. */
  name: string;
  label: string;
  fields: Field[];
  /** Whether the model says so. Only then is it chosen without being asked for. */
  isUnique: boolean;
}

/** A query goes in a URL, whose length servers limit. */
const LONGEST_QUERY = 3000;
const MOST_IN_QUERY = 250;

const partsOf = ({ fields }: Identity, record: object) =>
  fields.map(({ name }) => toJsonValue((record as Record<string, unknown>)[name]) ?? '');

/** Codes, names and numbers may tell records apart, though the model does not say that they do. */
const mayIdentify = (field: Field) =>
  !field.list && !field.values && (field.unique || field.type === 'string' || valueTypeOf(field).isWhole);

/** The ways to match that a mapping allows, the key first. */
export function identitiesOf(model: Model, mapping: Mapping): Identity[] {
  const others = model.fields.filter((field) => mayIdentify(field) && !field.key && !field.version);
  return [model.keys, ...others.map((field) => [field])]
    .filter((fields) => fields.length && fields.every(({ name }) => mapping.includes(name)))
    .map((fields) => ({
      name: fields.map(({ name }) => name).join(),
      label: fields.map((field) => labelOf(field)).join(', '),
      fields,
      isUnique: fields.every(({ key, unique }) => key || unique),
    }));
}

/** What a record is matched by, as one string. A blank matches nothing. */
export function identityText(identity: Identity, record: object): string | undefined {
  const parts = partsOf(identity, record);
  return parts.includes('') ? undefined : JSON.stringify(parts);
}

function inQueries(identity: Identity, records: object[]): object[][] {
  const queries: object[][] = [];
  let length = Infinity;
  for (const record of records) {
    const text = identityText(identity, record);
    if (!text) continue;
    const size = encodeURIComponent(text).length;
    if (length + size > LONGEST_QUERY || queries.at(-1)!.length >= MOST_IN_QUERY) {
      queries.push([]);
      length = 0;
    }
    queries.at(-1)!.push(record);
    length += size;
  }
  return queries;
}

/** The stored records that some records match, by `identityText`. */
export async function findStored<T extends object>(store: Store<T>, identity: Identity, records: T[]) {
  const found = new Map<string | undefined, T[]>();
  for (const some of inQueries(identity, records)) {
    const matches = new Map<string | undefined, T[]>();
    const parts = some.map((record) => partsOf(identity, record));
    const conditions = identity.fields.map(({ name }, at) => [
      name,
      { in: [...new Set(parts.map((each) => each[at]))] },
    ]);
    for (const stored of await store.find({ where: Object.fromEntries(conditions) as Where<T> }))
      append(matches, identityText(identity, stored), stored);
    for (const [text, stored] of matches) found.set(text, stored);
  }
  return found;
}
