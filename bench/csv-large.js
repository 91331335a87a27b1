import { execFileSync } from 'node:child_process';
import { screenAtTheLimit } from './csv-screen.js';
import { table, target } from './report.js';

/** In a process of its own, whose heap is limited. */
function atTheLimit() {
  const output = execFileSync(process.execPath, ['--max-old-space-size=512', 'bench/csv-limit.js']);
  const { rows, seconds, heap, resident } = JSON.parse(output);
  table(
    'A CSV file of 128 MiB in batches, with a heap of 512 MB',
    ['', 'seconds', 'most heap, MB', 'most resident, MB'],
    [[`${rows} rows`, seconds, heap, resident]],
  );
  target('the heap against 512 MB', heap / 512, 1);
}

export default async function () {
  atTheLimit();
  await screenAtTheLimit();
}
