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

/** Dates are ISO in any language, and an instant has its offset. */
function valueText(field: Field, value: unknown, locale?: string): string {
  if (value instanceof Date && field.type !== 'date' && !field.format) return value.toJSON() ?? '';
  return formatValue(field, value, isDate(field) ? undefined : locale);
}

function listText(field: Field, list: unknown[], locale?: string): string {
  const items = list.map((item) => valueText(field, item, locale));
  return items.some((item) => BREAKS_A_LIST.test(item)) ? JSON.stringify(items) : items.join('; ');
}

/** A value as a spreadsheet's cell: a number stays a number, and no text becomes a formula. */
function cellText(field: Field, value: unknown, locale?: string): string {
  const text =
    field.list && Array.isArray(value) ? listText(field, value, locale) : valueText(field, value, locale);
  const isNumber = (typeof value !== 'string' || isNumeric(field)) && NUMBER.test(text);
  return isNumber ? text : defuse(text ?? '');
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
  const columns = flatFields(model)
    .filter(({ field }) => field.type !== 'file')
    .map(({ path, field }) => ({ path, field, get: getterOf(path) }));
  const locale = decimalMark === ',' ? 'de' : undefined;
  const header = columns.map(({ path, field }) => defuse(path.startsWith('["') ? field.name : path));
  const data = all.map((row) => columns.map(({ field, get }) => cellText(field, get(row), locale)));
  // A cell with another separator in it is quoted too, for a spreadsheet that splits at that one.
  const quotes = (cell: string) => /[,;\t]/.test(cell) || (columns.length === 1 && !cell);
  return `\ufeff${Papa.unparse([header, ...data], { delimiter: locale ? ';' : ',', newline: '\r\n', quotes })}\r\n`;
}
