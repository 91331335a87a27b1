import { isUnsafe } from '../model/paths.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { layoutOf, type Recognise } from './layout.js';
import type { Pause } from './pace.js';
import { isEmpty, parseRows } from './parse-rows.js';

/** A file as text cells. */
export interface CsvTable {
  /** The header's names, made distinct. */
  columns: string[];
  cells: string[][];
  /** For each row, its number as a spreadsheet shows it. */
  rowNumbers: number[];
  delimiter: string;
  issues: Issue[];
}

const PART = 1 << 18;
/** A byte-order mark, and the line by which Excel lets a file name its delimiter: `sep=;`. */
const PREAMBLE = /^\ufeff?(?:"?sep=(.)"?[,;\t]*(?:\r\n?|\n))?/i;
const TOTAL = /^\s*((grand )?totals?|summe|gesamt|totale?|totaal):?\s*$/i;

function distinctNames(header: string[]): string[] {
  const names = new Set<string>();
  const lastCounts = new Map<string, number>();
  header.forEach((cell, at) => {
    const name = cell.trim() || `Column ${at + 1}`;
    let count = lastCounts.get(name) ?? 1;
    let free = name;
    while (names.has(free) || isUnsafe(free)) {
      count++;
      free = `${name} (${count})`;
    }
    lastCounts.set(name, count);
    names.add(free);
  });
  return [...names];
}

function withoutLeadingSpaces(cells: string[]): string[] {
  return cells.map((cell, at) => (at > 0 && cell[0] === ' ' ? cell.slice(1) : cell));
}

function repeatsHeader(cells: string[], header: string[]): boolean {
  return cells[0] === header[0] && !!header[1] && header.every((name, at) => name === cells[at]);
}

/** Spreadsheets add and drop empty cells at the end of a row, so only these two cases are wrong. */
function hasWrongWidth(cells: string[], header: string[]): boolean {
  if (cells.length > header.length) return !isEmpty(cells.slice(header.length));
  return cells.length === 1 && header.length > 2;
}

/** Adds an issue about the row that was added last. */
function complain(table: CsvTable, code: string, english: string, gaps: object = {}): void {
  const message = say(code, english, { row: table.rowNumbers.at(-1), ...gaps });
  table.issues.push({ path: `[${table.cells.length - 1}]`, code, message });
}

/** Splits text into its header and rows. It passes over a `sep=` line, a title, empty rows and repeated headers. */
export async function split(
  whole: string,
  givenDelimiter: string | undefined,
  recognise: Recognise | undefined,
  pause: Pause,
): Promise<CsvTable> {
  const [preamble = '', declaredDelimiter] = PREAMBLE.exec(whole) ?? [];
  let text = whole.slice(preamble.length);
  if (text.includes('\r')) text = text.replaceAll('\r\n', '\n').replaceAll('\r', '\n');
  const layout = layoutOf(text.slice(0, PART), givenDelimiter ?? declaredDelimiter, recognise);
  const { delimiter } = layout;
  const headerNumber = layout.header + 1;

  const table: CsvTable = { columns: [], cells: [], rowNumbers: [], delimiter, issues: [] };
  let header: string[] = [];
  let rowNumber = 0;
  let start = 0;
  let size = PART;
  while (start < text.length) {
    const hasMore = start + size < text.length;
    const { data, errors, meta } = parseRows(text.slice(start, start + size), { delimiter, hasMore });
    const misquoted = new Set(errors.map(({ row }) => row));
    for (let index = 0; index < data.length; index++) {
      const cells = layout.isSpaced ? withoutLeadingSpaces(data[index]!) : data[index]!;
      rowNumber++;
      if (rowNumber === headerNumber) header = cells.slice(0, cells.findLastIndex((cell) => cell.trim()) + 1);
      if (rowNumber <= headerNumber || isEmpty(cells) || repeatsHeader(cells, header)) continue;
      table.cells.push(cells);
      table.rowNumbers.push(rowNumber);
      if (misquoted.has(index)) {
        complain(table, 'quotes', 'Row {row} has a quote that is not closed, or not doubled.');
      } else if (hasWrongWidth(cells, header)) {
        complain(table, 'cellCount', 'Row {row} has {0} cells, but the header has {1}.', [
          cells.length,
          header.length,
        ]);
      }
    }
    // A row that is longer than a part needs a larger one.
    size = data.length ? PART : size * 4;
    start = hasMore ? start + meta.cursor : text.length;
    await pause(start / text.length);
  }
  if (table.cells.length > 1 && TOTAL.test(table.cells.at(-1)!.find(Boolean) ?? '')) {
    complain(table, 'totals', 'Row {row} looks like a row of totals. Remove it.');
  }
  table.columns = distinctNames(header);
  return table;
}
