import { say } from '../validation/messages.js';
import { CsvError, inMegabytes } from './csv-error.js';
import type { Table } from './table.js';

/** About what a record takes in the heap, in bytes, beside its text. */
const BYTES_OF_ROW = 80;
const BYTES_OF_CELL = 40;
/** A smaller file is not worth the estimate. */
const SMALL_FILE = 1 << 22;

interface Platform {
  process?: { getBuiltinModule?(name: string): { getHeapStatistics(): { heap_size_limit: number } } };
  performance: { memory?: { jsHeapSizeLimit: number } };
}

/** Node and Chromium tell; other browsers don't. */
function heapLimit(): number {
  const { process, performance } = globalThis as unknown as Platform;
  const ofNode = process?.getBuiltinModule?.('v8').getHeapStatistics().heap_size_limit;
  return ofNode ?? performance.memory?.jsHeapSizeLimit ?? Infinity;
}

/** Running out of memory ends the process, so a file whose records would not all fit is refused beforehand. */
export function refuseBeyondHeap(table: Table, size: number): void {
  if (size < SMALL_FILE) return;
  let count = 0;
  let share: number | undefined;
  for (const { rows, done } of table.parts()) {
    share ??= done;
    if (done > share) break;
    count += rows.length;
  }
  const needed = size + (count / (share ?? 1)) * (BYTES_OF_ROW + BYTES_OF_CELL * table.columns.length);
  if (needed < heapLimit() * 0.7) return;
  throw new CsvError(
    'tooLarge',
    say(
      'fileMemory',
      "The file's records would take about {0}, which is more than memory allows. Read it with readCsvBatches.",
      [inMegabytes(needed)],
    ),
  );
}
