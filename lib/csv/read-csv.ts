import { describe } from '../model/declare/describe.js';
import type { Model, ModelClass } from '../model/field.js';
import type { Path } from '../model/paths.js';
import type { Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { convert, matchHeaders, type ConvertOptions } from './convert.js';
import { CsvError } from './csv-error.js';
import { decode } from './decode.js';
import { restoreText } from './formulas.js';
import { pacer, type PaceOptions } from './pace.js';
import { split, type CsvTable } from './split.js';

/** The largest file that is read unless `maxBytes` says otherwise: 128 MiB. */
export const MAX_CSV_BYTES = 128 * 1024 * 1024;

export type CsvInput = Blob | ArrayBuffer | ArrayBufferView | string;

/** What `readCsv` takes. Each is found out from the file where it is not given. */
export interface ReadCsvOptions<T = object> extends ConvertOptions, PaceOptions {
  /** Such as `windows-1251`. A byte-order mark in the file goes before it. */
  encoding?: string;
  delimiter?: string;
  /** Properties by header, ahead of the naming convention. Null leaves a column out. */
  mapping?: Record<string, Path<T> | null>;
  maxBytes?: number;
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

/** Reads a file as far as its text cells. */
export async function readTable(
  input: CsvInput,
  model: Model | undefined,
  options: ReadCsvOptions<never>,
): Promise<CsvTable & { encoding: string }> {
  const { maxBytes = MAX_CSV_BYTES } = options;
  const size = typeof input === 'string' ? input.length : 'size' in input ? input.size : input.byteLength;
  if (size > maxBytes) {
    const megabytes = (bytes: number) => `${+(bytes / 2 ** 20).toFixed(1) || bytes / 2 ** 20} MB`;
    throw new CsvError(
      'tooLarge',
      `The file has ${megabytes(size)}, and the limit is ${megabytes(maxBytes)}. Split it into smaller files.`,
    );
  }
  const bytesOf = async (data: Exclude<CsvInput, string>) =>
    ArrayBuffer.isView(data)
      ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
      : new Uint8Array('size' in data ? await data.arrayBuffer() : data);
  const { text, encoding } =
    typeof input === 'string'
      ? { text: input, encoding: 'utf-8' }
      : await decode(await bytesOf(input), options.encoding, pacer(options, 0, 0.1));
  const recognise =
    model &&
    ((cells: string[]) =>
      cells.length > 500
        ? 0
        : matchHeaders(model, cells).filter((path, at) => path ?? options.mapping?.[cells[at]!]).length);
  return { ...(await split(text, options.delimiter, recognise, pacer(options, 0.1, 0.5))), encoding };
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
  const table = await readTable(input, model, options as ReadCsvOptions<never>);
  const { columns, rowNumbers, encoding, issues } = table;
  const pause = pacer(options, 0.5, 1);
  if (!model) {
    const rows: T[] = [];
    for (const cells of table.cells) {
      const row: Record<string, string> = {};
      for (let at = 0; at < columns.length; at++) row[columns[at]!] = restoreText(cells[at] ?? '');
      if (rows.push(row as T) % 1000 === 0) await pause(rows.length / table.cells.length);
    }
    await pause(1);
    return { columns, mapping: columns, rows, rowNumbers, issues, encoding };
  }

  const given = new Map(Object.entries<string | null>(options.mapping ?? {}));
  const complain = (code: string, english: string, gaps: object) =>
    issues.push({ path: '', code, message: say(code, english, gaps) });
  const matched = matchHeaders(
    model,
    columns.map((name) => (given.has(name) ? '' : name)),
    (headers, paths) =>
      complain('tie', 'It is unclear which of the columns {0} is {1}. Choose one (mapping).', [
        headers.join(', '),
        paths.join(' or '),
      ]),
  );
  const mapping = columns.map(
    (name, at) => given.get(name) ?? ([...given.values()].includes(matched[at]!) ? null : matched[at]!),
  );
  if (columns.length && !mapping.some(Boolean))
    complain('noColumns', 'None of the columns {0} is known. The file needs a header row.', [
      columns.join(', '),
    ]);
  const converted = await convert<T>(table, model, mapping, options, pause);
  await pause(1);
  return {
    columns,
    mapping,
    rows: converted.rows,
    rowNumbers,
    issues: issues.concat(converted.issues),
    encoding,
  };
}
