import type { Model } from '../model/field.js';
import type { Path } from '../model/paths.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { checkRecord } from '../validation/validate.js';
import { columnReadersOf } from './column-readers.js';
import { fillRecord, hasRules, inRow, type ConvertOptions } from './convert.js';
import { restoreText } from './formulas.js';
import { matchHeaders, type Mapping } from './match-headers.js';
import { pacer } from './pace.js';
import type { ReadTableOptions } from './read-table.js';
import type { Table } from './table.js';

/** What `readCsv` takes. Each is found out from the file where it is not given. */
export interface ReadCsvOptions<T = object> extends ConvertOptions, ReadTableOptions {
  /** Properties by header, ahead of the naming convention. Null leaves a column out. */
  mapping?: Record<string, Path<T> | null>;
}

/** What `readCsv` gives. */
export interface CsvResult<T> {
  /** The header's names. */
  columns: string[];
  /** For each column, the property that it filled, or null. */
  mapping: (string | null)[];
  /** One for each row of the file, those with issues too. */
  rows: T[];
  /** For each row, its number as a spreadsheet shows it. */
  rowNumbers: number[];
  /** A cell's path is `[3].born`, with the index in `rows`; a whole column's is `born`. */
  issues: Issue[];
  /** The numbers of the rows that have text and are no data: a title, or the header once more. */
  skipped: number[];
  encoding: string;
}

/** Many short rows under a very wide header would otherwise cost their product. */
const MOST_CELLS_ADDED = 200;
/** With rules to check, a whole part would hold the page for too long. */
const ROWS_PER_PAUSE = 100;

/** A row as an object of text by header. */
function textRow(columns: string[], cells: string[]): Record<string, string> {
  const row: Record<string, string> = {};
  const width = Math.min(columns.length, cells.length + MOST_CELLS_ADDED);
  for (let at = 0; at < width; at++) row[columns[at]!] = restoreText(cells[at] ?? '');
  return row;
}

/** Maps the columns by the caller's `mapping`, and the rest of them by the naming convention. */
function mapColumns(model: Model, columns: string[], chosen: Record<string, string | null> = {}) {
  const pathsByHeader = new Map(Object.entries(chosen));
  const takenPaths = new Set(pathsByHeader.values());
  const issues: Issue[] = [];
  const complain = (code: string, message: string) => issues.push({ path: '', code, message });
  const open = columns.map((name) => (pathsByHeader.has(name) ? '' : name));
  const matched = matchHeaders(model, open, (headers, paths) =>
    complain(
      'tie',
      say('tie', 'It is unclear which of the columns {0} is {1}. Choose one (mapping).', [
        headers.join(', '),
        paths.join(` ${say('or', 'or')} `),
      ]),
    ),
  );
  const mapping: Mapping = matched.map(
    (path, at) => pathsByHeader.get(columns[at]!) ?? (takenPaths.has(path) ? null : path),
  );
  if (columns.length && !mapping.some(Boolean)) {
    complain(
      'noColumns',
      say('noColumns', 'None of the columns {0} is known. The file needs a header row.', [
        columns.join(', '),
      ]),
    );
  }
  return { mapping, issues };
}

/** A table's rows as records, a part at a time. The first batch has the issues of the header and of whole columns. */
export async function* batchesOf<T>(
  table: Table,
  model: Model | undefined,
  options: ReadCsvOptions<T>,
): AsyncGenerator<CsvResult<T>> {
  const { columns, encoding } = table;
  const mapped = model ? mapColumns(model, columns, options.mapping) : { mapping: columns, issues: [] };
  const { mapping } = mapped;
  const { readers, issues: unread } = model
    ? await columnReadersOf(table, model, mapping, options, pacer(options, 0.1, 0.3))
    : { readers: [], issues: [] };
  const validates = model && options.validate !== false && hasRules(model);
  const pause = pacer(options, 0.3, 1);
  const newBatch = (issues: Issue[]): CsvResult<T> => ({
    columns,
    mapping,
    rows: [],
    rowNumbers: [],
    issues,
    skipped: [],
    encoding,
  });
  let batch = newBatch([...table.issues, ...mapped.issues, ...unread]);
  let isFirst = true;
  for (const { rows, skipped, done } of table.parts()) {
    const share = Math.min(done, 0.99);
    for (const number of skipped) batch.skipped.push(number);
    for (const row of rows) {
      const index = batch.rows.length;
      const record = model ? new model.Class() : textRow(columns, row.cells);
      const issues = fillRecord(record, row, readers);
      if (validates) {
        const failed = [...unread, ...issues].map(({ path }) => path);
        const found = checkRecord(record, model, {}, failed.length ? new Set(failed) : undefined);
        for (const issue of found instanceof Promise ? await found : found)
          issues.push(inRow(issue, row.number));
      }
      if (row.issue) batch.issues.push({ ...row.issue, path: `[${index}]` });
      for (const issue of issues) batch.issues.push({ ...issue, path: `[${index}].${issue.path}` });
      batch.rows.push(record as T);
      batch.rowNumbers.push(row.number);
      if (batch.rows.length % ROWS_PER_PAUSE === 0) await pause(share);
    }
    await pause(share);
    if (!batch.rows.length) continue;
    yield batch;
    batch = newBatch([]);
    isFirst = false;
  }
  await pause(1);
  if (isFirst || batch.skipped.length) yield batch;
}

/** All batches as one. */
export async function joinBatches<T>(batches: AsyncIterable<CsvResult<T>>): Promise<CsvResult<T>> {
  let all: CsvResult<T> | undefined;
  for await (const batch of batches) {
    if (!all) {
      all = batch;
      continue;
    }
    const offset = all.rows.length;
    for (const issue of batch.issues)
      all.issues.push({ ...issue, path: issue.path.replace(/\d+/, (index) => `${+index + offset}`) });
    all.rows.push(...batch.rows);
    all.rowNumbers.push(...batch.rowNumbers);
    for (const number of batch.skipped) all.skipped.push(number);
  }
  return all!;
}
