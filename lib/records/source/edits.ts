import type { Model } from '../../model/field.js';
import { observe } from '../../model/observe/observe.js';
import { untracked, Watcher } from '../../model/observe/watch.js';
import { diff } from '../../store/changes.js';
import { restore, snapshot, type Plain } from '../../store/snapshot.js';
import type { Issue } from '../../validation/issue.js';

/** How many unchanged records are watched. The one shown longest ago is let go first. */
const MOST_WATCHED = 2000;

/** The unsaved changes of a source. A record is watched from when it is first shown. */
export class Edits<T extends object> {
  readonly changed = new Set<T>();
  readonly added = new Set<T>();
  /** Each with what puts it back. */
  readonly removed = new Map<T, () => void>();
  /** Told when a record has been saved or put back, and with it its details. */
  readonly onAccept = new Set<(record: T) => void>();
  readonly #watched = new Map<T, { first: Plain; watcher: Watcher }>();
  readonly #issues = new WeakMap<T, Issue[]>();
  readonly #state = observe({ version: 0 });

  constructor(
    readonly model: () => Model,
    /** What a store or a master knows a record to have been. */
    readonly knownBaseline: (record: T) => Plain | undefined,
  ) {}

  /** Makes the running watcher follow which records have changes or issues. */
  track(): this {
    void this.#state.version;
    return this;
  }

  announce(): void {
    untracked(() => this.#state.version++);
  }

  watch(record: T): void {
    if (this.#watched.has(record)) return;
    const watcher = new Watcher(() => this.#compare(record));
    this.#watched.set(record, { first: untracked(() => snapshot(this.model(), record)), watcher });
    watcher.run();
    if (this.#watched.size - this.changed.size > MOST_WATCHED) this.#forgetOldest();
  }

  /** Compares a record again, whose baseline has moved. */
  recheck(record: T): void {
    this.#watched.get(record)?.watcher.run();
  }

  baselineOf(record: T): Plain | undefined {
    return this.knownBaseline(record) ?? this.#watched.get(record)?.first;
  }

  issuesOf(record: T): Issue[] {
    return this.track().#issues.get(record) ?? [];
  }

  setIssues(record: T, issues: Issue[]): void {
    if (!issues.length && !this.#issues.get(record)?.length) return;
    this.#issues.set(record, issues);
    this.announce();
  }

  /** The records with any change, each once. */
  all(): T[] {
    return [...new Set([...this.changed, ...this.added, ...this.removed.keys()])];
  }

  /** Takes a record as saved. */
  accept(record: T): void {
    const entry = this.#watched.get(record);
    if (entry) entry.first = snapshot(this.model(), record);
    entry?.watcher.run();
    if (this.removed.delete(record)) {
      // It is gone, and no later change to it is one to save.
      entry?.watcher.stop();
      this.#watched.delete(record);
      this.changed.delete(record);
    }
    this.added.delete(record);
    this.#issues.delete(record);
    for (const listener of this.onAccept) listener(record);
    this.announce();
  }

  /** Puts a record's values back, and the record too if it was removed. */
  revert(record: T): void {
    const baseline = this.baselineOf(record);
    this.removed.get(record)?.();
    this.removed.delete(record);
    if (baseline) restore(this.model(), record, baseline);
    this.accept(record);
  }

  clear(): void {
    for (const { watcher } of this.#watched.values()) watcher.stop();
    for (const collection of [this.#watched, this.changed, this.added, this.removed]) collection.clear();
    this.announce();
  }

  #compare(record: T): void {
    const now = snapshot(this.model(), record);
    const before = untracked(() => this.baselineOf(record)!);
    const isChanged = !!diff(this.model(), before, now);
    if (isChanged === this.changed.has(record)) return;
    if (isChanged) this.changed.add(record);
    else this.changed.delete(record);
    this.announce();
  }

  #forgetOldest(): void {
    for (const [record, { watcher }] of this.#watched) {
      if (this.changed.has(record)) continue;
      watcher.stop();
      this.#watched.delete(record);
      return;
    }
  }
}
