import { choiceOptionsOf } from '../../../model/declare/choices.js';
import { read, write } from '../../../model/observe/observe.js';
import { say } from '../../../validation/messages.js';
import type { Column } from '../column.js';
import type { PinnedRow } from '../options.js';
import { conditionOf } from './conditions.js';

/** A pinned row that holds a filter's text for each column that can be filtered. */
export function filterRow<T extends object>(columns: () => Column<T>[]): PinnedRow {
  const cell: PinnedRow['cell'] = (path) => {
    const column = columns().find((each) => each.path === path)!;
    const parse = (text: string) => {
      // This throws for what is no value of the column. Choices may have yet to be looked up.
      if (!choiceOptionsOf(column.field)) conditionOf(column, text, 'byKey');
      return text;
    };
    return column.canBeQueried && { type: 'string', control: 'search', parse };
  };
  return { record: {}, label: say('filter', 'Filter'), cell };
}

/** The texts that a filter row holds, by path. A watcher that asks follows them. */
export function filtersIn<T extends object>(
  { record }: PinnedRow,
  columns: Column<T>[],
): Record<string, string> {
  const entries = columns.map(({ path }) => [path, read(record, path)]);
  return Object.fromEntries(entries.filter(([, text]) => text && typeof text === 'string')) as Record<
    string,
    string
  >;
}

export function setFilter({ record }: PinnedRow, path: string, text: string | undefined): void {
  write(record, path, text ?? null);
}
