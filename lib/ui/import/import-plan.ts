import type { Table } from '../../csv/table.js';
import type { Issue } from '../../validation/issue.js';
import type { Identity } from './matching.js';
import type { RowRecords } from './row-records.js';

/** What importing does with a row, or has done. */
export type Fate = 'new' | 'changed' | 'same' | 'faulty' | 'stored';

/** How many rows the preview shows, and how many have their issues kept. */
export const ROWS_SHOWN = 1000;

/** What an import will do. It keeps a few numbers for each row and no records, so that a large file fits in memory. */
export class ImportPlan<T extends object> {
  /** These three are by the row's index. */
  readonly fates: Fate[] = [];
  readonly ids: number[] = [];
  readonly numbers: number[] = [];
  readonly issues = new Map<number, Issue[]>();
  /** The numbers of the rows that are no data. */
  readonly skipped: number[] = [];

  constructor(
    readonly table: Table,
    readonly records: RowRecords<T>,
    readonly identity: Identity | undefined,
    /** What concerns whole columns. While there is any, nothing is imported. */
    readonly blocking: Issue[],
  ) {}

  refuse(index: number, issues: Issue[]): void {
    this.fates[index] = 'faulty';
    if (index < ROWS_SHOWN || this.issues.size < ROWS_SHOWN) this.issues.set(index, issues);
  }

  count(fate: Fate): number {
    return this.fates.reduce((count, each) => count + +(each === fate), 0);
  }

  /** As a spreadsheet numbers them. */
  numbersOf(fate: Fate): number[] {
    return this.numbers.filter((_, index) => this.fates[index] === fate);
  }
}
