// papaparse would do for sound files. This parser also ends a bad quote's damage at its own line, takes spaces
// around quotes, and takes mixed line ends while it keeps those within a cell.

/** One row of a file or of a sheet, before anything is known of its meaning. */
export interface RawRow {
  cells: string[];
  startsQuoted?: boolean;
  /** A quote is not closed, or not doubled. */
  isMisquoted?: boolean;
  /** The row's text, where a quoted cell takes it over several lines. */
  lines?: string;
  /** The columns in which a workbook holds a number, which has a decimal point in any language. */
  numbers?: Set<number>;
}

export interface ParseOptions {
  delimiter: string;
  /** Whether a space follows each delimiter. */
  isSpaced?: boolean;
  /** More text follows, so the last row may be cut short, and is left for the next part. */
  hasMore?: boolean;
  mostRows: number;
}

const [LF, CR, SPACE, QUOTE] = [10, 13, 32, 34];

/** The quote that closes the one at `opening`, or -1. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

/** Finds a sign's next place, or the text's end. It remembers the answer, so that no stretch is searched twice. */
function finderOf(text: string, sign: string): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = text.indexOf(sign, from);
    if (found < 0) found = text.length;
    return found;
  };
}

/** Parses rows from the start of some text. `cursor` is where the next row starts. */
export function parseRows(text: string, options: ParseOptions): { rows: RawRow[]; cursor: number } {
  const { delimiter, isSpaced, hasMore, mostRows } = options;
  const lead = delimiter.charCodeAt(0);
  const endsCell = (at: number) => {
    const code = text.charCodeAt(at);
    return (
      code === LF || code === CR || at >= text.length || (code === lead && text.startsWith(delimiter, at))
    );
  };
  const afterSpaces = (from: number) => {
    let at = from;
    while (text.charCodeAt(at) === SPACE && !endsCell(at)) at++;
    return at;
  };
  const nextDelimiter = finderOf(text, delimiter);
  const nextLf = finderOf(text, '\n');
  const nextCr = finderOf(text, '\r');
  const rows: RawRow[] = [];
  let cursor = 0;
  while (cursor < text.length && rows.length < mostRows) {
    const row: RawRow = { cells: [] };
    let at = cursor;
    let spansLines = false;
    let lineEnd = Math.min(nextLf(at), nextCr(at));
    for (;;) {
      const opening = text.charCodeAt(at) === SPACE ? afterSpaces(at) : at;
      let cell: string | undefined;
      if (text.charCodeAt(opening) === QUOTE) {
        const closing = closingQuote(text, opening);
        if (closing < 0 && hasMore) return { rows, cursor };
        const end = afterSpaces(closing + 1);
        if (closing >= 0 && endsCell(end)) {
          cell = text.slice(opening + 1, closing);
          if (cell.includes('"')) cell = cell.replaceAll('""', '"');
          if (end > lineEnd) {
            spansLines = true;
            lineEnd = Math.min(nextLf(end), nextCr(end));
          }
          if (at === cursor) row.startsQuoted = true;
          at = end;
        } else row.isMisquoted = true;
      }
      if (cell === undefined) {
        const start = isSpaced && at > cursor && opening > at ? at + 1 : at;
        at = Math.min(nextDelimiter(at), lineEnd);
        cell = text.slice(start, at);
      }
      row.cells.push(cell);
      if (at === lineEnd) break;
      at += delimiter.length;
    }
    // The last character may be the first half of a CRLF.
    if (hasMore && at >= text.length - 1) break;
    if (spansLines) row.lines = text.slice(cursor, at);
    rows.push(row);
    cursor = at + (text.startsWith('\r\n', at) ? 2 : 1);
  }
  return { rows, cursor };
}

export function isEmpty(cells: string[]): boolean {
  return !cells.some((cell) => cell.trim());
}

export function countFilled(cells: string[]): number {
  return cells.filter((cell) => cell.trim()).length;
}
