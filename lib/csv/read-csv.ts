import { describe } from '../model/declare/describe.js';
import type { Model, ModelClass } from '../model/field.js';
import type { Path } from '../model/paths.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { convert, type ConvertOptions } from './convert.js';
import { restoreText } from './formulas.js';
import { matchHeaders, type Mapping } from './match-headers.js';
import { pacer, type Pause } from './pace.js';
import { readTable, type CsvInput, type ReadTableOptions } from './read-table.js';
import type { CsvTable } from './split.js';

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
  encoding: string;
}

const ROWS_AT_ONCE = 1000;

/** Each row as an object of text by header. */
async function textRows({ columns, cells }: CsvTable, pause: Pause): Promise<Record<string, string>[]> {
  const rows: Record<string, string>[] = [];
  for (const texts of cells) {
    const row: Record<string, string> = {};
    for (let at = 0; at < columns.length; at++) row[columns[at]!] = restoreText(texts[at] ?? '');
    rows.push(row);
    if (rows.length % ROWS_AT_ONCE === 0) await pause(rows.length / cells.length);
  }
  return rows;
}

/** Maps the columns by the caller's `mapping`, and the rest of them by the naming convention. */
function mapColumns(model: Model, columns: string[], chosen: Record<string, string | null> = {}) {
  const pathsByHeader = new Map(Object.entries(chosen));
  const takenPaths = new Set(pathsByHeader.values());
  const issues: Issue[] = [];
  const complain = (code: string, english: string, gaps: object) =>
    issues.push({ path: '', code, message: say(code, english, gaps) });
  const open = columns.map((name) => (pathsByHeader.has(name) ? '' : name));
  const matched = matchHeaders(model, open, (headers, paths) =>
    complain('tie', 'It is unclear which of the columns {0} is {1}. Choose one (mapping).', [
      headers.join(', '),
      paths.join(' or '),
    ]),
  );
  const mapping: Mapping = matched.map(
    (path, at) => pathsByHeader.get(columns[at]!) ?? (takenPaths.has(path) ? null : path),
  );
  if (columns.length && !mapping.some(Boolean)) {
    complain('noColumns', 'None of the columns {0} is known. The file needs a header row.', [
      columns.join(', '),
    ]);
  }
  return { mapping, issues };
}

/**
 * Reads a CSV file as people really save them. With a model, rows are instances of it, converted and validated;
 * without, they are objects of text by header. What is ambiguous is an issue, never a guess.
 * Rejects with a CsvError for a file that is too large or is not text.
 * @example
 * const { rows, issues } = await readCsv(file, Customer);
 */
export async function readCsv<T extends object = Record<string, string>>(
  input: CsvInput,
  Model?: ModelClass<T>,
  options: ReadCsvOptions<NoInfer<T>> = {},
): Promise<CsvResult<T>> {
  const model = Model && describe(Model);
  const table = await readTable(input, model, options);
  const { columns, rowNumbers, encoding } = table;
  const pause = pacer(options, 0.5, 1);
  if (!model) {
    const rows = (await textRows(table, pause)) as T[];
    await pause(1);
    return { columns, mapping: columns, rows, rowNumbers, issues: table.issues, encoding };
  }
  const { mapping, issues: headerIssues } = mapColumns(model, columns, options.mapping);
  const { rows, issues: cellIssues } = await convert<T>(table, model, mapping, options, pause);
  await pause(1);
  return {
    columns,
    mapping,
    rows,
    rowNumbers,
    issues: table.issues.concat(headerIssues, cellIssues),
    encoding,
  };
}
