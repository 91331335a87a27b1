import { on } from 'node:events';
import type { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { Problem } from '../problem.js';

/** The parser is fed no more than this at once, which bounds what it holds. */
const SLICE_BYTES = 64 * 1024;

/** One part of a multipart body. Its bytes must be read to their end before the next part is asked for. */
export interface Part {
  name: string;
  /** Undefined for text. Empty for a file input in which nothing was chosen. */
  fileName?: string;
  type: string;
  /** Can be left, and taken up again. */
  bytes: AsyncIterable<Uint8Array>;
}

const unreadable = () => new Problem(400, 'The posted form could not be read.');

/** Browsers spell a quote and a line break in a name so. */
const unescaped = (name: string) => name.replace(/%(22|0D|0A)/g, decodeURIComponent);

function parserFor(contentType: string) {
  try {
    // Text is taken as bytes too, as the parser would replace those that are not UTF-8.
    return new Busboy({ headers: { 'content-type': contentType }, isPartAFile: () => true });
  } catch {
    throw unreadable();
  }
}

/** The parts of a body, as they arrive. `onSlice` is told the length of each piece of the body, and may throw. */
export async function* multipartOf(
  contentType: string,
  body: AsyncIterable<Uint8Array>,
  onSlice: (length: number) => void,
): AsyncIterable<Part> {
  const parser = parserFor(contentType);
  let failure: unknown;
  let current: Readable | undefined;
  const fail = (error: unknown) => {
    failure ??= error;
    current?.destroy();
    parser.destroy(failure as Error);
  };
  const feed = async () => {
    for await (const bytes of body) {
      for (let from = 0; from < bytes.length; from += SLICE_BYTES) {
        const slice = Buffer.from(bytes.subarray(from, from + SLICE_BYTES));
        if (parser.destroyed) return;
        onSlice(slice.length);
        await new Promise((resolve) => parser.write(slice, resolve));
      }
    }
    parser.end();
  };
  async function* bytesOf(stream: Readable): AsyncIterator<Uint8Array> {
    try {
      yield* stream.iterator({ destroyOnReturn: false });
    } catch {
      throw failure ?? unreadable();
    }
    if (failure) throw failure;
  }

  parser.on('error', () => fail(unreadable()));
  parser.on('file', (_, stream) => stream.on('error', () => fail(unreadable())));
  const events = on(parser, 'file', { close: ['finish'] } as object);
  feed().catch(fail);
  try {
    for await (const [name, stream, fileName, , type] of events) {
      current = stream as Readable;
      if (failure) throw failure;
      const bytes = { [Symbol.asyncIterator]: () => bytesOf(stream) };
      yield { name: unescaped(name ?? ''), fileName: fileName && unescaped(fileName), type, bytes };
    }
  } catch {
    throw failure ?? unreadable();
  } finally {
    parser.destroy();
  }
}
