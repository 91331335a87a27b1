import { LONGEST_VALUE, respellNumber } from './spellings.js';

// A whole column decides how its numbers and dates are written.

export type DateOrder = 'dmy' | 'mdy';
export type DecimalMark = '.' | ',';

/** What a column's cells show. Where they settle nothing, `unclear` is a cell that could be read two ways. */
export interface Verdict<T> {
  found?: T;
  unclear?: string;
}

const YEAR_LAST = /^\s*(\d\d?) ?[./ -] ?(\d\d?) ?[./ -] ?\d{4}/;
const NOT_OF_A_NUMBER = /[^\d.,+\- e]/i;
/** `1.234` and `1,234`, whose one mark may part either thousands or a fraction. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const OTHER_MARK = { '.': ',', ',': '.' } as const;

/** Is shown each cell of a column, and then says how they are written. */
export interface Tally<T> {
  add(cell: string): void;
  verdict(): Verdict<T>;
}

/** Whether the day or the month comes first. Only a number above 12 tells, and they must all agree. */
export function dateOrderTally(): Tally<DateOrder> {
  const seen = new Set<DateOrder>();
  let unclear: string | undefined;
  return {
    add(cell) {
      // The second hyphen of an ISO day rules a cell out sooner than the pattern does.
      const parts = cell[7] !== '-' && YEAR_LAST.exec(cell);
      if (!parts) return;
      const first = +parts[1]!;
      const second = +parts[2]!;
      if (first > 12 && second <= 12) seen.add('dmy');
      else if (second > 12 && first <= 12) seen.add('mdy');
      else if (first !== second) unclear ??= cell;
    },
    verdict: () => (seen.size === 1 ? { found: [...seen][0] } : { unclear }),
  };
}

/** Which mark is the decimal one. `1.234` alone does not tell; `1.5`, `1.234,5` and `1,234,567` do. */
export function decimalMarkTally(): Tally<DecimalMark> {
  const votes = { '.': 0, ',': 0 };
  let unclear: string | undefined;
  return {
    add(cell) {
      if (cell.length > LONGEST_VALUE) return;
      // Once the point has a vote, a short cell without a comma can only agree.
      if (!cell.includes(',') && ((votes['.'] && cell.length < 9) || !cell.includes('.'))) return;
      const text = respellNumber(cell.replace(/^'/, ''));
      const marks = text.match(/[.,]/g) as DecimalMark[] | null;
      if (!marks || NOT_OF_A_NUMBER.test(text)) return;
      const last = marks.at(-1)!;
      if (EITHER_WAY.test(text)) {
        if (last === ',' || !unclear) unclear = cell;
      } else {
        // A mark that comes twice parts thousands.
        const isRepeated = marks.length > 1 && marks[0] === last;
        votes[isRepeated ? OTHER_MARK[last] : last]++;
      }
    },
    verdict() {
      const hasNoVotes = !votes['.'] && !votes[','];
      const isDisputed = votes['.'] && votes[','];
      if (hasNoVotes || (isDisputed && unclear)) return { unclear };
      return { found: votes[','] > votes['.'] ? ',' : '.' };
    },
  };
}
