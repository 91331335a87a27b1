import { defuse, restoreText } from '../../csv/formulas.js';
import { say } from '../../validation/messages.js';
import type { Editing } from './editing.js';
import type { Sheet } from './sheet.js';

/** More would mean fetching and observing a large part of the list. */
const MOST_ROWS = 10_000;

// This is not CSV: a spreadsheet quotes only the cells that have a tab or a line end, and any other quote is text.
// It captures a quoted cell or a plain one, and the tab or line end after it.
const CELL = /(?:"((?:[^"\t\n]|"")*[\t\n](?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy;
const NEGATIVE_NUMBER = /^-[\d.,]+$/;

const quoted = (text: string) => (/[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function cellsOf(text: string): string[][] {
  const rows: string[][] = [[]];
  for (const [, inQuotes, plain, end] of text.replace(/\r\n?/g, '\n').replace(/\n?$/, '\n').matchAll(CELL)) {
    rows.at(-1)!.push(restoreText(plain ?? inQuotes!.replaceAll('""', '"')));
    if (end === '\n') rows.push([]);
  }
  return rows.slice(0, -1);
}

/** The selected range as spreadsheets exchange it, or the reason why not. */
export function copyRange<T extends object>({
  range,
  source,
  columns,
}: Sheet<T>): { text: string } | { problem: string } {
  const rows: string[][] = [];
  const bottom = Math.min(range.bottom, source.count - 1);
  if (bottom - range.top >= MOST_ROWS)
    return { problem: say('tooManyRows', 'At most {0} rows can be copied at once.', [MOST_ROWS]) };
  for (let row = Math.max(range.top, 0); row <= bottom; row++) {
    const record = source.at(row);
    if (!record) {
      void source.load(row, bottom);
      return { problem: say('notLoaded', 'Some of these rows are still loading. Copy again in a moment.') };
    }
    rows.push(
      columns.slice(range.left, range.right + 1).map((column) => {
        const text = column.textOf(record);
        return column.isNumeric && NEGATIVE_NUMBER.test(text) ? text : defuse(text);
      }),
    );
  }
  return { text: rows.map((cells) => cells.map(quoted).join('\t')).join('\r\n') };
}

/** Pastes at the selection's first cell. One value fills the whole selection. Resolves to what is wrong. */
export async function pasteRange<T extends object>(
  editing: Editing<T>,
  text: string,
): Promise<string | undefined> {
  const { range, source } = editing.sheet;
  let rows = cellsOf(text);
  const height = Math.max(Math.min(range.bottom, source.count - 1) - range.top + 1, 1);
  if (Math.max(rows.length, height) > MOST_ROWS)
    return say('tooManyChanged', 'At most {0} rows can be changed at once.', [MOST_ROWS]);
  if (rows.length === 1 && rows[0]!.length === 1)
    rows = Array.from({ length: height }, () =>
      Array<string>(range.right - range.left + 1).fill(rows[0]![0]!),
    );
  if (source.store) await source.load(range.top, range.top + rows.length - 1);
  return editing.fill(range.top, range.left, rows);
}
