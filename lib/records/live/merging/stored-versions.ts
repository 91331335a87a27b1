import type { Teardown } from '../../../binding/dom.js';
import type { Model } from '../../../model/field.js';
import type { Plain } from '../../../store/snapshot.js';
import { core } from '../core.js';
import { DELETED_RECORD } from './lasting-marks.js';
import { LiveMerge } from './live-merge.js';
import type { Typing } from './typing.js';

/** How long a field that someone else has changed stays marked. */
export const MARKED_MS = 2500;

/** What a store has said of a record. */
export interface Reading {
  model: Model;
  record: object;
  /** The record's baseline when the store was asked. */
  baseline: Plain | undefined;
  /** Undefined where it has been deleted. */
  theirs: Plain | undefined;
}

/** A reading that could not be taken in whole. The teardown takes its marks away. */
interface Leftover extends Reading {
  teardown: Teardown;
}

/** Whether a reading may be older than the record, or than a save whose outcome is still open. */
function isOvertaken({ record, baseline }: Reading): boolean {
  const tracking = core.trackingOf(record);
  return tracking.baseline !== baseline || !!tracking.saving;
}

function hasEdits({ model, record, baseline }: Reading): boolean {
  return !!core.diff(model, baseline!, core.snapshot(model, record));
}

/** Takes what is stored into the page's records. What clashes is kept, and taken in once the person's edit is gone. */
export class StoredVersions {
  readonly #leftovers = new Map<object, Leftover>();

  /** `edited` is told when a record that has a leftover changes. */
  constructor(readonly edited: () => void) {}

  get hasLeftovers(): boolean {
    return this.#leftovers.size > 0;
  }

  /** Returns false if the record has to be read again. */
  takeIn(reading: Reading, typing: Typing): boolean {
    if (!reading.baseline) return true;
    if (isOvertaken(reading)) return false;
    const tracking = core.trackingOf(reading.record);
    // A save whose reply was lost will be sent again, and brings the record up to date then, unless it is undone.
    if (tracking.unfinished && hasEdits(reading)) return false;
    tracking.unfinished = undefined;
    this.forget(reading.record);
    if (core.same(reading.baseline, reading.theirs)) return true;
    if (reading.theirs) this.#merge(reading, typing);
    else this.#keep(reading).add(core.setMark(reading.record, core.WHOLE, DELETED_RECORD));
    return true;
  }

  /** Tries the leftovers again, and drops those of records that have been saved since. */
  reconsider(typing: Typing): void {
    for (const leftover of [...this.#leftovers.values()]) {
      if (core.trackingOf(leftover.record).baseline !== leftover.baseline) this.forget(leftover.record);
      else this.takeIn(leftover, typing);
    }
  }

  forget(record: object): void {
    this.#leftovers.get(record)?.teardown.run();
    this.#leftovers.delete(record);
  }

  /** Forgets the leftovers of the records that fail a test. */
  keepOnly(isWanted: (record: object) => boolean): void {
    for (const record of this.#leftovers.keys()) if (!isWanted(record)) this.forget(record);
  }

  #merge(reading: Reading, typing: Typing): void {
    const { model, record } = reading;
    const merge = new LiveMerge(typing);
    const merged = merge.record(model, record as Plain, { base: reading.baseline!, theirs: reading.theirs! });
    const baseline = core.same(merged, reading.baseline) ? reading.baseline : merged;
    core.trackingOf(record).baseline = baseline;
    const lasting = merge.isComplete ? undefined : this.#keep({ ...reading, baseline });
    const brief = new core.Teardown();
    for (const { owner, name, mark } of merge.marks)
      (mark.kind === 'changed' ? brief : lasting!).add(core.setMark(owner, name, mark));
    if (merge.marks.some(({ mark }) => mark.kind === 'changed')) setTimeout(() => brief.run(), MARKED_MS);
  }

  #keep(reading: Reading): Teardown {
    const teardown = new core.Teardown();
    this.#leftovers.set(reading.record, { ...reading, teardown });
    let isFirstRun = true;
    teardown.add(
      core.watch(() => {
        core.snapshot(reading.model, reading.record);
        if (!isFirstRun) core.untracked(this.edited);
        isFirstRun = false;
      }),
    );
    return teardown;
  }
}
