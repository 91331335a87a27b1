import { referencedFieldOf, type Field, type Model } from '../../../model/field.js';
import { append } from '../../../model/list-map.js';
import { joinPath } from '../../../model/paths.js';
import { refusal } from '../../../store/errors.js';
import { isDetail, keyText } from '../../../store/keys.js';
import { keyConditions, type Test } from '../../../store/query.js';
import { foreignKeyOf } from '../../../store/relations.js';
import type { Write } from '../../../store/save-plan.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { keyedModelOf, type Lookups } from '../../repository/lookups/lookups.js';
import { tableOf } from '../../repository/mapping/table-cache.js';
import type { Table } from '../../repository/mapping/table.js';
import { haveRows } from '../../repository/reading/find-rows.js';
import type { RowChange } from '../../repository/writing/row-change.js';
import type { Access } from './access.js';
import type { Gate } from './gate.js';
import { LinkCheck } from './link-check.js';
import { objectsIn, type Visit } from './visits.js';

// A row outside a request's `where` does not exist for it, so a write may not refer to one. The database's own foreign
// key knows nothing of that. The refusal is the same as for a row that is not there at all.

/** Some fields of one model that together hold the key of another. */
interface Reference {
  fields: Field[];
  target: Model;
  /** The target's properties that they hold. */
  keys: Field[];
}

/** A reference to rows of which the request may read only some. */
interface Limited extends Reference {
  table: Table;
  conditions: Test[];
}

/** One key that a write would store. */
interface Mention {
  path: string;
  key: unknown[];
}

function referencesOf(model: Model, known: Model[], lookups: Lookups | undefined): Reference[] {
  const declared = model.fields.flatMap((field) => {
    if (field.through) return [];
    const target = field.references ?? keyedModelOf(field, lookups);
    const keys = field.referencedProperty ? [referencedFieldOf(field)!] : target?.keys;
    return target && keys?.length === 1 ? { fields: [field], target, keys } : [];
  });
  const toMasters = known.flatMap((master) =>
    master.fields
      .filter((list) => isDetail(list) && list.model === model)
      .map((list) => {
        const fields = foreignKeyOf(master, list).flatMap(
          (name) => model.fields.find((field) => field.name === name) ?? [],
        );
        return { fields, target: master, keys: master.keys };
      }),
  );
  return [...declared, ...toMasters.filter(({ fields, target }) => fields.length === target.keys.length)];
}

/** The keys that an object holds in a reference. */
function keysIn({ fields }: Reference, owner: Plain | undefined): unknown[][] {
  const values = fields.map(({ name }) => owner?.[name] ?? null);
  const keys = fields[0]!.list ? [values[0]].flat().map((item) => [item]) : [values];
  return keys.filter((key) => !key.includes(null));
}

function isLink({ fields }: Reference, { link }: Visit): boolean {
  return !!link && fields.every(({ name }) => link.includes(name));
}

/** The keys that some objects hold in a reference, and did not hold before. */
function newMentions(reference: Reference, owners: Visit[]): Mention[] {
  /** The items of one list share their old values, which are gathered once. */
  const before = new Map<Plain[], Set<string>>();
  return owners.flatMap((visit) => {
    if (isLink(reference, visit)) return [];
    if (!before.has(visit.old)) {
      const keys = visit.old.flatMap((owner) => keysIn(reference, owner));
      before.set(visit.old, new Set(keys.map((key) => JSON.stringify(key))));
    }
    const path = joinPath(visit.path, reference.fields.at(-1)!.name);
    const keys = keysIn(reference, visit.next).filter(
      (key) => !before.get(visit.old)!.has(JSON.stringify(key)),
    );
    return keys.map((key) => ({ path, key }));
  });
}

/** Checks the references in one request's writes. */
export class ReferenceCheck {
  readonly #limited = new Map<Model, Limited[]>();
  readonly #links = new LinkCheck();

  constructor(readonly access: Access) {}

  /** Asks `authorize` about the models that some writes refer to. It may need the database, so no transaction is open. */
  async prepare(
    writes: Write[],
    { gate, database, lookups }: { gate: Gate; database: Database; lookups?: Lookups },
  ) {
    const unasked = new Map<Model, Set<Reference>>();
    for (const { values } of writes) {
      for (const visit of objectsIn({ access: this.access, path: '', next: values, old: [] })) {
        const { model } = visit.access;
        await this.#links.prepare(visit, gate);
        if (!unasked.has(model)) unasked.set(model, new Set(referencesOf(model, gate.models.known, lookups)));
        for (const reference of unasked.get(model)!) {
          const isGiven = reference.fields.some(({ name }) => (visit.next[name] ?? null) !== null);
          if (!isGiven || isLink(reference, visit)) continue;
          unasked.get(model)!.delete(reference);
          const conditions = (await gate.permit(reference.target, 'read'))?.conditions;
          if (conditions?.length)
            append(this.#limited, model, {
              ...reference,
              conditions,
              table: await tableOf(database, reference.target),
            });
        }
      }
    }
  }

  /** Whether the writes that were prepared have anything to be checked. */
  get isNeeded(): boolean {
    return this.#limited.size > 0 || this.#links.isNeeded;
  }

  /** Throws if a change would make a reference lead to a row that the request may not read. */
  async run(database: Database, changes: RowChange[]): Promise<void> {
    if (!this.isNeeded) return;
    const visits = changes.flatMap(({ path, stored, next }) => [
      ...objectsIn({ access: this.access, path, next: next!, old: stored ? [stored] : [] }),
    ]);
    await this.#links.run(database, visits);
    for (const [model, references] of this.#limited) {
      const owners = visits.filter(({ access }) => access.model === model);
      for (const reference of references) {
        const { target, table, conditions, fields } = reference;
        const keyed = { ...target, keys: reference.keys };
        const newRows = visits.filter(
          ({ access, old }) => access.model === target && access.storage === 'row' && !old.length,
        );
        const added = new Set(newRows.map(({ next }) => keyText(keyed, next)));
        const mentions = newMentions(reference, owners).filter(({ key }) => !added.has(JSON.stringify(key)));
        const keys = mentions.map(({ key }) => keyConditions(keyed, key));
        const exists = await haveRows(database, table, keys, conditions);
        const broken = mentions.find((_, at) => !exists[at]);
        if (broken) throw refusal('foreignKey', broken.path, fields.at(-1)!);
      }
    }
  }
}
