import {
  bytesOf,
  headerSearch,
  isWorkbook,
  readTable,
  refuseTooLarge,
  type ReadTableOptions,
} from '../../csv/read-table.js';
import { tableOf, type Table } from '../../csv/table.js';
import type { Model } from '../../model/field.js';
import { readSheets } from '../../xlsx/read-xlsx.js';
import { rowsOfSheet, type Sheet } from '../../xlsx/sheet-rows.js';

export interface FileOptions extends ReadTableOptions {
  sheet?: string;
  maxUnpackedBytes?: number;
}

/** A CSV file or a workbook. It is read once, however often the person corrects how it is understood. */
export class ImportFile {
  #bytes: Uint8Array | undefined;
  #sheets: Sheet[] | undefined;

  constructor(readonly blob: Blob) {}

  async open(model: Model, options: FileOptions): Promise<Table> {
    refuseTooLarge(this.blob, options);
    this.#bytes ??= await bytesOf(this.blob);
    if (!isWorkbook(this.#bytes)) return readTable(this.#bytes, model, options);
    this.#sheets ??= await readSheets(this.#bytes, options.maxUnpackedBytes);
    return tableOf(rowsOfSheet(this.#sheets, options.sheet), headerSearch(model, options));
  }
}
