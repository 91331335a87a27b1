import { isEmpty, parseRows } from './parse-rows.js';

/** Scores a row as the header, by how many of its cells are names that are looked for. */
export type Recognise = (cells: string[]) => number;

/** How a file is laid out. */
export interface Layout {
  delimiter: string;
  /** The header's index among the rows. */
  header: number;
  /** Whether a space follows each delimiter. */
  isSpaced: boolean;
}

const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 60;
const MOST_ROWS_TO_HEADER = 20;

const countFilled = (cells: string[]) => cells.filter((cell) => cell.trim()).length;

/** A title fills a cell or two, where the header fills about as many as the data, or all but its first. */
function firstFullRow(rows: string[][]): number {
  const counts = rows.map(countFilled);
  const sorted = counts.filter(Boolean).sort((a, b) => a - b);
  const median = sorted[Math.floor(sorted.length / 2)] ?? 0;
  return counts.findIndex(
    (count, at) => count > median / 2 || (count > 0 && !rows[at]![0] && count === median - 1),
  );
}

/** How a sample reads with one delimiter: which row is the header, and how well the rest agree with it. */
function layoutWith(sample: string, delimiter: string, recognise?: Recognise): Layout & { score: number } {
  const rows = parseRows(sample, { delimiter, mostRows: SAMPLE_ROWS }).data;
  const known = rows.slice(0, MOST_ROWS_TO_HEADER).map((cells) => recognise?.(cells) ?? 0);
  const mostKnown = Math.max(0, ...known);
  const firstFull = firstFullRow(rows);
  // One known name further down may well be a value.
  const isRecognised = mostKnown > 1 || (mostKnown === 1 && known.indexOf(1) < firstFull);
  const header = Math.max(isRecognised ? known.indexOf(mostKnown) : firstFull, 0);
  const width = rows[header]?.length ?? 0;
  const data = rows.slice(header).filter((cells) => !isEmpty(cells));
  const agreeing = data.filter((cells) => cells.length === width).length;
  // Rows are passed over only for a table that is plainly one; else this is one column with the odd separator.
  const isTable = width > 1 && (header === 0 || mostKnown > 1 || agreeing > data.length * 0.7);
  const isSpaced = width > 1 && rows[header]!.slice(1).every((cell) => cell.startsWith(' '));
  // Known names count first, then the rows that agree, then the width.
  const score = (known[header] ?? 0) * 1e6 + (isTable ? agreeing * 1e3 + Math.min(width, 999) : 0);
  return { delimiter, header, isSpaced, score };
}

/** Finds the header in the start of a file, and the delimiter unless it is given. */
export function layoutOf(sample: string, delimiter?: string, recognise?: Recognise): Layout {
  const layouts = (delimiter ? [delimiter] : DELIMITERS).map((each) => layoutWith(sample, each, recognise));
  return layouts.reduce((best, layout) => (layout.score > best.score ? layout : best));
}
