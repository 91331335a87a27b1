import type { FormatOptions } from '../../csv/column-readers.js';
import { convert } from '../../csv/convert.js';
import type { Mapping } from '../../csv/match-headers.js';
import type { Pause } from '../../csv/pace.js';
import type { CsvTable } from '../../csv/split.js';
import { humanize } from '../../model/convention/labels.js';
import type { Model } from '../../model/field.js';
import { splitBatchPath } from '../../model/paths.js';
import type { Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { ImportRow } from './import-run.js';

/** A file's rows as records, and what is wrong with them. */
export interface CheckedTable<T> {
  rows: ImportRow<T>[];
  /** What concerns whole columns. While there is any, nothing is imported. */
  blocking: Issue[];
}

function issuesOfMapping(mapping: Mapping): Issue[] {
  const twice = mapping.find((path, at) => path && mapping.indexOf(path) < at);
  if (twice) {
    const message = say('mappedTwice', 'Two columns are imported as {0}.', [humanize(twice)]);
    return [{ path: twice, code: 'tie', message }];
  }
  if (mapping.some(Boolean)) return [];
  return [
    { path: '', code: 'noColumns', message: say('noneMapped', 'Choose what to import each column as.') },
  ];
}

/** Converts and validates a file's cells, and gives each issue to its row. */
export async function checkTable<T extends object>(
  table: CsvTable,
  model: Model,
  mapping: Mapping,
  formats: FormatOptions,
  pause: Pause,
): Promise<CheckedTable<T>> {
  const converted = await convert<T>(table, model, mapping, formats, pause);
  const counts = new Map<string, number>();
  const rows = converted.rows.map((record, index): ImportRow<T> => {
    const cells = table.cells[index]!.join('\0');
    const count = (counts.get(cells) ?? 0) + 1;
    counts.set(cells, count);
    return { id: `${count}\0${cells}`, number: table.rowNumbers[index]!, record, issues: [] };
  });
  const blocking: Issue[] = [];
  for (const issue of [...table.issues, ...converted.issues]) {
    const place = splitBatchPath(issue.path);
    if (place) rows[place.index]!.issues.push({ ...issue, path: place.path });
    else blocking.push({ ...issue, path: '' });
  }
  return { rows, blocking: [...blocking, ...issuesOfMapping(mapping)] };
}
