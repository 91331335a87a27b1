import { batchesOf, joinBatches, type CsvResult, type ReadCsvOptions } from '../csv/batches.js';
import { CsvError } from '../csv/csv-error.js';
import { signatureOf } from '../csv/decode.js';
import { bytesOf, headerSearch, refuseTooLarge } from '../csv/read-table.js';
import { tableOf } from '../csv/table.js';
import { describe } from '../model/declare/describe.js';
import type { ModelClass } from '../model/field.js';
import { messageOf } from '../validation/issue.js';
import { say } from '../validation/messages.js';
import { loadLibraries } from './load-libraries.js';
import { prepareSheets } from './prepare-sheets.js';
import { rowsOfSheet, type Sheet } from './sheet-rows.js';
import { MAX_XLSX_UNPACKED_BYTES, unpack } from './unpack.js';

/** What `readXlsx` takes. `dateOrder` and `decimalMark` concern only dates and numbers that are held as text. */
export interface ReadXlsxOptions<T = object> extends Omit<ReadCsvOptions<T>, 'encoding' | 'delimiter'> {
  /** A sheet's name. Default: the first that is not empty. */
  sheet?: string;
  maxUnpackedBytes?: number;
}

/** What `readXlsx` gives. */
export interface XlsxResult<T> extends CsvResult<T> {
  /** The names of all the sheets, and of the one that was read. */
  sheets: string[];
  sheet: string;
}

/** Every sheet of a workbook. */
export async function readSheets(bytes: Uint8Array, limit = MAX_XLSX_UNPACKED_BYTES): Promise<Sheet[]> {
  if (signatureOf(bytes) === 'd0cf11e0')
    throw new CsvError(
      'workbook',
      say(
        'workbookOld',
        'This is an old .xls workbook, or one with a password. Save it as .xlsx, with no password.',
      ),
    );
  const libraries = await loadLibraries();
  try {
    const files = unpack(bytes, limit, libraries);
    if (!files['xl/workbook.xml']) throw new Error('it has no sheets in that format');
    prepareSheets(files);
    const archive = libraries.zipSync(files, { level: 0 });
    const options = { trim: false, parseNumber: (digits: string) => ({ digits }) };
    return (await libraries.readWorkbook(archive.buffer as ArrayBuffer, options)) as unknown as Sheet[];
  } catch (error) {
    if (error instanceof CsvError) throw error;
    throw new CsvError(
      'workbook',
      say('workbookDamaged', 'The file is damaged, or is no .xlsx workbook ({0}). Save it as .xlsx.', [
        messageOf(error),
      ]),
    );
  }
}

/**
 * Reads one sheet of a workbook, as `readCsv` reads a file.
 * Rejects with a CsvError for a file that is too large or is no workbook.
 * @example
 * const { rows, issues, sheets } = await readXlsx(file, Customer, { sheet: 'March' });
 */
export async function readXlsx<T extends object = Record<string, string>>(
  input: Blob | ArrayBuffer | ArrayBufferView,
  Model?: ModelClass<T>,
  options: ReadXlsxOptions<NoInfer<T>> = {},
): Promise<XlsxResult<T>> {
  refuseTooLarge(input, options);
  const model = Model && describe(Model);
  const source = rowsOfSheet(await readSheets(await bytesOf(input), options.maxUnpackedBytes), options.sheet);
  const table = tableOf(source, headerSearch(model, options));
  const result = await joinBatches(batchesOf<T>(table, model, options));
  return { ...result, sheets: source.sheets!, sheet: source.sheet! };
}
