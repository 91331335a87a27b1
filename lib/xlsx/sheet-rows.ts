import { CsvError } from '../csv/csv-error.js';
import { defuse } from '../csv/formulas.js';
import type { RawRow } from '../csv/parse-rows.js';
import { ROWS_AT_ONCE, type RowSource } from '../csv/table.js';
import { say } from '../validation/messages.js';

/** A number as the file spells it. */
export interface Digits {
  digits: string;
}

export interface Sheet {
  sheet: string;
  data: (string | boolean | Date | Digits | null)[][];
}

/** A spreadsheet keeps 15 digits. Any more in a fraction are the noise of binary arithmetic. */
function numberText({ digits }: Digits): string {
  if (/^-?\d+$/.test(digits) && !/^-?\d{15}0+$/.test(digits)) return digits;
  const number = +(+digits).toPrecision(15);
  // The exponent shows that digits may have been lost, which a column of exact numbers then refuses.
  return Math.abs(number) >= 1e15 ? number.toExponential() : `${number}`;
}

/** A sheet's dates have no zone. The library gives their clock as UTC, up to a millisecond early. */
function dateText(date: Date): string {
  const clock = new Date(date.getUTCMilliseconds() === 999 ? +date + 1 : +date);
  const [day = '', time = ''] = (clock.toJSON() ?? '#NUM!').replace(/(\.000)?Z$/, '').split('T');
  if (day === '1899-12-30') return time;
  return !time || time === '00:00:00' ? day : `${day} ${time}`;
}

function rowOf(values: Sheet['data'][number]): RawRow {
  const numbers = new Set<number>();
  const cells = values.map((value, column) => {
    // Cells are read as those of a CSV file are, which takes the apostrophe off again.
    if (typeof value === 'string') return defuse(value);
    if (value instanceof Date) return dateText(value);
    if (value === null || typeof value === 'boolean') return `${value ?? ''}`;
    numbers.add(column);
    return numberText(value);
  });
  return { cells, numbers };
}

/** The rows of the sheet with that name, or of the first that has any. */
export function rowsOfSheet(all: Sheet[], name: string | undefined): RowSource {
  const sheets = all.map(({ sheet }) => sheet);
  const chosen = name ? all[sheets.indexOf(name)] : (all.find(({ data }) => data.length) ?? all[0]);
  if (!chosen)
    throw new CsvError(
      'workbook',
      say('workbookSheet', 'The workbook has no sheet "{0}". It has: {1}.', [name, sheets.join(', ')]),
    );
  const { sheet, data } = chosen;
  return {
    delimiter: '',
    encoding: 'utf-8',
    sheets,
    sheet,
    *parts() {
      for (let at = 0; at < data.length; at += ROWS_AT_ONCE)
        yield { rows: data.slice(at, at + ROWS_AT_ONCE).map(rowOf), done: at / data.length };
    },
  };
}
