// Reads a file at the size limit in batches, and prints what that took. bench/csv.js runs it.
import { defineModel } from '../dist/index.js';
import { MAX_CSV_BYTES, readCsvBatches } from '../dist/csv/index.js';

const Sale = defineModel('Sale', {
  id: { type: 'integer' },
  name: { default: '' },
  city: { default: '' },
  day: { type: 'date' },
  amount: { type: 'decimal', scale: 2 },
});
const bytes = Buffer.alloc(MAX_CSV_BYTES);
let size = bytes.write('id,name,city,day,amount\n');
let written = 0;
for (; size < bytes.length - 100; written++)
  size += bytes.write(`${written},Person ${written},Zürich,2024-03-25,${written % 1000}.50\n`, size);

const start = performance.now();
let rows = 0;
let heap = 0;
for await (const batch of readCsvBatches(bytes.subarray(0, size), Sale)) {
  if (batch.issues.length) throw new Error(batch.issues[0].message);
  rows += batch.rows.length;
  heap = Math.max(heap, process.memoryUsage().heapUsed / 1e6);
}
if (rows !== written) throw new Error(`${rows} of ${written} rows were read.`);
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ rows, seconds, heap, resident: process.resourceUsage().maxRSS / 1000 }));
