import { Teardown } from '../../binding/dom.js';
import { itemsOf } from '../../binding/matching/container.js';
import type { Field, Model } from '../../model/field.js';
import { read } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import { diff } from '../../store/changes.js';
import { isStored } from '../../store/keys.js';
import { finderByKey, rowsOf, snapshot, type Plain } from '../../store/snapshot.js';

/**
 * Knows whether a record differs from a snapshot of it. Each path has a watcher that compares only its own value,
 * so an edit costs the same in a record of any size.
 */
export class ChangeTracker {
  /** How many paths are being compared. */
  size = 0;
  /** The watchers that found a difference on their last run. */
  readonly #differing = new Set<Watcher>();
  readonly #teardown = new Teardown();
  readonly #onChange: () => void;

  constructor(
    model: Model,
    record: object,
    readonly saved: Plain,
    /** Told whenever a stored value of the record has changed. */
    onChange: () => void,
  ) {
    this.#onChange = onChange;
    untracked(() => this.#trackFields(model, record, saved, this.#teardown));
  }

  get isChanged(): boolean {
    return this.#differing.size > 0;
  }

  stop(): void {
    this.#teardown.run();
  }

  /** Runs one comparison now, and again whenever what it read changes, until `teardown` runs. */
  #compare(teardown: Teardown, differs: () => boolean): void {
    const watcher = new Watcher(() => {
      if (differs()) this.#differing.add(watcher);
      else this.#differing.delete(watcher);
      this.#onChange();
    });
    this.size++;
    teardown.add(() => {
      watcher.stop();
      this.#differing.delete(watcher);
      this.size--;
    });
    watcher.run();
  }

  #trackFields(model: Model, record: object, saved: Plain, teardown: Teardown): void {
    for (const field of model.fields) {
      if (!isStored(field)) continue;
      if (field.list && field.model) this.#trackRows(field, record, saved[field.name], teardown);
      else {
        const oneField = { ...model, fields: [field] };
        this.#compare(teardown, () => !!diff(oneField, saved, snapshot(oneField, record)));
      }
    }
  }

  /** A list differs in its length, or in a row. Rows that stand where they stood are not looked at again. */
  #trackRows(field: Field, owner: object, savedList: unknown, teardown: Teardown): void {
    const savedRows = rowsOf(savedList);
    const model = field.model!;
    const findByKey = finderByKey(model, savedRows);
    const paired = new Set<Plain>();
    const tracked: { row: unknown; teardown: Teardown }[] = [];

    /** Compares a row with the saved one that has its key, or in a list without keys its index. */
    const trackRow = (row: object, index: number, ofRow: Teardown) => {
      const ofFields = new Teardown();
      ofRow.add(() => ofFields.run());
      this.#compare(ofRow, () => {
        ofFields.run();
        for (const { name } of model.keys) read(row, name);
        const saved = model.keys.length ? findByKey(row) : savedRows[index];
        const isNew = !saved || paired.has(saved);
        if (!isNew) {
          paired.add(saved);
          ofFields.add(() => paired.delete(saved));
        }
        untracked(() => this.#trackFields(model, row, saved ?? {}, ofFields));
        return isNew;
      });
    };
    const dropRows = (start: number) => {
      for (const gone of tracked.splice(start)) gone.teardown.run();
    };

    teardown.add(() => dropRows(0));
    this.#compare(teardown, () => {
      const list = read(owner, field.name);
      const rows = itemsOf(list) as object[];
      let start = 0;
      while (start < rows.length && tracked[start]?.row === rows[start]) start++;
      dropRows(start);
      for (const row of rows.slice(start)) {
        const ofRow = new Teardown();
        trackRow(row, tracked.length, ofRow);
        tracked.push({ row, teardown: ofRow });
      }
      // A list without keys is stored as one value, so null is not the same as empty.
      return rows.length !== savedRows.length || (!model.keys.length && !list !== !savedList);
    });
  }
}
