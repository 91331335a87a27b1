import type { Model } from '../model/field.js';
import { diff } from './changes.js';
import { isDetail, keyParts } from './keys.js';
import { build, restore, rowFinder, rowsOf, sameRow, snapshot, type Plain } from './snapshot.js';

/** What a store remembers of a record that it handed out. Nothing of it shows on the record. */
export interface Tracking {
  /** Which database the record came from. Anywhere else it is a new record. */
  origin?: unknown;
  /** The record as it was stored when last loaded or saved. */
  baseline?: Plain;
  /** The save under way. */
  saving?: Promise<unknown>;
  /** Sends again the save whose outcome never became known. */
  unfinished?: (records: object[]) => Promise<void>;
}

/** One record's part in a save: an insert, or with `key` and `was` an update. */
export interface Write {
  key?: unknown[];
  values: Plain;
  was?: Plain;
}

/** A constructor that returns another object lends that one its subclass's private fields. */
class Borrowed {
  constructor(object: object) {
    return object;
  }
}

/** A private field is as hidden as a WeakMap's entry, and several times cheaper for thousands of records. */
class Tracked extends Borrowed {
  #tracking: Tracking | undefined;

  static get(record: object): Tracking | undefined {
    return #tracking in record ? record.#tracking : undefined;
  }

  static set(record: object, tracking: Tracking): Tracking {
    return ((#tracking in record ? record : new Tracked(record)).#tracking = tracking);
  }
}

export function trackingOf(record: object): Tracking {
  return Tracked.get(record) ?? Tracked.set(record, {});
}

export const setTracking = Tracked.set;

/** Makes the record for a row that a store has read. */
export function loaded<T extends object>(model: Model, plain: Plain, origin: unknown): T {
  const record = build(model, plain);
  setTracking(record, { origin, baseline: snapshot(model, record) });
  return record as T;
}

/** The key under which a record is stored, even if its key property has been edited since. */
export function storedKey(model: Model, record: object): unknown[] {
  return keyParts(model, trackingOf(record).baseline ?? record);
}

/** A store answers with new rows in the order in which they were sent, ahead of other people's. */
function tieRows(model: Model, sent: Plain, stored: Plain): void {
  for (const field of model.fields) {
    if (!isDetail(field)) continue;
    const findSent = rowFinder(field.model!, sent[field.name], true);
    const findStored = rowFinder(field.model!, stored[field.name], true);
    const added = rowsOf(sent[field.name]).filter(
      (row) => !findStored(row) && field.model!.keys.some(({ name }) => (row[name] ?? null) === null),
    );
    for (const row of rowsOf(stored[field.name])) {
      const mine = findSent(row) ?? added.shift();
      if (mine) tieRows(field.model!, mine, sameRow(row, mine));
    }
  }
}

/**
 * Works out what saving some records has to write. `accept` takes the stored results into the records,
 * keeping whatever was edited in the meantime. Until then nothing about them changes.
 */
export function planSave(model: Model, records: object[], origin: unknown) {
  const writes: Write[] = [];
  /** For each write, the index of its record. A record that has not changed has no write. */
  const indexes: number[] = [];
  const seen = new Set<object>();
  const sent = records.map((record, index) => {
    const { baseline, origin: from } = trackingOf(record);
    const now = snapshot(model, record);
    const change = baseline && from === origin ? diff(model, baseline, now) : { values: now };
    if (change && seen.size < seen.add(record).size) {
      writes.push('was' in change ? { ...change, key: keyParts(model, baseline) } : change);
      indexes.push(index);
    }
    return now;
  });
  const accept = (results: Plain[], targets = records) =>
    results.forEach((stored, at) => {
      const [saved, before] = [records[indexes[at]!]!, sent[indexes[at]!]!];
      const record =
        targets === records || targets.includes(saved)
          ? saved
          : (targets.find((copy) => trackingOf(copy) === trackingOf(saved)) ?? saved);
      tieRows(model, before, stored);
      restore(model, record, stored, before);
      // A field that the store keeps to itself stays as it was sent.
      for (const name in before) if (stored[name] === undefined) stored[name] = before[name];
      Object.assign(trackingOf(record), { origin, baseline: stored });
    });
  return { writes, indexes, accept };
}

/** Runs a save after any earlier save of the same records, so that saving twice at once inserts once. */
export function inTurn<T>(records: object[], save: () => Promise<T>): Promise<T> {
  const all = records.map(trackingOf);
  const earlier = all.flatMap(({ saving }) => saving ?? []);
  const result = earlier.length ? Promise.all(earlier).then(save) : save();
  const done = () => all.forEach((tracking) => tracking.saving === turn && (tracking.saving = undefined));
  const turn: Promise<unknown> = result.then(done, done);
  for (const tracking of all) tracking.saving = turn;
  return result;
}
