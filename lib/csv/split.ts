import Papa from 'papaparse';
import { isUnsafe } from '../model/paths.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';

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

/** Scores a row as the header, by how many of its cells are names that are looked for. */
export type Recognise = (cells: string[]) => number;

const DELIMITERS = ['\t', ';', '|', ','];
const TOTAL = /^\s*((grand )?totals?|summe|gesamt|totale?|totaal):?\s*$/i;
const SAMPLE_ROWS = 60;
const PART = 1 << 18;

const filled = (cells: string[]) => cells.filter((cell) => cell.trim()).length;
const isEmpty = (cells: string[]) => !cells.some((cell) => cell.trim());

function parsePart(text: string, delimiter: string, isLast: boolean, preview = 0) {
  const parser = new Papa.Parser({ delimiter, newline: '\n', preview });
  return (
    parser.parse as (input: string, base: number, ignoreLastRow: boolean) => Papa.ParseResult<string[]>
  )(text, 0, !isLast);
}

/** How a sample reads with one delimiter: which row is the header, and how well the rest agree with it. */
function layoutWith(sample: string, delimiter: string, recognise?: Recognise) {
  const rows = parsePart(sample, delimiter, true, SAMPLE_ROWS).data;
  const known = rows.slice(0, 20).map((cells) => recognise?.(cells) ?? 0);
  const mostKnown = Math.max(0, ...known);
  const widths = rows
    .map(filled)
    .filter(Boolean)
    .sort((a, b) => a - b);
  const usual = widths[widths.length >> 1] ?? 0;
  // A title fills a cell or two, where the header fills about as many as the data, or all but its first.
  const likely = rows.findIndex(
    (cells) => filled(cells) > usual / 2 || (filled(cells) > 0 && !cells[0] && filled(cells) === usual - 1),
  );
  // One known name further down may well be a value.
  const header = Math.max(
    mostKnown > 1 || (mostKnown && known.indexOf(1) < likely) ? known.indexOf(mostKnown) : likely,
    0,
  );
  const [width, data] = [rows[header]?.length ?? 0, rows.slice(header).filter((cells) => !isEmpty(cells))];
  const agreeing = data.filter((cells) => cells.length === width).length;
  // Rows are passed over only for a table that is plainly one; else this is one column with the odd separator.
  const isTable = width > 1 && (header === 0 || mostKnown > 1 || agreeing > data.length * 0.7);
  const isSpaced = width > 1 && rows[header]!.slice(1).every((cell) => cell.startsWith(' '));
  return {
    delimiter,
    header,
    isSpaced,
    score: (known[header] ?? 0) * 1e6 + (isTable ? agreeing * 1e3 + Math.min(width, 999) : 0),
  };
}

function distinctNames(header: string[]): string[] {
  const names: string[] = [];
  header.forEach((cell, at) => {
    const name = cell.trim() || `Column ${at + 1}`;
    let free = name;
    for (let count = 2; names.includes(free) || isUnsafe(free); count++) free = `${name} (${count})`;
    names.push(free);
  });
  return names;
}

/** Splits text into its header and rows. It passes over a `sep=` line, a title, empty rows and repeated headers. */
export async function split(
  whole: string,
  given: string | undefined,
  recognise: Recognise | undefined,
  pause: (done: number) => Promise<void>,
): Promise<CsvTable> {
  const [line = '', declared] = /^\ufeff?(?:"?sep=(.)"?[,;\t]*(?:\r\n?|\n))?/i.exec(whole) ?? [];
  let text = whole.slice(line.length);
  if (text.includes('\r')) text = text.replaceAll('\r\n', '\n').replaceAll('\r', '\n');
  const candidates = (given ?? declared) ? [given ?? declared!] : DELIMITERS;
  const layouts = candidates.map((delimiter) => layoutWith(text.slice(0, PART), delimiter, recognise));
  const { delimiter, header, isSpaced } = layouts.reduce((best, layout) =>
    layout.score > best.score ? layout : best,
  );

  const table: CsvTable = { columns: [], cells: [], rowNumbers: [], delimiter, issues: [] };
  const complain = (code: string, english: string, row: number, gaps: object = {}) =>
    table.issues.push({
      path: `[${table.cells.length}]`,
      code,
      message: say(code, english, { row, ...gaps }),
    });
  let names: string[] = [];
  let number = 0;
  for (let at = 0, size = PART; at < text.length;) {
    const isLast = at + size >= text.length;
    const { data, errors, meta } = parsePart(text.slice(at, at + size), delimiter, isLast);
    const misquoted = new Set(errors.map(({ row }) => row));
    for (let index = 0; index < data.length; index++) {
      const cells = isSpaced
        ? data[index]!.map((cell, place) => (place && cell[0] === ' ' ? cell.slice(1) : cell))
        : data[index]!;
      if (number++ === header) names = cells.slice(0, cells.findLastIndex((cell) => cell.trim()) + 1);
      if (
        number <= header + 1 ||
        isEmpty(cells) ||
        (cells[0] === names[0] && names[1] && names.every((name, place) => name === cells[place]))
      )
        continue;
      if (misquoted.has(index))
        complain('quotes', 'Row {row} has a quote that is not closed, or not doubled.', number);
      else if (
        cells.length > names.length
          ? !isEmpty(cells.slice(names.length))
          : cells.length === 1 && names.length > 2
      ) {
        complain('cellCount', 'Row {row} has {0} cells, but the header has {1}.', number, [
          cells.length,
          names.length,
        ]);
      }
      table.cells.push(cells);
      table.rowNumbers.push(number);
    }
    // A row that is longer than a part needs a larger one.
    size = data.length ? PART : size * 4;
    at = isLast ? text.length : at + meta.cursor;
    await pause(at / text.length);
  }
  if (TOTAL.test(table.cells.at(-1)?.find((cell) => cell) ?? '') && table.cells.length > 1) {
    const message = say('totals', 'Row {row} looks like a row of totals. Remove it.', {
      row: table.rowNumbers.at(-1),
    });
    table.issues.push({ path: `[${table.cells.length - 1}]`, code: 'totals', message });
  }
  table.columns = distinctNames(names);
  return table;
}
