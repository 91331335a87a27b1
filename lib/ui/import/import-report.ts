import { say } from '../../validation/messages.js';
import { ROWS_SHOWN, type ImportPlan } from './import-plan.js';

const PROBLEMS_LISTED = 200;
const RANGES_LISTED = 100;

/** `2–5, 9` for rows 2, 3, 4, 5 and 9. */
function describeRows(numbers: number[]): string {
  const ranges: { first: number; last: number }[] = [];
  for (const number of numbers) {
    const range = ranges.at(-1);
    if (range?.last === number - 1) range.last = number;
    else ranges.push({ first: number, last: number });
    if (ranges.length > RANGES_LISTED) break;
  }
  const texts = ranges.map(({ first, last }) => (first === last ? `${first}` : `${first}–${last}`));
  return texts.fill('…', RANGES_LISTED).join(', ');
}

/** How far an import has come, in sentences; what it would do now; and how many rows that would write. */
export function summaryOf<T extends object>(plan: ImportPlan<T>, unsureIds: Set<number>) {
  const stored = plan.numbersOf('stored');
  const unsure = plan.numbers.filter((_, index) => unsureIds.has(plan.ids[index]!));
  const counts = [plan.count('new'), plan.count('changed'), plan.count('same')] as const;
  const faulty = plan.count('faulty');
  const isBlocked = plan.blocking.length > 0;
  const ready = isBlocked ? 0 : counts[0] + counts[1];
  const sentences: string[] = [];
  if (stored.length)
    sentences.push(say('rowsStored', 'Stored: {0} (rows {1}).', [stored.length, describeRows(stored)]));
  if (unsure.length) {
    sentences.push(
      say('rowsUnsure', 'No answer came for rows {0}; importing again stores each only once.', [
        describeRows(unsure),
      ]),
    );
  }
  if (ready) sentences.push(say('rowsReady', 'Ready to import: {0}.', [ready]));
  if (faulty && !isBlocked) sentences.push(say('rowsFaulty', 'With problems, and left out: {0}.', [faulty]));
  const isNews = !isBlocked && (ready > 0 || !stored.length);
  const forecast = isNews ? say('rowsForecast', '{0} new, {1} changed, {2} the same', counts) : '';
  return { sentences, forecast, ready };
}

/** What the preview does not show. */
export function captionOf<T extends object>(plan: ImportPlan<T>): string {
  const { skipped, fates } = plan;
  const sentences: string[] = [];
  if (plan.records.dropsKeys && plan.count('new'))
    sentences.push(say('keysDropped', 'New rows get keys of their own, not those in the file.'));
  if (skipped.length)
    sentences.push(
      say('rowsSkipped', 'Passed over as a title or a repeated header: row {0}.', [describeRows(skipped)]),
    );
  if (fates.length > ROWS_SHOWN)
    sentences.push(say('rowsShown', 'The first {0} rows are shown.', [ROWS_SHOWN]));
  return sentences.join(' ');
}

/** The messages to list: those of whole columns, then those of the first rows. */
export function problemsOf<T extends object>({ blocking, issues }: ImportPlan<T>): string[] {
  const ofRows = [...issues].sort(([a], [b]) => a - b).flatMap(([, own]) => own);
  return [...blocking, ...ofRows.slice(0, PROBLEMS_LISTED)].map(({ message }) => message);
}
