import { isUnsafe } from '../model/paths.js';
import { restoreText } from './formulas.js';
import { countFilled, isEmpty, type RawRow } from './parse-rows.js';

/** How the header is found. */
export interface HeaderSearch {
  /** Scores a row as the header, by how many of its cells are names that are looked for. */
  recognise(cells: string[]): number;
  /** The header's row number, where the caller knows it. 0 means that there is none. */
  headerRow?: number;
}

/** Where a table starts. */
export interface Header {
  /** Among the rows; -1 where there is none. */
  index: number;
  /** How many of its cells are names that are looked for. */
  known: number;
  /** The number of cells that rows usually have. */
  usualWidth: number;
}

const MOST_ROWS_TO_HEADER = 20;

/** A title fills a cell or two, where the header fills about as many as the fullest row, or all but its first. */
function firstFullRow(rows: RawRow[]): number {
  const counts = rows.map(({ cells }) => countFilled(cells));
  const usual = commonest(rows.filter((_, at) => counts[at]).map(({ cells }) => cells.length));
  const fullest = Math.min(Math.max(0, ...counts), usual);
  return counts.findIndex(
    (count, at) => count > fullest / 2 || (count > 0 && !rows[at]!.cells[0] && count === fullest - 1),
  );
}

/** Of those that tie, the one that comes first. */
function commonest(widths: number[]): number {
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

function headerIndex(rows: RawRow[], { recognise }: HeaderSearch): number {
  const known = rows.slice(0, MOST_ROWS_TO_HEADER).map(({ cells }) => recognise(cells));
  const mostKnown = Math.max(0, ...known);
  const firstFull = firstFullRow(rows);
  // One known name further down may well be a value.
  if (mostKnown > 1 || (mostKnown === 1 && known.indexOf(1) <= firstFull)) return known.indexOf(mostKnown);
  // A line of one cell, set off by an empty one, is a title however few of the rows below are split.
  const isTitle = firstFull === 0 && rows[0]!.cells.length === 1 && isEmpty(rows[1]?.cells ?? ['-']);
  const wider = isTitle ? rows.findIndex(({ cells }) => countFilled(cells) > 1) : -1;
  return wider === 2 ? wider : Math.max(firstFull, 0);
}

/** Finds the header among a file's first rows. */
export function findHeader(rows: RawRow[], search: HeaderSearch): Header {
  const index = search.headerRow === undefined ? headerIndex(rows, search) : search.headerRow - 1;
  const cells = rows[index]?.cells ?? [];
  const widths = rows
    .slice(Math.max(index, 0))
    .flatMap((row) => (isEmpty(row.cells) ? [] : row.cells.length));
  const usual = commonest(widths);
  // Short rows are only in order where all are, under a header that has no gap: else some cell may have slipped.
  const names = namesOf(cells);
  const areAllShort =
    widths.slice(1).every((width) => width < names.length) && countFilled(names) === names.length;
  const usualWidth = usual < names.length && !areAllShort ? cells.length : usual;
  return { index, known: search.recognise(cells), usualWidth };
}

/** A header's cells up to its last name. */
export function namesOf(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell.trim()) + 1);
}

/** A name for each column, none of them blank or the same as another. */
export function distinctNames(header: string[]): string[] {
  const names = new Set<string>();
  const lastCounts = new Map<string, number>();
  header.forEach((cell, at) => {
    const name = restoreText(cell).trim() || `Column ${at + 1}`;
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
