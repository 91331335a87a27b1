import type { Model } from '../model/field.js';
import { isRecord } from '../model/observe/observe.js';
import { diff } from './changes.js';
import { isDetail, keyParts } from './keys.js';
import { finderByKey, restore, rowsOf, sameRow, snapshot, type Plain } from './snapshot.js';
import { trackingOf } from './tracking.js';

/** One record's part in a save: an insert, or with `key` and `was` an update. */
export interface Write {
  key?: unknown[];
  values: Plain;
  was?: Plain;
}

/** A record that has something to be written. */
export interface PlannedWrite {
  record: object;
  /** Its place among the records that were given. */
  index: number;
  /** The record as it was when the save was asked for. */
  sent: Plain;
  write: Write;
}

function updateOf(model: Model, baseline: Plain, sent: Plain): Write | undefined {
  const change = diff(model, baseline, sent);
  return change && { key: keyParts(model, baseline), ...change };
}

/**
 * Works out what saving some records has to write. A record that has not changed has no write.
 * `snapshots` are for a store that has had to wait since it was asked.
 */
export function planSave(
  model: Model,
  records: object[],
  origin: unknown,
  snapshots = records.map((record) => snapshot(model, record)),
): PlannedWrite[] {
  const seen = new Set<object>();
  const plan: PlannedWrite[] = [];
  for (const [index, record] of records.entries()) {
    if (seen.has(record)) continue;
    seen.add(record);
    const sent = snapshots[index]!;
    const { baseline, origin: from } = trackingOf(record);
    const write = baseline && from === origin ? updateOf(model, baseline, sent) : { values: sent };
    if (write) plan.push({ record, index, sent, write });
  }
  return plan;
}

/** A store answers with new rows in the order in which they were sent, ahead of other people's. */
function tieRows(model: Model, sent: unknown, stored: unknown): void {
  const findSent = finderByKey(model, sent);
  const findStored = finderByKey(model, stored);
  const lacksKey = (row: Plain) => model.keys.some(({ name }) => (row[name] ?? null) === null);
  const added = rowsOf(sent)
    .filter((row) => !findStored(row) && lacksKey(row))
    .values();
  for (const row of rowsOf(stored)) {
    const mine = findSent(row) ?? added.next().value;
    if (mine) sameRow(row, mine);
    matchAnswer(model, mine, row);
  }
}

/**
 * Makes a store's answer fit what was sent: its rows stand for those that they were made from, and a field that the
 * store keeps to itself stays as it was sent. It would otherwise count as edited, and be written over at the next save.
 */
function matchAnswer(model: Model, sent: Plain | undefined, stored: Plain): void {
  let known = sent;
  for (const field of model.fields) {
    const { name, model: inner } = field;
    const value = stored[name];
    if (value === undefined) {
      known ??= snapshot(model, new model.Class());
      if (name in known) stored[name] = known[name];
    } else if (isDetail(field)) {
      tieRows(inner!, sent?.[name], value);
    } else if (inner && isRecord(value)) {
      matchAnswer(inner, sent?.[name] as Plain | undefined, value);
    } else if (inner && Array.isArray(value)) {
      value.forEach((item, at) => {
        if (isRecord(item)) value[at] = snapshot(inner, restore(inner, new inner.Class(), item));
      });
    }
  }
}

/**
 * Takes what a store now holds into a record, keeping whatever was edited during the save. Until then nothing about
 * the record changes. Returns what undoes that, for a save that is rolled back later.
 */
export function acceptSaved(model: Model, planned: PlannedWrite, stored: Plain, origin: unknown): () => void {
  const { record, sent } = planned;
  const tracking = trackingOf(record);
  const before = { origin: tracking.origin, baseline: tracking.baseline };
  matchAnswer(model, sent, stored);
  restore(model, record, stored, sent);
  Object.assign(tracking, { origin, baseline: stored });
  return () => {
    restore(model, record, sent, stored);
    Object.assign(trackingOf(record), before);
  };
}
