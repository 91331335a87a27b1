import type { Fingerprints } from './fingerprints.js';

/** What one commit did to one table. */
export interface TableChange {
  /** From `tableIdOf`. */
  table: string;
  /** For details and links: the table of the records that they were saved with. */
  master?: string;
  /** Of the rows as they were and as they are. */
  rows: Fingerprints;
}

export interface Listener {
  /** The ids of the tables that it wants to hear of. */
  readonly tables: string[];
  hear(change: TableChange): void;
  /** Some changes may never be told of. */
  missed(): void;
}

// One for the process, so that any Repository reaches any handler. The tables' ids keep databases apart.
const byTable = new Map<string, Set<Listener>>();

/** For a page that has read its records a moment before it connects. */
const MOST_REMEMBERED = 200;
const LONGEST_QUIET_MS = 30_000;
const recent: { at: number; change: TableChange }[] = [];
/** Before this time, there may have been changes that `recent` lacks. */
let knownSince = performance.now();

/** For how many milliseconds no change has passed a test, as far as is known. */
export function quietFor(matters: (change: TableChange) => boolean): number {
  const last = recent.findLast(({ change }) => matters(change))?.at ?? 0;
  return Math.min(Math.floor(performance.now() - Math.max(last, knownSince)), LONGEST_QUIET_MS);
}

function remember(change: TableChange): void {
  recent.push({ at: performance.now(), change });
  if (recent.length > MOST_REMEMBERED) knownSince = Math.max(knownSince, recent.shift()!.at);
}

/** Returns what takes the listener away again. */
export function addListener(listener: Listener): () => void {
  for (const table of listener.tables) byTable.set(table, (byTable.get(table) ?? new Set()).add(listener));
  return () => {
    for (const table of listener.tables) {
      byTable.get(table)?.delete(listener);
      if (!byTable.get(table)?.size) byTable.delete(table);
    }
  };
}

export function tellListeners(changes: TableChange[]): void {
  changes.forEach(remember);
  for (const change of changes) for (const listener of byTable.get(change.table) ?? []) listener.hear(change);
}

export function tellOfMissedChanges(): void {
  knownSince = performance.now();
  for (const listener of new Set([...byTable.values()].flatMap((listeners) => [...listeners])))
    listener.missed();
}
