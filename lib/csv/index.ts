export { CsvError } from './csv-error.js';
export { readCsv, type CsvResult, type ReadCsvOptions } from './read-csv.js';
export { MAX_CSV_BYTES } from './read-table.js';
export { writeCsv, type WriteCsvOptions } from './write-csv.js';
