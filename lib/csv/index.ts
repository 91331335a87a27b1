export { CsvError } from './csv-error.js';
export { MAX_CSV_BYTES, readCsv, type CsvResult, type ReadCsvOptions } from './read-csv.js';
export { writeCsv, type WriteCsvOptions } from './write-csv.js';
