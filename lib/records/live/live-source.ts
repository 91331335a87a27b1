import type { Edits } from '../source/edits.js';
import type { StoreRows } from '../source/store-rows.js';
import { core } from './core.js';
import { LivePage, type Follower } from './live-page.js';
import type { PinnedStore } from './pinned-store.js';
import { SourceReading } from './source-reading.js';

/** What is needed of a `BindingSource`. */
export interface SourceParts<T extends object> {
  source: { readonly current: T | undefined };
  rows: StoreRows<T>;
  edits: Edits<T>;
}

/**
 * Keeps the pages of a source up to what is stored. Its records stay the same objects, and one that a person is at
 * work on keeps its row even if the store has it elsewhere, or not at all, so that no form moves on by itself.
 */
class LiveSource<T extends object> implements Follower {
  isStopped = false;

  constructor(
    readonly parts: SourceParts<T>,
    readonly since: number,
  ) {}

  /** Whether a row is being kept for a person who is done with it. */
  get hasStalePins(): boolean {
    const { pins = [] } = this.parts.rows.reader as Partial<PinnedStore<T>>;
    return pins.some(({ record }) => !this.has(record));
  }

  has(record: object): boolean {
    return this.#inUse().includes(record as T);
  }

  recount(): void {
    const { edits } = this.parts;
    for (const record of edits.changed) edits.recheck(record);
  }

  async read(page: LivePage): Promise<boolean> {
    const { source, rows, edits } = this.parts;
    if (rows.isLoading) return false;
    const isDeferred = !rows.list && !rows.error;
    if (isDeferred) return true;
    const { generation } = rows.fetched;
    const { current } = source;
    const all = this.#inUse();
    const isWorkedOn = (record: T) => edits.changed.has(record) || page.isEditing(record);
    const wereWorkedOn = all.filter(isWorkedOn);
    const reading = new SourceReading(rows, { current, all, isWorkedOn });
    await reading.read();
    if (this.isStopped) return true;

    const isNewInUse = (record: T) =>
      !all.includes(record) || (isWorkedOn(record) && !wereWorkedOn.includes(record));
    const hasMovedOn = this.#inUse().some((record) => isNewInUse(record) && !reading.isOnPages(record));
    if (hasMovedOn || rows.isLoading || generation !== rows.fetched.generation) return false;
    const isDone = page.takeIn(reading.readings);
    reading.show();
    // A record that was deleted elsewhere, and is to be saved as new, is on no page any more.
    for (const record of edits.added) if (rows.indexOf(record) < 0) rows.add(record);
    if (current && rows.indexOf(current) < 0) core.displaced.add(current);
    return isDone;
  }

  /** The stored records that are current, have edits, or stand at the end because they were added here. */
  #inUse(): T[] {
    const { source, rows, edits } = this.parts;
    const records = new Set([
      ...(source.current ? [source.current] : []),
      ...edits.changed,
      ...rows.fetched.added,
    ]);
    const isStored = (record: T) => core.keyText(rows.model, core.trackingOf(record).baseline ?? {});
    return [...records].filter((record) => isStored(record) && !edits.removed.has(record));
  }
}

/** Keeps a source's records up to what is stored. Returns what ends that. */
export function followSource<T extends object>(parts: SourceParts<T>, since: number): () => void {
  const teardown = new core.Teardown();
  const follower = new LiveSource(parts, since);
  const { page, pacer } = LivePage.join(parts.rows.store, follower, teardown);
  teardown.add(() => {
    follower.isStopped = true;
  });
  teardown.add(
    core.watch(() => {
      void parts.source.current;
      parts.edits.track();
      core.untracked(() => {
        page.reconsiderSoon();
        if (follower.hasStalePins) pacer.askAside();
      });
    }),
  );
  return () => teardown.run();
}
