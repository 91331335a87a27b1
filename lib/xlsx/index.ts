export { readXlsx, type ReadXlsxOptions, type XlsxResult } from './read-xlsx.js';
export { MAX_XLSX_UNPACKED_BYTES } from './unpack.js';
export { writeXlsx, type WriteXlsxOptions } from './write-xlsx.js';
export { streamXlsx } from './stream-xlsx.js';
