import type { Model } from '../model/field.js';
import type { Attachment } from '../model/values/attachments.js';
import { keyParts, keyText } from './keys.js';
import { build, snapshot, type Plain } from './snapshot.js';

/** What a store remembers of a record that it handed out. Nothing of it shows on the record. */
export interface Tracking {
  /** Which table of which database the record came from. Anywhere else it is a new record. */
  origin?: unknown;
  /** The record as it was stored when last loaded or saved. */
  baseline?: Plain;
  /** The uploads of a save that has not got through yet, by file and place. */
  uploads?: Record<string, { key: string; stored?: Attachment }>;
  /** When a server was asked for this one record, by `Date.now()`. */
  askedAt?: number;
  /** The save under way. */
  saving?: Promise<unknown>;
  /** Sends again the save whose outcome never became known. */
  unfinished?: (records: object[]) => Promise<void>;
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
    const tracked = #tracking in record ? record : new Tracked(record);
    tracked.#tracking = tracking;
    return tracking;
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

/** The same as one string, or undefined while a part of it is missing. */
export function storedKeyText(model: Model, record: object): string | undefined {
  return keyText(model, trackingOf(record).baseline ?? record);
}

/** Runs a save after any earlier save of the same records, so that saving twice at once inserts once. */
export function inTurn<T>(records: object[], save: () => Promise<T>): Promise<T> {
  const all = records.map(trackingOf);
  const earlier = all.flatMap(({ saving }) => saving ?? []);
  const result = earlier.length ? Promise.all(earlier).then(save) : save();
  const done = () => {
    for (const tracking of all) if (tracking.saving === turn) tracking.saving = undefined;
  };
  const turn: Promise<unknown> = result.then(done, done);
  for (const tracking of all) tracking.saving = turn;
  return result;
}
