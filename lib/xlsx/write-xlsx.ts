import type { Cell } from 'write-excel-file/universal';
import type { ModelClass } from '../model/field.js';
import { loadLibraries } from './load-libraries.js';
import { checkRowCount, SheetCells } from './sheet-cells.js';

/** What `writeXlsx` takes. */
export interface WriteXlsxOptions {
  /** The sheet's name. Default `Sheet1`. */
  sheet?: string;
}

/**
 * Writes rows as a workbook that `readXlsx` reads back. Text stays text, and is never a formula.
 * @example
 * const file = await writeXlsx(customers, Customer);
 */
export async function writeXlsx<T extends object>(
  rows: Iterable<T>,
  Model?: ModelClass<T>,
  { sheet = 'Sheet1' }: WriteXlsxOptions = {},
): Promise<Blob> {
  const all = [...rows];
  checkRowCount(all.length);
  const cells = new SheetCells(all, Model);
  const header = cells.header.map((cell) => ({ ...cell, fontWeight: 'bold' }));
  const data = all.map((row) => cells.rowOf(row));
  const widths = cells.widths.map((width) => ({ width }));
  const { writeWorkbook } = await loadLibraries();
  return writeWorkbook([header, ...data] as Cell[][], {
    sheet,
    columns: widths,
    stickyRowsCount: 1,
  }).toBlob();
}
