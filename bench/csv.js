import { execFileSync } from 'node:child_process';
import { withPage } from './browser.js';
import { screenAtTheLimit } from './csv-screen.js';
import { median, table, target } from './report.js';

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
  await inChromium();
  atTheLimit();
  await screenAtTheLimit();
}

const inChromium = () =>
  withPage('csv', async (open) => {
    const page = await open();
    const names = await page.evaluate(() => window.contenders);
    const samples = names.map(() => []);
    for (let round = 0; round < 9; round++)
      for (const [at, name] of names.entries())
        samples[at].push(await page.evaluate((given) => window.round(given), name));
    const rows = names.map((name, at) => [
      name,
      ...['time', 'pause'].map((what) => median(samples[at].map((sample) => sample[what]))),
    ]);
    table('Reading 100,000 CSV rows of ten columns, in ms', ['', 'time', 'longest pause of the page'], rows);
    for (const [name, time] of rows.slice(0, 2)) target(`against ${name}`, rows[2][1] / time, 2);
  });
