import { withPage } from './browser.js';
import { table, target } from './report.js';

const SIZES = [50, 500];
const JOBS = {
  keystroke: 'a keystroke',
  addRow: 'adding a row',
  removeRow: 'removing the last row',
  draft: 'writing the draft',
};
const WARM_UP = 10;
const ROUNDS = 61;

/** Each size has a page of its own. They take turns, so that a slow moment of the machine hits both. */
async function measure(pages, options) {
  const samples = pages.map(() => []);
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const [at, page] of pages.entries())
      samples[at].push(await page.evaluate((given) => window.round(given), options));
  }
  // The jobs are so short that any other process shows in a median.
  const fastest = (rounds, job) => Math.min(...rounds.slice(WARM_UP).map((times) => times[job]));
  return samples.map((rounds) =>
    Object.fromEntries(Object.keys(JOBS).map((job) => [job, fastest(rounds, job)])),
  );
}

export default () =>
  withPage('editor', async (open) => {
    const pages = await Promise.all(SIZES.map(open));
    for (const [at, page] of pages.entries()) await page.evaluate((rows) => window.setUp(rows), SIZES[at]);
    for (const isValidated of [false, true]) {
      const state = isValidated ? 'once validated' : 'as loaded';
      const results = await measure(pages, { isValidated });
      table(
        `A FormBinder with rules and drafts, ${state}, in ms`,
        ['rows', ...Object.values(JOBS)],
        results.map((times, at) => [`${SIZES[at]}`, ...Object.values(times)]),
      );
      const [small, large] = results;
      for (const job of ['keystroke', 'addRow'])
        target(`${JOBS[job]} at ten times the rows, ${state}`, large[job] / small[job], 2);
    }
  });
