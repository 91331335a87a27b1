import type { Model } from '../../model/field.js';
import { keyText } from '../keys.js';
import type { Plain } from '../snapshot.js';
import type { Author } from '../user.js';
import { versionsLeftBy } from './record-versions.js';
import { demandHistory, MOST_DELETED, type Version } from './versions.js';

/** The history of a `MemoryStore`. */
export class MemoryHistory {
  /** By key, newest first. The record that was written last comes last. */
  readonly #versions = new Map<string | undefined, Version[]>();

  constructor(readonly model: Model) {}

  add(change: { stored?: Plain; next?: Plain }, author: Author): void {
    if (!this.model.history) return;
    const own = versionsLeftBy(this.model, change, author).at(-1);
    if (own?.model !== this.model) return;
    const version = structuredClone(own.version);
    const { before, after } = version;
    const oldKey = keyText(this.model, (before ?? after)!);
    const earlier = this.#versions.get(oldKey) ?? [];
    this.#versions.delete(oldKey);
    this.#versions.set(keyText(this.model, (after ?? before)!), [version, ...earlier]);
  }

  of(key: string | undefined): Version[] {
    demandHistory(this.model);
    return structuredClone(this.#versions.get(key) ?? []);
  }

  deleted(): Version[] {
    demandHistory(this.model);
    const latest = [...this.#versions.values()].map((versions) => versions[0]!).reverse();
    return structuredClone(latest.filter(({ after }) => !after).slice(0, MOST_DELETED));
  }
}
