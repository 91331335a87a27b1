import type { Model } from '../model/field.js';
import { CsvError } from './csv-error.js';
import { decode } from './decode.js';
import { matchHeaders } from './match-headers.js';
import { pacer, type PaceOptions } from './pace.js';
import { split, type CsvTable } from './split.js';

/** The largest file that is read unless `maxBytes` says otherwise: 128 MiB. */
export const MAX_CSV_BYTES = 128 * 1024 * 1024;

export type CsvInput = Blob | ArrayBuffer | ArrayBufferView | string;

/** How a file becomes text cells. */
export interface ReadTableOptions extends PaceOptions {
  /** Such as `windows-1251`. A byte-order mark in the file goes before it. */
  encoding?: string;
  delimiter?: string;
  maxBytes?: number;
}

/** A row with more cells is not worth matching to see if it is the header. */
const WIDEST_HEADER = 500;

function sizeOf(input: CsvInput): number {
  if (typeof input === 'string') return input.length;
  return 'size' in input ? input.size : input.byteLength;
}

function inMegabytes(bytes: number): string {
  const exact = bytes / 2 ** 20;
  const rounded = +exact.toFixed(1);
  return `${rounded || exact} MB`;
}

async function bytesOf(input: Exclude<CsvInput, string>): Promise<Uint8Array> {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  return new Uint8Array('size' in input ? await input.arrayBuffer() : input);
}

/** Reads a file as far as its text cells. The model's names and the mapping's help to find the header. */
export async function readTable(
  input: CsvInput,
  model: Model | undefined,
  options: ReadTableOptions & { mapping?: Record<string, unknown> },
): Promise<CsvTable & { encoding: string }> {
  const { maxBytes = MAX_CSV_BYTES } = options;
  const size = sizeOf(input);
  if (size > maxBytes) {
    throw new CsvError(
      'tooLarge',
      `The file has ${inMegabytes(size)}, and the limit is ${inMegabytes(maxBytes)}. Split it into smaller files.`,
    );
  }
  const { text, encoding } =
    typeof input === 'string'
      ? { text: input, encoding: 'utf-8' }
      : await decode(await bytesOf(input), options.encoding, pacer(options, 0, 0.1));
  const countKnown = (cells: string[]) => {
    if (!model || cells.length > WIDEST_HEADER) return 0;
    return matchHeaders(model, cells).filter((path, at) => path ?? options.mapping?.[cells[at]!]).length;
  };
  const table = await split(text, options.delimiter, countKnown, pacer(options, 0.1, 0.5));
  return { ...table, encoding };
}
