import type { ModelClass } from '../model/field.js';
import { writeCsv, type WriteCsvOptions } from './write-csv.js';

/** A stream that asks for each chunk only when its reader wants one. */
export function streamOf(chunks: AsyncGenerator<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void (await chunks.return(undefined)),
  });
}

/**
 * As `writeCsv`, for more rows than fit in memory.
 * @example
 * return new Response(streamCsv(inBatches(store, query), Order));
 */
export function streamCsv<T extends object>(
  batches: AsyncIterable<T[]>,
  Model: ModelClass<T>,
  options?: WriteCsvOptions,
): ReadableStream<Uint8Array> {
  async function* chunks() {
    const encoder = new TextEncoder();
    const header = writeCsv([], Model, options);
    yield encoder.encode(header);
    for await (const rows of batches)
      yield encoder.encode(writeCsv(rows, Model, options).slice(header.length));
  }
  return streamOf(chunks());
}
