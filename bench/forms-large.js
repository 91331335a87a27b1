import { withPage } from './browser.js';
import { JOBS, warmRounds } from './form-rounds.js';
import { table, target } from './report.js';

const COLUMNS = [...Object.keys(JOBS), 'memory'];

export default () =>
  withPage('forms', async (open) => {
    const entries = [1000, 10_000].map((count) => ({ name: 'formbinding', count }));
    const [small, large] = await warmRounds(open, entries, 9);
    const row = (name, times) => [name, ...COLUMNS.map((job) => times[job])];
    table(
      'Ten times the fields, sets and inputs',
      ['fields', 'bind', 'load a record', 'sets', 'inputs', 'heap, KiB'],
      [row('1,000', small), row('10,000', large)],
    );
    for (const job of COLUMNS) target(`${job} at ten times the fields`, large[job] / small[job], 12);
  });
