import { streamOf } from '../csv/stream-csv.js';
import type { ModelClass } from '../model/field.js';
import { SheetCells, type SheetCell } from './sheet-cells.js';
import {
  escapeXml,
  FIRST_FORMAT_STYLE,
  HEADER_STYLE,
  otherParts,
  SHEET_END,
  SHEET_PATH,
  sheetStart,
} from './workbook-parts.js';
import type { WriteXlsxOptions } from './write-xlsx.js';

const DAY_MS = 86_400_000;
/** The number that a spreadsheet has for 1 January 1970. */
const UNIX_EPOCH = 25_569;

function lettersOf(column: number): string {
  const before = column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '';
  return before + String.fromCharCode(65 + (column % 26));
}

function contentOf({ value }: SheetCell): string {
  if (typeof value === 'string')
    return ` t="inlineStr"><is><t xml:space="preserve">${escapeXml(value)}</t></is>`;
  if (typeof value === 'boolean') return ` t="b"><v>${+value}</v>`;
  return `><v>${value instanceof Date ? +value / DAY_MS + UNIX_EPOCH : value}</v>`;
}

/** The sheet's XML, in pieces. It adds the formats that it uses to `formats`. */
async function* sheetXml<T extends object>(
  batches: AsyncIterable<T[]>,
  cells: SheetCells<T>,
  formats: string[],
) {
  const letters = cells.header.map((_, at) => lettersOf(at));
  let number = 0;
  const styleOf = ({ format = 'General' }: SheetCell) => {
    if (number === 1) return HEADER_STYLE;
    if (!formats.includes(format)) formats.push(format);
    return FIRST_FORMAT_STYLE + formats.indexOf(format);
  };
  const rowXml = (row: (SheetCell | null)[]) => {
    number++;
    const xml = row.map(
      (cell, at) => cell && `<c r="${letters[at]}${number}" s="${styleOf(cell)}"${contentOf(cell)}</c>`,
    );
    return `<row r="${number}">${xml.join('')}</row>`;
  };
  // The widths come first in the file, so they are those of the first batch.
  const start = () => (number ? '' : sheetStart(cells.widths) + rowXml(cells.header));
  for await (const records of batches) {
    const rows = records.map((record) => cells.rowOf(record));
    yield start() + rows.map(rowXml).join('');
  }
  yield start() + SHEET_END;
}

/**
 * As `writeXlsx`, for more rows than fit in memory. The stream fails where they do not fit a sheet.
 * @example
 * return new Response(streamXlsx(inBatches(store, query), Order));
 */
export function streamXlsx<T extends object>(
  batches: AsyncIterable<T[]>,
  Model: ModelClass<T>,
  { sheet = 'Sheet1' }: WriteXlsxOptions = {},
): ReadableStream<Uint8Array> {
  async function* chunks() {
    const { Zip, ZipDeflate } = await import('fflate');
    const encoder = new TextEncoder();
    const packed: Uint8Array[] = [];
    const zip = new Zip((error, chunk) => {
      if (error) throw error;
      packed.push(chunk);
    });
    const addFile = (path: string) => {
      const file = new ZipDeflate(path, { level: 1 });
      zip.add(file);
      return file;
    };
    const formats = ['General'];
    const rows = addFile(SHEET_PATH);
    for await (const xml of sheetXml(batches, new SheetCells([], Model), formats)) {
      rows.push(encoder.encode(xml), xml.endsWith(SHEET_END));
      yield* packed.splice(0);
    }
    for (const [path, xml] of Object.entries(otherParts(sheet, formats)))
      addFile(path).push(encoder.encode(xml), true);
    zip.end();
    yield* packed;
  }
  return streamOf(chunks());
}
