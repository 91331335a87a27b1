export { CsvError } from './csv-error.js';
export type { CsvResult, ReadCsvOptions } from './batches.js';
export { readCsv, readCsvBatches } from './read-csv.js';
export { MAX_CSV_BYTES } from './read-table.js';
export { streamCsv } from './stream-csv.js';
export { writeCsv, type WriteCsvOptions } from './write-csv.js';
