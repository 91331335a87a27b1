import { withPage } from './browser.js';
import { firstBinds, JOBS, warmRounds } from './form-rounds.js';
import { table, target } from './report.js';

const COLUMNS = { first: 'first bind, cold', ...JOBS };
/** Against hand-written code. */
const TARGETS = { first: 4, bind: 2, load: 1.25, sets: 1.25, inputs: 1.25 };
const WARM_ROUNDS = 15;
const COLD_ROUNDS = 7;

async function contenders(open) {
  if (process.env.ONLY) return ['hand-written', 'formbinding'];
  const page = await open();
  return page.evaluate(() => window.contenders).finally(() => page.close());
}

export default () =>
  withPage('forms', async (open) => {
    const names = await contenders(open);
    const entries = names.map((name) => ({ name, count: 1000 }));
    const warm = await warmRounds(open, entries, WARM_ROUNDS);
    const cold = await firstBinds(open, entries, COLD_ROUNDS);
    const results = warm.map((times, at) => ({ ...times, first: cold[at] }));
    table(
      '1,000 text fields, in ms',
      ['', ...Object.values(COLUMNS), 'heap, KiB'],
      results.map((times, at) => [names[at], ...Object.keys(COLUMNS).map((job) => times[job]), times.memory]),
    );
    const [hand, ours, ...peers] = results;
    for (const [job, most] of Object.entries(TARGETS)) {
      const best = Math.min(...peers.map((peer) => peer[job]));
      target(`${COLUMNS[job]} against hand-written`, ours[job] / hand[job], most);
      if (peers.length) target(`${COLUMNS[job]} against the best peer`, ours[job] / best, 1);
    }
  });
