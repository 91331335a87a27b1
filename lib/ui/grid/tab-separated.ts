import { defuse, restoreText } from '../../csv/formulas.js';

// This is not CSV: a spreadsheet quotes only the cells that have a tab or a line end, and any other quote is text.
// A cell that starts with a quote is written in quotes as well, or it could be taken for the start of such a cell.

/** A quoted cell or a plain one, and the tab or line end after it. */
const CELL = /(?:"((?:""|(?:[^"\t\r\n]|"")*[\t\r\n])(?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n)/gy;
const NEEDS_QUOTES = /^"|[\t\r\n]/;

/** A cell's text. That of a number is safe as it is; any other could be run as a formula. */
export interface CellText {
  text: string;
  isNumber?: boolean;
}

function cellText({ text, isNumber }: CellText): string {
  const safe = isNumber ? text : defuse(text);
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function writeCells(rows: CellText[][]): string {
  const lines = rows.map((cells) => cells.map(cellText).join('\t'));
  // An empty last line would be taken for the end of the one before.
  return lines.join('\r\n') + (lines.length > 1 && !lines.at(-1) ? '\r\n' : '');
}

export function readCells(text: string): string[][] {
  const rows: string[][] = [[]];
  for (const [, inQuotes, plain, end] of (/[\r\n]$/.test(text) ? text : `${text}\n`).matchAll(CELL)) {
    rows.at(-1)!.push(restoreText(plain ?? inQuotes!.replaceAll('""', '"')));
    if (end !== '\t') rows.push([]);
  }
  return rows.slice(0, -1);
}
