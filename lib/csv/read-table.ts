import type { Model } from '../model/field.js';
import { say } from '../validation/messages.js';
import { CsvError, inMegabytes } from './csv-error.js';
import { decode, signatureOf, textOf, type Text } from './decode.js';
import type { HeaderSearch } from './header.js';
import { matchHeaders } from './match-headers.js';
import { pacer, type PaceOptions } from './pace.js';
import { tableOf, type Table } from './table.js';
import { rowsOfText } from './text-rows.js';

/** The largest file that is read unless `maxBytes` says otherwise: 128 MiB. */
export const MAX_CSV_BYTES = 128 * 1024 * 1024;

export type CsvInput = Blob | ArrayBuffer | ArrayBufferView | string;

/** How a file becomes text cells. */
export interface ReadTableOptions extends PaceOptions {
  /** Such as `windows-1251`. A byte-order mark in the file goes before it. */
  encoding?: string;
  delimiter?: string;
  /** The header's row as a spreadsheet numbers it, or 0 for none: the columns are then `Column 1` and so on. */
  headerRow?: number;
  maxBytes?: number;
}

export type TableOptions = ReadTableOptions & { mapping?: Record<string, unknown> };

/** A row with more cells is not worth matching to see if it is the header. */
const WIDEST_HEADER = 500;
/** The first bytes of a ZIP archive, as .xlsx is, and of the compound file that .xls is. */
const WORKBOOK_START = /^(504b0304|d0cf11e0)/;

export function sizeOf(input: CsvInput): number {
  if (typeof input === 'string') return input.length;
  return 'size' in input ? input.size : input.byteLength;
}

export function refuseTooLarge(input: CsvInput, { maxBytes = MAX_CSV_BYTES }: ReadTableOptions): void {
  const size = sizeOf(input);
  if (size <= maxBytes) return;
  throw new CsvError(
    'tooLarge',
    say('fileOverLimit', 'The file has {0}, and the limit is {1}. Split it into smaller files.', [
      inMegabytes(size),
      inMegabytes(maxBytes),
    ]),
  );
}

export async function bytesOf(input: Exclude<CsvInput, string>): Promise<Uint8Array> {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  return new Uint8Array('size' in input ? await input.arrayBuffer() : input);
}

export function isWorkbook(bytes: Uint8Array): boolean {
  return WORKBOOK_START.test(signatureOf(bytes));
}

/** The model's names and the mapping's help to find the header. */
export function headerSearch(model: Model | undefined, { headerRow, mapping }: TableOptions): HeaderSearch {
  if (headerRow !== undefined && !(Number.isInteger(headerRow) && headerRow >= 0))
    throw new RangeError(
      `The header row (headerRow) must be a row's number, or 0 for none, not ${headerRow}.`,
    );
  const recognise = (cells: string[]) => {
    if (!model || cells.length > WIDEST_HEADER) return 0;
    return matchHeaders(model, cells).filter((path, at) => path ?? mapping?.[cells[at]!]).length;
  };
  return { recognise, headerRow };
}

async function textOfInput(input: CsvInput, options: TableOptions): Promise<Text> {
  if (typeof input === 'string') return textOf(input);
  const bytes = await bytesOf(input);
  if (isWorkbook(bytes)) {
    throw new CsvError(
      'notText',
      say(
        'fileIsArchive',
        'This is a workbook or an archive, not a CSV file. Save it as "CSV UTF-8", or read it with readXlsx.',
      ),
    );
  }
  return decode(bytes, options.encoding, pacer(options, 0, 0.1));
}

/** Opens a CSV file as a table. */
export async function readTable(
  input: CsvInput,
  model: Model | undefined,
  options: TableOptions,
): Promise<Table> {
  refuseTooLarge(input, options);
  const search = headerSearch(model, options);
  const text = await textOfInput(input, options);
  // Finding the header takes a while, but gets no further through the file.
  const pause = pacer({ signal: options.signal }, 0, 0);
  const table = tableOf(await rowsOfText(text, options.delimiter, search, pause), search);
  await pause(0);
  return table;
}
