import { describe } from '../model/declare/describe.js';
import type { Field, ModelClass } from '../model/field.js';
import { getterOf } from '../model/paths.js';
import { flatFields, modelOfRows } from '../model/declare/shape.js';
import { formatValue, isDate, isNumeric } from '../model/values/value-types.js';
import { defuse } from './formulas.js';
import { isEmpty } from './parse-rows.js';
import { isTotals, repeatsHeader } from './row-checks.js';

/** What `writeCsv` takes. */
export interface WriteCsvOptions {
  /** With `,` the delimiter is `;`, as Excel expects it in most of Europe. Default `.`. */
  decimalMark?: '.' | ',';
}

/** An item that would not come back whole from a list parted by semicolons. */
const BREAKS_A_LIST = /[;\r\n]|^\s|\s$|^$|^\["/;
/** A cell with another separator in it is quoted too, for a spreadsheet that splits at that one. */
const NEEDS_QUOTES = /[,;|\t\r\n"\ufeff]|^ | $/;
const NUMBER = /^-?[\d.,]+(e[+-]?\d+)?$/;

/** What writes a field's values as cells: a number stays a number, and no text becomes a formula. */
export function cellWriterOf(field: Field, numberLocale?: string): (value: unknown) => string {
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

/** The columns that rows are written in. */
export function columnsOf<T extends object>(rows: T[], Model?: ModelClass<T>) {
  return flatFields(Model ? describe(Model) : modelOfRows(rows, Infinity))
    .filter(({ field }) => field.type !== 'file')
    .map(({ path, field }) => ({
      name: path.startsWith('["') ? field.name : path,
      field,
      get: getterOf(path),
    }));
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
  const locale = decimalMark === ',' ? 'de' : undefined;
  const columns = columnsOf(all, Model).map((column) => ({
    ...column,
    write: cellWriterOf(column.field, locale),
  }));
  // With one column, only a separator at the end can show that a comma is the decimal mark.
  const end = locale && columns.length === 1 && isNumeric(columns[0]!.field) ? ';\r\n' : '\r\n';
  const lineOf = (cells: string[], quotesFirst: boolean) =>
    cells
      .map((cell, at) =>
        NEEDS_QUOTES.test(cell) || (quotesFirst && !at) ? `"${cell.replaceAll('"', '""')}"` : cell,
      )
      .join(locale ? ';' : ',') + end;
  const header = columns.map(({ name }) => defuse(name));
  const lines = all.map((row) => {
    const cells = columns.map(({ get, write }) => write(get(row)));
    // Quotes tell `readCsv` that a row is a record, though it looks like none.
    return lineOf(cells, isEmpty(cells) || isTotals(cells) || repeatsHeader(cells, header));
  });
  return `\ufeff${lineOf(header, false)}${lines.join('')}`;
}
