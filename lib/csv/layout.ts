import { findHeader, type HeaderSearch } from './header.js';
import type { Pause } from './pace.js';
import { isEmpty, parseRows } from './parse-rows.js';

/** How a file parts its cells. */
export interface Layout {
  delimiter: string;
  /** Whether a space follows each delimiter. */
  isSpaced: boolean;
}

const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 60;

/** How a sample reads with one delimiter: how well the rows agree with the header. */
function layoutWith(sample: string, delimiter: string, search: HeaderSearch): Layout & { score: number } {
  const { rows } = parseRows(sample, { delimiter, mostRows: SAMPLE_ROWS + (search.headerRow ?? 0) });
  const { index, known } = findHeader(rows, search);
  const start = Math.max(index, 0);
  const header = rows[start]?.cells ?? [];
  const width = header.length;
  const data = rows.slice(start).filter(({ cells }) => !isEmpty(cells));
  const agreeing = data.filter((row) => row.cells.length === width && !row.isMisquoted).length;
  // The header's own text is needed, since spaces within quotes belong to the names.
  const spaced =
    parseRows(sample, { delimiter, isSpaced: true, mostRows: start + 1 }).rows[start]?.cells ?? [];
  const isSpaced =
    width > 1 &&
    (header.slice(1).every((cell, at) => cell !== spaced[at + 1]) ||
      sample
        .slice(0, 500)
        .split(/[\r\n]/)[0]!
        .includes(`"${delimiter} "`));
  // "Smith, Ann" right below "name" is one column, and no table below a title.
  const isListOfNames =
    delimiter === ',' && isSpaced && !known && start === 1 && rows[0]!.cells.length === 1 && width === 2;
  // Rows are passed over only for a table that is plainly one; else this is one column with the odd separator.
  const isTable = width > 1 && !isListOfNames && (start === 0 || known > 1 || agreeing > data.length * 0.7);
  const isFlawless = start === 0 && agreeing === data.length;
  // Known names count first, then a table that needs no excuse, then the rows that agree, then the width.
  const fit = (isFlawless ? 1e5 : 0) + Math.min(agreeing, 99) * 1e3 + Math.min(width, 999);
  return { delimiter, isSpaced, score: known * 1e6 + (isTable ? fit : 0) };
}

/** Finds the delimiter in the start of a file, unless it is given. */
export async function layoutOf(
  sample: string,
  delimiter: string | undefined,
  search: HeaderSearch,
  pause: Pause,
): Promise<Layout> {
  const layouts = [];
  for (const each of delimiter ? [delimiter] : DELIMITERS) {
    layouts.push(layoutWith(sample, each, search));
    await pause(0);
  }
  return layouts.reduce((best, layout) => (layout.score > best.score ? layout : best));
}
