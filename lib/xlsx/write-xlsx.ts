import type { Cell } from 'write-excel-file/universal';
import { restoreText } from '../csv/formulas.js';
import { cellWriterOf, columnsOf } from '../csv/write-csv.js';
import type { Field, ModelClass } from '../model/field.js';
import { isNumeric } from '../model/values/value-types.js';
import { loadLibraries } from './load-libraries.js';

/** What `writeXlsx` takes. */
export interface WriteXlsxOptions {
  /** The sheet's name. Default `Sheet1`. */
  sheet?: string;
}

const LONGEST_TEXT = 32_767;
const MOST_ROWS = 1_048_575;
/** What XML cannot hold or would change, and text that looks like the escape for it. */
const NEEDS_ESCAPE = /(?![\t\n])[\p{Cc}\p{Cs}\ufdd0-\ufdef\ufffd-\uffff]|_(?=x[\da-f]{4}_)/giu;
/** A day or a clock time in whole seconds. Spreadsheets disagree about the days before March 1900. */
const CLOCK = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d(?::\d\d)?))?$/;
const FIRST_DAY = '1900-03-01';

function textCell(text: string) {
  const escape = (sign: string) => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return { type: String, value: text.replace(NEEDS_ESCAPE, escape), format: '@' };
}

/** Whether the 15 digits that a spreadsheet keeps are enough. */
function fitsASheet(digits: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(digits) && digits.replace(/^[-0.]+|\./g, '').length <= 15;
}

/** A value that a spreadsheet's own types would change is text. */
function cellOf(field: Field, value: unknown, text: string): Cell {
  if (!text) return null;
  if (field.list || field.format || field.values) return textCell(text);
  if (typeof value === 'boolean' && field.type !== 'json') return { type: Boolean, value };
  if (isNumeric(field) && fitsASheet(text)) {
    const places = text.split('.')[1]?.length;
    return { type: Number, value: +text, format: places ? `0.${'0'.repeat(places)}` : '0' };
  }
  const [, day = '', time] =
    (field.type === 'date' || field.type === 'localdatetime' ? CLOCK.exec(text) : null) ?? [];
  if (day < FIRST_DAY) return textCell(text);
  return {
    type: Date,
    value: new Date(`${day}T${time ?? '00:00'}Z`),
    format: time ? 'yyyy-mm-dd hh:mm:ss' : 'yyyy-mm-dd',
  };
}

/**
 * Writes rows as a workbook that `readXlsx` reads back. Text stays text, and is never a formula.
 * @example
 * const file = await writeXlsx(customers, Customer);
 */
export async function writeXlsx<T extends object>(
  rows: Iterable<T>,
  Model?: ModelClass<T>,
  { sheet = 'Sheet1' }: WriteXlsxOptions = {},
): Promise<Blob> {
  const all = [...rows];
  if (all.length > MOST_ROWS)
    throw new RangeError(`A sheet holds ${MOST_ROWS} rows at most. Export them as CSV.`);
  const columns = columnsOf(all, Model).map((column) => ({
    ...column,
    write: cellWriterOf(column.field),
    width: column.name.length,
  }));
  const header = columns.map(({ name }) => ({ ...textCell(name), fontWeight: 'bold' as const }));
  const data = all.map((row, index) =>
    columns.map((column) => {
      const value = column.get(row);
      const text = restoreText(column.write(value));
      if (text.length > LONGEST_TEXT)
        throw new RangeError(
          `Row ${index + 2}: ${column.name} is longer than the ${LONGEST_TEXT} characters that a cell holds. Export it as CSV.`,
        );
      column.width = Math.max(column.width, text.length);
      return cellOf(column.field, value, text);
    }),
  );
  // A date or a number that is wider than its column shows as ####.
  const widths = columns.map(({ width }) => ({ width: Math.min(width + 5, 50) }));
  const { writeWorkbook } = await loadLibraries();
  return writeWorkbook([header, ...data], { sheet, columns: widths, stickyRowsCount: 1 }).toBlob();
}
