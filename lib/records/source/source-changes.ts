import { observe } from '../../model/observe/observe.js';
import { settle, untracked } from '../../model/observe/watch.js';
import { same, snapshot } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import { trackingOf } from '../../store/tracking.js';
import type { Issue } from '../../validation/issue.js';
import { checkRecord } from '../../validation/validate.js';
import type { Prompts } from '../editor/binder-options.js';
import { compareField } from '../editor/compare-field.js';
import { Edits } from './edits.js';
import type { Master } from './master.js';
import type { Rows } from './rows.js';
import { saveEdits } from './save-edits.js';

/** Adds, removes, validates, saves and discards a source's records. A detail source's go through its master. */
export class SourceChanges<T extends object> {
  readonly edits: Edits<T>;
  #master: Master | undefined;
  readonly #rows: Rows<T>;
  readonly #store: Store<T> | undefined;
  readonly #state = observe({ error: undefined as unknown });
  /** The latest save. Each waits for the one before. */
  #saving = Promise.resolve(true);

  constructor(rows: Rows<T>, store: Store<T> | undefined) {
    this.#rows = rows;
    this.#store = store;
    this.edits = new Edits(
      () => untracked(() => rows.model),
      (record) => (store ? trackingOf(record).baseline : this.master?.baselineOf(rows.model, record)),
    );
  }

  /** A Map is no part of what a master saves, so its rows are tracked by themselves. */
  get master(): Master | undefined {
    return this.#rows.list instanceof Map ? undefined : this.#master;
  }

  set master(master: Master) {
    this.#master = master;
  }

  /** Why the last save failed. */
  get error(): unknown {
    return this.#state.error;
  }

  get isDirty(): boolean {
    settle();
    return this.master?.isDirty ?? this.edits.track().all().length > 0;
  }

  clearError(): void {
    this.#state.error = undefined;
  }

  add(record: T): void {
    settle();
    this.edits.added.add(record);
    this.#rows.add(record);
    this.edits.announce();
  }

  /** Returns what puts the record back. */
  remove(record: T): () => void {
    const { edits } = this;
    const wasNew = edits.added.has(record);
    const putBack = this.#rows.remove(record);
    edits.removed.set(record, putBack);
    // A record that was never stored leaves nothing to delete.
    if (wasNew) edits.accept(record);
    edits.announce();
    return () => {
      putBack();
      edits.removed.delete(record);
      if (wasNew) edits.added.add(record);
      edits.announce();
    };
  }

  isNew(record: T): boolean {
    if (this.master) return !this.master.baselineOf(this.#rows.model, record);
    return this.edits.track().added.has(record);
  }

  isChanged(record: T, path?: string): boolean {
    const { model } = this.#rows;
    const before = this.edits.track().baselineOf(record);
    if (!this.edits.changed.has(record) || !before) return false;
    return !path || compareField(model, snapshot(model, record), before, path).differs;
  }

  issuesOf(record: T): Issue[] {
    const own = this.edits.issuesOf(record);
    return own.length || !this.master ? own : this.master.issuesOf(record);
  }

  async validate(record: T): Promise<Issue[]> {
    const { model } = this.#rows;
    const checked = snapshot(model, record);
    const issues = await checkRecord(record, model);
    // Issues of values that were edited while a rule was waiting are out of date.
    if (same(checked, snapshot(model, record))) this.edits.setIssues(record, issues);
    await this.master?.revalidate();
    return issues;
  }

  /** Saves one record, or with none all. */
  save(record: T | undefined, ask: Prompts['resolveConflict'] | undefined): Promise<boolean> {
    if (this.master) return this.master.save();
    this.#saving = this.#saving.then(() => this.#saveNow(record, ask));
    return this.#saving;
  }

  accept(record: T | undefined): void {
    for (const each of record ? [record] : this.edits.all()) this.edits.accept(each);
  }

  discard(record: T | undefined): void {
    settle();
    if (this.master && !record) {
      this.master.revert();
      this.edits.clear();
      return;
    }
    for (const each of record ? [record] : this.edits.all().reverse()) {
      if (this.isNew(each)) this.remove(each);
      else this.edits.revert(each);
    }
    this.clearError();
  }

  async #saveNow(record: T | undefined, ask: Prompts['resolveConflict'] | undefined): Promise<boolean> {
    const { edits } = this;
    settle();
    const records = edits.all().filter((each) => !record || each === record);
    const changesCount = records.some((each) => edits.added.has(each) || edits.removed.has(each));
    this.clearError();
    try {
      return await saveEdits(edits, records, this.#store, ask);
    } catch (error) {
      this.#state.error = error;
      return false;
    } finally {
      if (changesCount && this.#store) await this.#rows.refresh();
    }
  }
}
