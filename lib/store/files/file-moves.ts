import type { Model } from '../../model/field.js';
import { withoutIndexes } from '../../model/paths.js';
import { tidyAttachment, type Attachment } from '../../model/values/attachments.js';
import { issueAt } from '../../validation/issue.js';
import { ValidationError } from '../errors.js';
import { keyText } from '../keys.js';
import { same, type Plain } from '../snapshot.js';
import { filesIn, type PlacedFile } from './placed-files.js';

// An id proves nothing: a file is in one place at a time, and every store decides here whether it may come to another.

/** What a store knows of one of its files. */
export interface FileEntry extends Attachment {
  /** `waiting` has been uploaded and is in no record yet; `released` has left its record. */
  state: 'uploading' | 'waiting' | 'attached' | 'released' | 'removing';
  /** The key of the record that has it or last had it. */
  ownerKey?: string;
  /** Its property there, with no indexes. */
  path: string;
  /** The id of the user who uploaded it. */
  uploader?: string;
}

/** One record's part in a write. `path` is its place in a batch, such as `[2]`, or else empty. */
export interface RecordChange {
  path: string;
  stored?: Plain;
  next?: Plain;
}

/** A file that comes to a place in a record, or leaves one. */
export interface FileMove extends PlacedFile {
  change: RecordChange;
}

export interface FileMoves {
  arrivals: FileMove[];
  departures: FileMove[];
}

/** Who makes a write. */
export interface Sender {
  id?: string;
  /** Whether a property is kept from them. */
  conceals?(path: string): boolean;
}

const placeOf = ({ file, path }: PlacedFile) => JSON.stringify([withoutIndexes(path), tidyAttachment(file)]);

/** The files among `some` that have no counterpart among `others`. Each counts for one. */
function unmatched(some: PlacedFile[], others: PlacedFile[]): PlacedFile[] {
  const counts = new Map<string, number>();
  for (const place of others.map(placeOf)) counts.set(place, (counts.get(place) ?? 0) + 1);
  return some.filter((placed) => {
    const left = counts.get(placeOf(placed)) ?? 0;
    counts.set(placeOf(placed), left - 1);
    return left <= 0;
  });
}

export function fileMovesOf(model: Model, changes: RecordChange[]): FileMoves {
  const moves: FileMoves = { arrivals: [], departures: [] };
  for (const change of changes) {
    const before = filesIn(model, change.stored);
    const after = filesIn(model, change.next);
    for (const placed of unmatched(after, before)) moves.arrivals.push({ ...placed, change });
    for (const placed of unmatched(before, after)) moves.departures.push({ ...placed, change });
  }
  return moves;
}

/** The same refusal for a file that does not exist and for somebody else's. */
function refuseArrival({ change, path, field }: FileMove): never {
  const place = { path: change.path ? `${change.path}.${path}` : path, field };
  throw new ValidationError([issueAt(place, 'fileGone')]);
}

/**
 * Throws unless each arriving file is one that the sender has uploaded for that property, one that this write takes
 * from another place, or one that the same record had before. `entries` has the files of this model, by id.
 */
export function checkArrivals(
  model: Model,
  { arrivals, departures }: FileMoves,
  entries: Map<string, FileEntry>,
  sender: Sender = {},
): void {
  const isVisible = (path: string) => !sender.conceals?.(path);
  const freed = new Set(departures.filter(({ path }) => isVisible(path)).map(({ file }) => file.id));
  const mayArrive = ({ path, change }: FileMove, entry: FileEntry) => {
    if (entry.state === 'waiting') return entry.path === withoutIndexes(path) && entry.uploader === sender.id;
    if (entry.state === 'attached') return freed.has(entry.id);
    const isSameRecord = !!entry.ownerKey && entry.ownerKey === keyText(model, change.stored ?? change.next!);
    return entry.state === 'released' && isSameRecord && isVisible(entry.path);
  };
  const taken = new Set<string>();
  for (const arrival of arrivals) {
    const { file } = arrival;
    const entry = entries.get(file.id);
    const isTrue = !!entry && same(tidyAttachment(entry), tidyAttachment(file));
    if (!isTrue || taken.has(file.id) || !mayArrive(arrival, entry)) refuseArrival(arrival);
    taken.add(file.id);
  }
}
