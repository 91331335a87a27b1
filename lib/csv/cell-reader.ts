import type { Field } from '../model/field.js';
import { parseInBulk } from '../model/values/bulk-parse.js';
import {
  isDate,
  isNumeric,
  isText,
  parseList,
  parseValue,
  valueTypeOf,
} from '../model/values/value-types.js';
import { say } from '../validation/messages.js';
import { restoreText } from './formulas.js';
import {
  LONGEST_VALUE,
  respellBoolean,
  respellDate,
  respellNumber,
  withoutExponent,
  withoutMidnight,
} from './spellings.js';

/** Turns a cell into a value. Throws where it does not convert. */
export type CellReader = (cell: string) => unknown;

/** A cell that a spreadsheet has changed, so that only a person can say what it was. */
export class SpreadsheetFault extends Error {
  constructor(readonly code: keyof typeof CAUSES) {
    super(code);
  }

  messageFor(label: string): string {
    return say(this.code, CAUSES[this.code], { label });
  }
}

const CAUSES = {
  roundedNumber:
    '{label} has lost digits to scientific notation. Format the column as text or as a plain number, and save it again.',
  percentage:
    '{label} is a percentage, which could mean the number or a hundredth of it. Format the column as a plain number.',
  serialDate:
    "{label} is a spreadsheet's serial number for a date. Format the column as dates, and save it again.",
  formulaError: "{label} holds a formula's error, or was too narrow to show. Mend it in the spreadsheet.",
};

/** How `writeCsv` writes a list whose items have a separator in them. */
const JSON_LIST = /^\[".*"\]$/s;
/** How database dumps write null. */
const NULL = /^(null|\\N|)$/i;
const SERIAL_DATE = /^\d{5}([.,]\d+)?$/;
const FORMULA_ERROR = /^#(#+|[A-Z/0]+[!?]|N\/?[AV])$/;
/** Spreadsheets shorten numbers from twelve digits on. */
const SHORTENED_DIGITS = 12;

function respell(field: Field, text: string): string {
  if (isNumeric(field)) return respellNumber(text);
  if (field.type === 'boolean') return respellBoolean(text);
  if (field.type === 'date') return withoutMidnight(respellDate(text));
  return isDate(field) ? respellDate(text) : text;
}

/** Reads a cell that did not convert as it is. */
function readRespelt(field: Field, cell: string, locale: string | undefined, error: unknown): unknown {
  if (NULL.test(cell.trim())) return null;
  const plain = restoreText(cell).replace(/^'/, '');
  const text = cell.length > LONGEST_VALUE ? plain : respell(field, plain);
  if (FORMULA_ERROR.test(text)) throw new SpreadsheetFault('formulaError');
  if (isDate(field) && SERIAL_DATE.test(text)) throw new SpreadsheetFault('serialDate');
  if (isNumeric(field) && !field.parse) {
    if (/\d ?%$/.test(text)) throw new SpreadsheetFault('percentage');
    const { digits, zeros } = withoutExponent(text) ?? {};
    const isExact = valueTypeOf(field).isWhole || field.type === 'decimal';
    if (digits && isExact && zeros && digits.length >= SHORTENED_DIGITS)
      throw new SpreadsheetFault('roundedNumber');
    if (digits && isExact) return parseValue(field, digits);
  }
  if (text === cell || !text) throw error;
  return parseValue(field, text, locale);
}

/** Most cells are plain, so a cell is respelt only when it does not convert as it is. */
export function cellReaderOf(field: Field, locale?: string): CellReader {
  // A cell that is not blank goes straight to its value type, which is where parseValue would send it.
  const isDirect = !field.parse && !field.values;
  if (field.list) {
    const readItem = (item: string) => (isDirect && isText(field) ? item : parseValue(field, item, locale));
    return (cell) =>
      JSON_LIST.test(cell)
        ? (JSON.parse(cell) as string[]).map(readItem)
        : parseList(field, restoreText(cell), ';\n', locale);
  }
  if (isText(field))
    return (cell) => (cell && isDirect ? restoreText(cell) : parseValue(field, restoreText(cell)));
  return (cell) => {
    try {
      return cell && isDirect
        ? parseInBulk(field, cell, locale)
        : parseValue(field, restoreText(cell), locale);
    } catch (error) {
      return readRespelt(field, cell, locale, error);
    }
  };
}
