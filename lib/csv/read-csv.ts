import { describe } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import { batchesOf, joinBatches, type CsvResult, type ReadCsvOptions } from './batches.js';
import { refuseBeyondHeap } from './memory.js';
import { readTable, sizeOf, type CsvInput } from './read-table.js';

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
  return joinBatches(batchesOf<T>(table, model, options));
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
