import { describe } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import { batchesOf, joinBatches, type CsvResult, type ReadCsvOptions } from './batches.js';
import { refuseBeyondHeap } from './memory.js';
import { readTable, sizeOf, type CsvInput } from './read-table.js';

/** The parts of a smaller file are kept, which spares parsing it twice. */
const KEPT_BYTES = 1 << 24;

/**
 * Reads a CSV file as people really save them. With a model, rows are instances of it, converted and validated;
 * without, they are objects of text by header. What is ambiguous is an issue, never a guess.
 * Rejects with a CsvError for a file that is too large or is not text.
 * @example
 * const { rows, issues } = await readCsv(file, Customer);
 */
export async function readCsv<T extends object = Record<string, string>>(
  input: CsvInput,
  Model?: ModelClass<T>,
  options: ReadCsvOptions<NoInfer<T>> = {},
): Promise<CsvResult<T>> {
  const model = Model && describe(Model);
  const table = await readTable(input, model, options);
  refuseBeyondHeap(table, sizeOf(input));
  const keepsParts = model && sizeOf(input) < KEPT_BYTES;
  return joinBatches(
    batchesOf<T>(keepsParts ? { ...table, parts: remembered(table.parts) } : table, model, options),
  );
}

/**
 * Reads as `readCsv` does, but gives at most 1,000 rows at a time, so that memory does not grow with the file.
 * An issue's index is within its batch. The first batch has the issues of the header and of whole columns.
 * @example
 * for await (const { rows, issues } of readCsvBatches(file, Customer)) console.log(rows.length, issues);
 */
export async function* readCsvBatches<T extends object = Record<string, string>>(
  input: CsvInput,
  Model?: ModelClass<T>,
  options: ReadCsvOptions<NoInfer<T>> = {},
): AsyncGenerator<CsvResult<T>> {
  const model = Model && describe(Model);
  yield* batchesOf<T>(await readTable(input, model, options), model, options);
}

/** Goes through `source` once, and after that through what it gave. */
function remembered<P>(source: () => Iterable<P>): () => Iterable<P> {
  let kept: P[] | undefined;
  function* keep() {
    const parts: P[] = [];
    for (const part of source()) {
      parts.push(part);
      yield part;
    }
    kept = parts;
  }
  return () => kept ?? keep();
}
