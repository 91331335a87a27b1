import { splitBatchPath } from '../../model/paths.js';
import { StoreError, ValidationError } from '../../store/errors.js';
import type { Store } from '../../store/store.js';
import type { Issue } from '../../validation/issue.js';

/** One row of a file on its way into a store. */
export interface Entry<T> {
  /** Its cells, and which of the rows with those very cells it is. It is the same in a mended file. */
  id: string;
  record: T;
  issues: Issue[];
}

const BATCH = 250;

/** Stores rows in batches, and remembers which, so that trying again stores none twice. */
export class ImportRun<T extends object> {
  readonly stored = new Set<string>();
  /** The batch whose fate is not known. It is sent again as the same records, which a store recognises. */
  #unsure: Entry<T>[] = [];

  constructor(readonly store: Store<T>) {}

  isUnsure(id: string): boolean {
    return this.#unsure.some((entry) => entry.id === id);
  }

  /** Stores the entries that have no issues. One that the store refuses gets its issues, and the rest go on. */
  async run(entries: Entry<T>[], signal: AbortSignal, onProgress: (done: number) => void): Promise<void> {
    await this.#send(this.#unsure);
    const waiting = entries.filter(({ id, issues }) => !issues.length && !this.stored.has(id));
    for (let at = 0; at < waiting.length && !signal.aborted; at += BATCH) {
      await this.#send(waiting.slice(at, at + BATCH));
      onProgress(Math.min((at + BATCH) / waiting.length, 1));
      // A store in memory answers within the same task, which would leave Cancel no chance.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  async #send(batch: Entry<T>[]): Promise<void> {
    while (batch.length) {
      this.#unsure = batch;
      try {
        await this.store.saveAll(batch.map(({ record }) => record));
        for (const { id } of batch) this.stored.add(id);
        batch = [];
      } catch (error) {
        const isTooLarge = error instanceof StoreError && error.status === 413;
        if (!(error instanceof ValidationError) && !isTooLarge) throw error;
        const issues = isTooLarge
          ? [{ path: '', code: 'tooLarge', message: error.message }]
          : (error as ValidationError).issues;
        if (batch.length > 1 && issues.some(({ path }) => !splitBatchPath(path))) {
          // Nothing says which row it is, so each half is tried by itself.
          await this.#send(batch.slice(0, batch.length >> 1));
          batch = batch.slice(batch.length >> 1);
          continue;
        }
        for (const issue of issues) {
          const { index, path } = splitBatchPath(issue.path) ?? { index: 0, path: issue.path };
          batch[index]!.issues.push({ ...issue, path });
        }
        batch = batch.filter((entry) => !entry.issues.length);
      }
    }
    this.#unsure = [];
  }
}

/** `2–5, 9` for rows 2, 3, 4, 5 and 9. */
export function describeRows(numbers: number[]): string {
  const ranges: [number, number][] = [];
  for (const number of numbers) {
    if (ranges.at(-1)?.[1] === number - 1) ranges.at(-1)![1] = number;
    else ranges.push([number, number]);
  }
  return ranges.map(([first, last]) => (first === last ? first : `${first}–${last}`)).join(', ');
}
