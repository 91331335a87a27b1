import { splitBatchPath } from '../../model/paths.js';
import { StoreError, ValidationError } from '../../store/errors.js';
import type { Store } from '../../store/store.js';
import type { Issue } from '../../validation/issue.js';

/** One row of a file on its way into a store. */
export interface ImportRow<T> {
  /** Its cells, with a count that tells equal rows apart. It stays the same when other rows are mended. */
  id: string;
  /** As a spreadsheet shows it. */
  number: number;
  record: T;
  issues: Issue[];
}

const BATCH_SIZE = 250;

/** Stores rows in batches, and remembers which, so that trying again stores none twice. */
export class ImportRun<T extends object> {
  readonly stored = new Set<string>();
  /** The batch whose fate is not known. It is sent again as the same records, which a store recognises. */
  #unsure: ImportRow<T>[] = [];

  constructor(readonly store: Store<T>) {}

  isUnsure(id: string): boolean {
    return this.#unsure.some((row) => row.id === id);
  }

  /** Stores the rows that have no issues. One that the store refuses gets its issues, and the rest go on. */
  async run(rows: ImportRow<T>[], signal: AbortSignal, onProgress: (done: number) => void): Promise<void> {
    await this.#send(this.#unsure);
    const waiting = rows.filter(({ id, issues }) => !issues.length && !this.stored.has(id));
    for (let at = 0; at < waiting.length && !signal.aborted; at += BATCH_SIZE) {
      await this.#send(waiting.slice(at, at + BATCH_SIZE));
      onProgress(Math.min((at + BATCH_SIZE) / waiting.length, 1));
      // A store in memory answers within the same task, which would leave Cancel no chance.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  async #send(batch: ImportRow<T>[]): Promise<void> {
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
          const half = Math.floor(batch.length / 2);
          await this.#send(batch.slice(0, half));
          batch = batch.slice(half);
          continue;
        }
        for (const issue of issues) {
          const { index, path } = splitBatchPath(issue.path) ?? { index: 0, path: issue.path };
          batch[index]!.issues.push({ ...issue, path });
        }
        batch = batch.filter((row) => !row.issues.length);
      }
    }
    this.#unsure = [];
  }
}
