import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { countFilled, isEmpty, type RawRow } from './parse-rows.js';

/** What a row is held against. */
export interface Shape {
  /** The header's cells, up to its last name. */
  names: string[];
  /** The number of cells that rows usually have. Undefined in a sheet, whose cells cannot slip. */
  usualWidth?: number;
  /** Given where quotes may be strays, such as ditto marks, that join two lines. */
  delimiter?: string;
}

const TOTAL =
  /^\s*((grand |sub-? ?|sous-)?total(s|e|es|t| général| general)?|(gesamt|zwischen|end)?summe|(ins)?gesamt(ergebnis)?|(eind|sub)?totaal|summa?|razem|celkem|итого):?\s*$/i;
const WORD = /\p{L}{4}/u;

const ENGLISH = {
  quotes: 'Row {row} has a quote that is not closed, or not doubled.',
  joinedRows: 'Row {row} looks like several rows that a stray quote has joined.',
  cellCount: 'Row {row} has {0} cells, but the header has {1}.',
  unusualCount: 'Row {row} has {0} cells, but most rows have {1}.',
  totals: 'Row {row} looks like a row of totals. Remove it.',
  footer: 'Row {row} looks like a note below the totals. Remove it.',
  repeatedHeader: 'Row {row} is the same as the header. Remove it, or choose the header row (headerRow).',
  header: 'Row {row} is above the header, but may be part of the table. Choose the header row (headerRow).',
};
const CODES: Record<string, string> = { joinedRows: 'quotes', unusualCount: 'cellCount', footer: 'totals' };

/** An issue about a whole row. It has no path yet. */
export function rowIssue(name: keyof typeof ENGLISH, row: number, counts: number[] = []): Issue {
  return { path: '', code: CODES[name] ?? name, message: say(name, ENGLISH[name], { row, ...counts }) };
}

export function repeatsHeader(cells: string[], names: string[]): boolean {
  return cells[0] === names[0] && !!names[1] && names.every((name, at) => name === cells[at]);
}

/** A label such as "Total", and beside it nothing but numbers. */
export function isTotals(cells: string[]): boolean {
  const label = cells.findIndex(Boolean);
  if (label < 0 || cells[label]!.length > 30 || !TOTAL.test(cells[label]!)) return false;
  const rest = cells.slice(label + 1);
  return rest.some((cell) => /\d/.test(cell)) && !rest.some((cell) => WORD.test(cell));
}

/** What shows that a row's cells may not be in their columns. */
export function damageOf(
  row: RawRow,
  number: number,
  { names, usualWidth, delimiter }: Shape,
): Issue | undefined {
  const { cells, lines } = row;
  if (row.isMisquoted) return rowIssue('quotes', number);
  if (cells.length > names.length && !isEmpty(cells.slice(names.length)))
    return rowIssue('cellCount', number, [cells.length, names.length]);
  if (usualWidth === undefined) return undefined;
  if (cells.length !== usualWidth)
    return rowIssue(usualWidth === names.length ? 'cellCount' : 'unusualCount', number, [
      cells.length,
      usualWidth,
    ]);
  if (!lines || !delimiter || usualWidth < 2) return undefined;
  const isRow = (line: string) => line.split(delimiter).length === usualWidth;
  return lines.split(/\r\n?|\n/).every(isRow) ? rowIssue('joinedRows', number) : undefined;
}

/** Whether a row above the header might be data, or the true header, and no title. */
export function mayBelongToTable({ cells }: RawRow, names: string[]): boolean {
  return countFilled(cells) > Math.max(names.length / 2, 1) && cells.length >= names.length - 1;
}
