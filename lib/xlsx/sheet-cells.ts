import { restoreText } from '../csv/formulas.js';
import { cellWriterOf, columnsOf } from '../csv/write-csv.js';
import type { Field, ModelClass } from '../model/field.js';
import { isNumeric } from '../model/values/value-types.js';

/** A cell that is not blank. */
export interface SheetCell {
  type: StringConstructor | NumberConstructor | BooleanConstructor | DateConstructor;
  value: string | number | boolean | Date;
  format?: string;
}

const LONGEST_TEXT = 32_767;
export const MOST_ROWS = 1_048_575;
/** What XML cannot hold or would change, and text that looks like the escape for it. */
const NEEDS_ESCAPE = /(?![\t\n])[\p{Cc}\p{Cs}\ufdd0-\ufdef\ufffd-\uffff]|_(?=x[\da-f]{4}_)/giu;
/** A day or a clock time in whole seconds. Spreadsheets disagree about the days before March 1900. */
const CLOCK = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d(?::\d\d)?))?$/;
const FIRST_DAY = '1900-03-01';

function textCell(text: string): SheetCell {
  const escape = (sign: string) => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return { type: String, value: text.replace(NEEDS_ESCAPE, escape), format: '@' };
}

/** Whether the 15 digits that a spreadsheet keeps are enough. */
function fitsASheet(digits: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(digits) && digits.replace(/^[-0.]+|\./g, '').length <= 15;
}

/** A value that a spreadsheet's own types would change is text. */
function cellOf(field: Field, value: unknown, text: string): SheetCell | null {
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

/** Turns records into a sheet's rows, one after another, and notes how wide its columns must be. */
export class SheetCells<T extends object> {
  readonly header: SheetCell[];
  readonly #columns;
  #count = 0;

  /** Without a class, the columns are the keys of `rows`. */
  constructor(rows: T[], Model: ModelClass<T> | undefined) {
    this.#columns = columnsOf(rows, Model).map((column) => ({
      ...column,
      write: cellWriterOf(column.field),
      width: column.name.length,
    }));
    this.header = this.#columns.map(({ name }) => textCell(name));
  }

  /** A date or a number that is wider than its column shows as ####. */
  get widths(): number[] {
    return this.#columns.map(({ width }) => Math.min(width + 5, 50));
  }

  rowOf(record: T): (SheetCell | null)[] {
    this.#count++;
    checkRowCount(this.#count);
    return this.#columns.map((column) => {
      const value = column.get(record);
      const text = restoreText(column.write(value));
      if (text.length > LONGEST_TEXT)
        throw new RangeError(
          `Row ${this.#count + 1}: ${column.name} is longer than the ${LONGEST_TEXT} characters that a cell holds. Export it as CSV.`,
        );
      column.width = Math.max(column.width, text.length);
      return cellOf(column.field, value, text);
    });
  }
}

export function checkRowCount(count: number): void {
  if (count > MOST_ROWS) throw new RangeError(`A sheet holds ${MOST_ROWS} rows at most. Export them as CSV.`);
}
