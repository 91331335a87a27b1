import { toJsonValue } from '../../model/values/json-values.js';
import { say } from '../../validation/messages.js';
import { ColumnTransfer, type Clipped } from './column-transfer.js';
import type { Editing } from './editing.js';
import type { Sheet } from './sheet.js';
import { readCells, writeCells } from './tab-separated.js';

/** More would mean fetching and observing a large part of the list. */
export const MOST_ROWS = 10_000;
/** Beside the text goes what it cannot say, such as whether a blank is null, or which of two Smiths is meant. */
const EXACT_TYPE = 'application/x-formbinding-cells+json';
const PLAIN_NUMBER = /^-?[\d.,]+(e[+-]\d+)?$/;

/** Puts the selected cells on the clipboard. Returns the reason if it cannot. */
export function copyCells<T extends object>(sheet: Sheet<T>, clipboard: DataTransfer): string | undefined {
  const { selection, source } = sheet;
  const rows = selection.rows.filter((row) => row >= 0 && row < source.count);
  if (rows.length > MOST_ROWS)
    return say('tooManyRows', 'At most {0} rows can be copied at once.', [MOST_ROWS]);
  const records = rows.flatMap((row) => source.at(row) ?? []);
  if (records.length < rows.length)
    return say('notLoaded', 'Some of these rows are still loading. Copy again in a moment.');
  const columns = selection.columns.map((at) => sheet.columns[at]!);
  const cells = records.map((record) =>
    columns.map((column) => {
      const transfer = new ColumnTransfer(column);
      const text = transfer.clipboardTextOf(record);
      if (column.isMasked) return { text, isNumber: false };
      const exact = { kind: transfer.kindOf(record), value: toJsonValue(column.valueOf(record)) ?? null };
      return { text, exact, isNumber: column.isNumeric && PLAIN_NUMBER.test(text) };
    }),
  );
  clipboard.setData('text/plain', writeCells(cells));
  clipboard.setData(EXACT_TYPE, JSON.stringify(cells));
  return undefined;
}

/** The cells on the clipboard. Undefined where it has no text. */
export function clippedCells(clipboard: DataTransfer): Clipped[][] | undefined {
  const exact = clipboard.getData(EXACT_TYPE);
  if (exact) return JSON.parse(exact) as Clipped[][];
  if (!clipboard.types.includes('text/plain')) return undefined;
  return readCells(clipboard.getData('text/plain')).map((row) => row.map((text) => ({ text })));
}

/** Pastes at the selection's first cell. One value fills the whole selection. Resolves to what is wrong. */
export async function pasteCells<T extends object>(
  editing: Editing<T>,
  clipped: Clipped[][],
): Promise<string | undefined> {
  const { sheet } = editing;
  const { selection, source } = sheet;
  if (!clipped.length) return undefined;
  const isOneValue = clipped.length === 1 && clipped[0]!.length === 1;
  const left = selection.columns[0]!;
  const width = selection.columns.length;
  const targetRows = () => {
    const selected = selection.rows.filter((row, at) => !at || row < source.count);
    if (isOneValue) return selected;
    // Selected records that a sort has parted are filled, and not those between them.
    return selected.length >= clipped.length
      ? selected.slice(0, clipped.length)
      : clipped.map((_, at) => selected[0]! + at);
  };
  if (targetRows().length > MOST_ROWS)
    return say('tooManyChanged', 'At most {0} rows can be changed at once.', [MOST_ROWS]);
  const cellsAt = (at: number) => (isOneValue ? Array<Clipped>(width).fill(clipped[0]![0]!) : clipped[at]!);
  const count = targetRows().length;
  const records = await sheet.recordsIn(() => targetRows().filter((row) => row < source.count));
  if (records.length < targetRows().filter((row) => row < source.count).length)
    return say('notLoaded', 'Some of these rows are still loading. Copy again in a moment.');
  const rows = Array.from({ length: count }, (_, at) => ({ record: records[at], cells: cellsAt(at) }));
  for (const { record, cells } of rows) {
    for (const [across, cell] of cells.entries()) {
      const column = sheet.columns[left + across];
      const looking = column && new ColumnTransfer(column).lookUp(cell, record);
      if (looking) await looking;
    }
  }
  return editing.fill(left, rows);
}
