// All that workbooks need from other packages. Only `loadLibraries` imports this, so that it is loaded when used.
export { Unzip, UnzipInflate, unzipSync, zipSync } from 'fflate';
export { default as readWorkbook } from 'read-excel-file/universal';
export { default as writeWorkbook } from 'write-excel-file/universal';
