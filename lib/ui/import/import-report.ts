import { say } from '../../validation/messages.js';
import type { CheckedTable } from './check-table.js';
import type { ImportRow, ImportRun } from './import-run.js';

const PROBLEMS_LISTED = 200;

/** `2–5, 9` for rows 2, 3, 4, 5 and 9. */
function describeRows(rows: ImportRow<unknown>[]): string {
  const ranges: { first: number; last: number }[] = [];
  for (const { number } of rows) {
    const range = ranges.at(-1);
    if (range?.last === number - 1) range.last = number;
    else ranges.push({ first: number, last: number });
  }
  return ranges.map(({ first, last }) => (first === last ? first : `${first}–${last}`)).join(', ');
}

/** How far an import has come, in sentences, and how many rows it could store now. */
export function summaryOf<T extends object>({ rows, blocking }: CheckedTable<T>, run: ImportRun<T>) {
  const stored = rows.filter(({ id }) => run.stored.has(id));
  const unsure = rows.filter(({ id }) => run.isUnsure(id));
  const faulty = rows.filter(({ id, issues }) => issues.length && !run.stored.has(id));
  const ready = blocking.length ? 0 : rows.length - stored.length - faulty.length;
  const sentences: string[] = [];
  if (stored.length)
    sentences.push(say('rowsStored', 'Stored: {0} (rows {1}).', [stored.length, describeRows(stored)]));
  if (unsure.length) {
    const english = 'No answer came for rows {0}; importing again stores each only once.';
    sentences.push(say('rowsUnsure', english, [describeRows(unsure)]));
  }
  if (ready) sentences.push(say('rowsReady', 'Ready to import: {0}.', [ready]));
  if (faulty.length) sentences.push(say('rowsFaulty', 'With problems, and left out: {0}.', [faulty.length]));
  return { sentences, ready };
}

/** The messages to list: those of whole columns, then those of the first rows. */
export function problemsOf({ rows, blocking }: CheckedTable<unknown>): string[] {
  const messages = blocking.map(({ message }) => message);
  for (const { number, issues } of rows) {
    if (messages.length >= PROBLEMS_LISTED) break;
    for (const { message } of issues) {
      // A store's refusal does not name the row yet.
      const namesRow = message.includes(` ${number}`);
      messages.push(namesRow ? message : say('inRow', 'Row {row}: {0}', { row: number, 0: message }));
    }
  }
  return messages;
}
