import type { Field } from '../model/field.js';
import { parseInBulk } from '../model/values/bulk-parse.js';
import { isDate, isNumeric, isText, parseList, parseValue } from '../model/values/value-types.js';
import { restoreText } from './formulas.js';
import { respellDate, respellNumber, withoutMidnight } from './spellings.js';

/** Turns a cell into a value. Throws where it does not convert. */
export type CellReader = (cell: string) => unknown;

/** How `writeCsv` writes a list whose items have a separator in them. */
const JSON_LIST = /^\[".*"\]$/s;
/** How database dumps write null. */
const NULL = /^(null|\\N|)$/i;

function respell(field: Field, cell: string): string {
  const text = restoreText(cell).replace(/^'/, '');
  if (isNumeric(field)) return respellNumber(text);
  if (field.type === 'date') return withoutMidnight(respellDate(text));
  return isDate(field) ? respellDate(text) : text;
}

/** Most cells are plain, so a cell is respelt only when it does not convert as it is. */
export function cellReaderOf(field: Field, locale?: string): CellReader {
  if (field.list) {
    return (cell) =>
      JSON_LIST.test(cell)
        ? (JSON.parse(cell) as string[]).map((item) => parseValue(field, item, locale))
        : parseList(field, restoreText(cell), ';\n', locale);
  }
  // A cell that is not blank goes straight to its value type, which is where parseValue would send it.
  const isDirect = !field.parse && !field.values;
  if (isText(field))
    return (cell) => (cell && isDirect ? restoreText(cell) : parseValue(field, restoreText(cell)));
  return (cell) => {
    try {
      return cell && isDirect ? parseInBulk(field, cell, locale) : parseValue(field, cell, locale);
    } catch (error) {
      if (NULL.test(cell.trim())) return null;
      const text = respell(field, cell);
      if (text === cell || !text) throw error;
      return parseValue(field, text, locale);
    }
  };
}
