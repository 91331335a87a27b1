import { respellNumber } from './spellings.js';

// A whole column decides how its numbers and dates are written. Where it cannot, `unclear` has a cell that
// could be read two ways.

export type DateOrder = 'dmy' | 'mdy';
export type DecimalMark = '.' | ',';

export interface Verdict<T> {
  found?: T;
  unclear?: string;
}

/** Whether the day or the month comes first. Only a number above 12 tells, and they must all agree. */
export function dateOrderOf(cells: string[][], column: number): Verdict<DateOrder> {
  const seen = new Set<DateOrder>();
  let unclear: string | undefined;
  for (const row of cells) {
    const cell = row[column];
    const parts = cell && cell[7] !== '-' && /^\s*(\d\d?) ?[./ -] ?(\d\d?) ?[./ -] ?\d{4}/.exec(cell);
    if (!parts) continue;
    const [first, second] = [+parts[1]!, +parts[2]!];
    if (first > 12 !== second > 12) seen.add(first > 12 ? 'dmy' : 'mdy');
    else if (first !== second) unclear ??= cell;
  }
  return seen.size === 1 ? { found: [...seen][0] } : { unclear };
}

/** Which mark is the decimal one. `1.234` alone does not tell; `1.5`, `1.234,5` and `1,234,567` do. */
export function decimalMarkOf(cells: string[][], column: number): Verdict<DecimalMark> {
  const votes = { '.': 0, ',': 0 };
  let unclear: string | undefined;
  for (const row of cells) {
    const cell = row[column];
    // Once the point has a vote, a short cell without a comma can only agree.
    if (!cell || (!cell.includes(',') && ((votes['.'] && cell.length < 9) || !cell.includes('.')))) continue;
    const text = respellNumber(cell);
    const marks = text.match(/[.,]/g) as DecimalMark[] | null;
    if (!marks || /[^\d.,+\- e]/i.test(text)) continue;
    const last = marks.at(-1)!;
    if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text)) unclear = last === ',' || !unclear ? cell : unclear;
    else votes[marks.length > 1 && marks[0] === last ? (last === '.' ? ',' : '.') : last]++;
  }
  if (votes['.'] && votes[',']) return unclear ? { unclear } : { found: votes[','] > votes['.'] ? ',' : '.' };
  return votes['.'] || votes[','] ? { found: votes['.'] ? '.' : ',' } : { unclear };
}
