import Papa from 'papaparse';
import { describe } from '../model/declare/describe.js';
import type { Field, ModelClass } from '../model/field.js';
import { getterOf } from '../model/paths.js';
import { flatFields, modelOfRows } from '../model/declare/shape.js';
import { formatValue, isDate, isNumeric } from '../model/values/value-types.js';
import { defuse } from './formulas.js';

/** What `writeCsv` takes. */
export interface WriteCsvOptions {
  /** With `,` the delimiter is `;`, as Excel expects it in most of Europe. Default `.`. */
  decimalMark?: '.' | ',';
}

/** An item that would not come back whole from a list parted by semicolons. */
const BREAKS_A_LIST = /[;\n]|^\s|\s$/;
const NUMBER = /^-?[\d.,]+(e[+-]?\d+)?$/;

/** What writes a field's values as cells: a number stays a number, and no text becomes a formula. */
function cellWriterOf(field: Field, numberLocale?: string): (value: unknown) => string {
  // Dates are ISO in any language, and an instant has its offset.
  const locale = isDate(field) ? undefined : numberLocale;
  const writesInstants = field.type !== 'date' && !field.format;
  const holdsDigits = isNumeric(field);
  const valueText = (value: unknown) =>
    value instanceof Date && writesInstants ? value.toJSON() : formatValue(field, value, locale);
  const listText = (list: unknown[]) => {
    const items = list.map(valueText);
    return items.some((item) => BREAKS_A_LIST.test(item)) ? JSON.stringify(items) : items.join('; ');
  };
  return (value) => {
    const text = field.list && Array.isArray(value) ? listText(value) : valueText(value);
    const isNumber = (typeof value !== 'string' || holdsDigits) && NUMBER.test(text);
    return isNumber ? text : defuse(text ?? '');
  };
}

/**
 * Writes rows as CSV that Excel opens correctly: with a byte-order mark and CRLF, and never a formula.
 * Headers are the properties' paths, so `readCsv` reads it back.
 * @example
 * const file = new Blob([writeCsv(customers, Customer)], { type: 'text/csv' });
 */
export function writeCsv<T extends object>(
  rows: Iterable<T>,
  Model?: ModelClass<T>,
  { decimalMark }: WriteCsvOptions = {},
): string {
  const all = [...rows];
  const model = Model ? describe(Model) : modelOfRows(all, Infinity);
  const locale = decimalMark === ',' ? 'de' : undefined;
  const columns = flatFields(model)
    .filter(({ field }) => field.type !== 'file')
    .map(({ path, field }) => ({ path, field, get: getterOf(path), write: cellWriterOf(field, locale) }));
  const header = columns.map(({ path, field }) => defuse(path.startsWith('["') ? field.name : path));
  const data = all.map((row) => columns.map(({ get, write }) => write(get(row))));
  // A cell with another separator in it is quoted too, for a spreadsheet that splits at that one.
  const quotes = (cell: string) => /[,;\t]/.test(cell) || (columns.length === 1 && !cell);
  return `\ufeff${Papa.unparse([header, ...data], { delimiter: locale ? ';' : ',', newline: '\r\n', quotes })}\r\n`;
}
