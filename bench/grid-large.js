import { withPage } from './browser.js';
import { percentile, table } from './report.js';

export default () =>
  withPage('grid', async (open) => {
    const rows = [];
    for (const count of [100_000, 1_000_000]) {
      const page = await open();
      const { paint, frames, data, heap } = await page.evaluate(
        (given) => window.round('formbinding', given, true),
        count,
      );
      await page.close();
      const scroll = [0.5, 0.99].map((share) => percentile(frames, share));
      rows.push([count.toLocaleString('en'), paint, ...scroll, data, heap]);
    }
    table(
      'The grid by size',
      [
        'rows',
        'first paint, ms',
        'scroll frame, median',
        'p99',
        'heap with the rows alone, MiB',
        'added by the grid',
      ],
      rows,
    );
  });
