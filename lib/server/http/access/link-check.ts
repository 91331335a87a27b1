import type { Field } from '../../../model/field.js';
import { joinPath } from '../../../model/paths.js';
import { refusal } from '../../../store/errors.js';
import { asLinks, linksMissing } from '../../../store/links.js';
import type { Test } from '../../../store/query.js';
import type { Database } from '../../connection/database.js';
import { haveTargets } from '../../repository/writing/link-writer.js';
import type { Gate } from './gate.js';
import type { Visit } from './visits.js';

// A list of links shows every key, as a plain reference does. But a request can neither make nor break a link to a
// record that it may not read: its form has no checkbox for one, and would drop it unawares.

/** What finds no record. */
const NOTHING: Test[] = [{ branches: [] }];

/** Holds one request's changes of links to the records that it may read. */
export class LinkCheck {
  /** By list, where only some of the records may be read. */
  readonly #limits = new Map<Field, Test[]>();

  get isNeeded(): boolean {
    return this.#limits.size > 0;
  }

  /** Asks `authorize` about the lists that an object of a write has values for. */
  async prepare({ access, next }: Visit, gate: Gate): Promise<void> {
    for (const { field } of access.fields) {
      if (!field.through || !(field.name in next) || this.#limits.has(field)) continue;
      const conditions = (await gate.permit(field.references!, 'read'))?.conditions ?? NOTHING;
      if (conditions.length) this.#limits.set(field, conditions);
    }
  }

  /** Refuses a new link to a record that may not be read, and puts back any such link that was removed. */
  async run(database: Database, visits: Visit[]): Promise<void> {
    for (const [field, conditions] of this.#limits) {
      const { name } = field;
      const changes = visits
        .filter(({ access }) => access.model.fields.includes(field))
        .map(({ path, next, old: [old] }) => {
          const added = linksMissing(old?.[name], next[name]);
          return { path, next, added, removed: linksMissing(next[name], old?.[name]) };
        });
      const keys = [...new Set(changes.flatMap(({ added, removed }) => [...added, ...removed]))];
      const isReadable = await haveTargets(database, field, keys, conditions);
      const unseen = new Set(keys.filter((_, at) => !isReadable[at]));
      for (const { path, next, added, removed } of changes) {
        if (added.some((key) => unseen.has(key))) throw refusal('foreignKey', joinPath(path, name), field);
        const kept = removed.filter((key) => unseen.has(key));
        if (kept.length) next[name] = asLinks(field, kept.concat(next[name] ?? []));
      }
    }
  }
}
