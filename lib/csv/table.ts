import type { Issue } from '../validation/issue.js';
import { distinctNames, findHeader, namesOf, type Header, type HeaderSearch } from './header.js';
import { countFilled, isEmpty, type RawRow } from './parse-rows.js';
import { damageOf, isTotals, mayBelongToTable, repeatsHeader, rowIssue, type Shape } from './row-checks.js';

export const ROWS_AT_ONCE = 1000;

/** The rows of a CSV file or of a sheet. They can be gone through more than once. */
export interface RowSource {
  /** Empty for a sheet. */
  delimiter: string;
  encoding: string;
  /** Whether it starts with a byte-order mark, as only a program's output does. */
  hasMark?: boolean;
  /** A workbook's sheets, and the one that is read. */
  sheets?: string[];
  sheet?: string;
  parts(): Iterable<{ rows: RawRow[]; done: number }>;
}

/** A row of data. */
export interface TableRow extends Pick<RawRow, 'cells' | 'numbers'> {
  /** As a spreadsheet shows it. */
  number: number;
  /** What is wrong with the row as a whole. */
  issue?: Issue;
}

/** Some rows of a table. */
export interface TablePart {
  rows: TableRow[];
  /** The numbers of the rows that have text and are no data: a title, or the header once more. */
  skipped: number[];
  /** The share of the file that has been read. */
  done: number;
}

/** A file as a header and rows of text. */
export interface Table extends Omit<RowSource, 'parts'> {
  /** The header's names, made distinct. */
  columns: string[];
  /** 0 where there is none. */
  headerRow: number;
  /** What is wrong with the header. */
  issues: Issue[];
  parts(): Iterable<TablePart>;
}

function firstRows(source: RowSource, count: number): RawRow[] {
  const first: RawRow[] = [];
  for (const { rows } of source.parts()) {
    first.push(...rows);
    if (first.length >= count) break;
  }
  return first;
}

/** Whether some column has a name over numbers, which a row of data taken for the header would not. */
function standsOut(names: string[], below: RawRow[]): boolean {
  return !!below[0]?.cells.some((cell, at) => /\d/.test(cell) && !/\d/.test(names[at] ?? '0'));
}

function doubtsAbout({ index, known }: Header, names: string[], rows: RawRow[]): Issue[] {
  const above = rows.slice(0, index);
  const doubtful = above.findIndex((row) => mayBelongToTable(row, names));
  if (doubtful >= 0 && known < 2) return [rowIssue('header', doubtful + 1)];
  // Rows that are as full as the header and as long are data, however well the header is known.
  const data = above.findIndex(({ cells }) => names.length > 2 && countFilled(cells) === names.length);
  if (data >= 0) return [rowIssue('header', data + 1)];
  const last = above.at(-1)?.cells;
  const mayBeOneColumn = last?.length === 1 && !isEmpty(last) && names.length === 2 && !known;
  return mayBeOneColumn && !standsOut(names, rows.slice(index + 1)) ? [rowIssue('header', index)] : [];
}

/** Finds a source's header. The table passes over a title, empty rows, and repeats of a header that is known. */
export function tableOf(source: RowSource, search: HeaderSearch): Table {
  const first = firstRows(source, ROWS_AT_ONCE / 2 + (search.headerRow ?? 0));
  const header = findHeader(first, search);
  const headerRow = header.index + 1;
  const raw = first[header.index];
  const names = headerRow ? namesOf(raw?.cells ?? []) : Array<string>(header.usualWidth).fill('');
  const shape: Shape = {
    names,
    usualWidth: source.delimiter ? header.usualWidth : undefined,
    delimiter: source.hasMark ? undefined : source.delimiter,
  };
  const issues = search.headerRow === undefined ? doubtsAbout(header, names, first) : [];
  if (raw?.isMisquoted) issues.push(rowIssue('quotes', headerRow));
  else if (raw?.lines) issues.push(...[damageOf(raw, headerRow, shape) ?? []].flat());
  if (!raw && search.headerRow) throw new RangeError(`The file has no row ${search.headerRow} for a header.`);

  function* parts(): Generator<TablePart> {
    let number = 0;
    let isBelowTotals = false;
    for (const { rows, done } of source.parts()) {
      const part: TablePart = { rows: [], skipped: [], done };
      for (const row of rows) {
        const { cells, numbers } = row;
        number++;
        // Quotes that the header lacks are how `writeCsv` marks a record that only looks like no data.
        const isRecord = source.hasMark && row.startsQuoted && !raw?.startsQuoted;
        if (number === headerRow || (!isRecord && isEmpty(cells))) continue;
        const isRepeat = !isRecord && repeatsHeader(cells, names);
        if (number < headerRow || (isRepeat && header.known)) {
          part.skipped.push(number);
          continue;
        }
        let issue = damageOf(row, number, shape);
        isBelowTotals &&= countFilled(cells) === 1;
        if (isRepeat) issue = rowIssue('repeatedHeader', number);
        else if (isBelowTotals) issue ??= rowIssue('footer', number);
        else if (!isRecord && number > headerRow + 1 && isTotals(cells)) {
          issue = rowIssue('totals', number);
          isBelowTotals = true;
        }
        part.rows.push({ cells, numbers, number, issue });
      }
      yield part;
    }
  }
  return { ...source, columns: distinctNames(names), headerRow, issues, parts };
}
