import { withPage } from './browser.js';
import { median, table, target } from './report.js';

const JOBS = { bind: 2, load: 1.25, sets: 1.25, inputs: 1.25 };
const [WARM_UP, ROUNDS] = [5, 21];

/** Each entry has a page of its own. They take turns, so that a slow moment of the machine hits them all. */
async function measure(open, entries, rounds) {
  const pages = await Promise.all(entries.map(open));
  const samples = entries.map(() => []);
  for (let round = 0; round < WARM_UP + rounds; round++) {
    for (const [at, entry] of entries.entries())
      samples[at].push(await pages[at].evaluate((given) => window.round(...given), entry));
  }
  const weigh = (page, at) => page.evaluate((given) => window.round(...given, true), entries[at]);
  const memory = await Promise.all(pages.map(weigh));
  await Promise.all(pages.map((page) => page.close()));
  return samples.map((all, at) => ({
    memory: memory[at],
    first: all[0].bind,
    ...Object.fromEntries(
      Object.keys(all[0]).map((job) => [job, median(all.slice(WARM_UP).map((times) => times[job]))]),
    ),
  }));
}

export default () =>
  withPage('forms', async (open) => {
    const names = process.env.ONLY
      ? ['hand-written', 'formbinding']
      : await (await open()).evaluate(() => window.contenders);
    const results = await measure(
      open,
      names.map((name) => [name, 1000]),
      ROUNDS,
    );
    const [hand, ours, ...peers] = results;
    const row = (name, times) => [
      name,
      ...Object.keys(JOBS).map((job) => times[job]),
      times.first,
      times.memory,
    ];
    const header = [
      '',
      'bind',
      'load a record',
      '5,000 sets',
      '5,000 inputs',
      'first bind, cold',
      'heap, KiB',
    ];
    table(
      '1,000 text fields, in ms',
      header,
      names.map((name, at) => row(name, results[at])),
    );
    for (const [job, most] of Object.entries(JOBS)) {
      target(`${job} against hand-written`, ours[job] / hand[job], most);
      target(`${job} against the best peer`, ours[job] / Math.min(...peers.map((peer) => peer[job])), 1);
    }
    if (process.env.ONLY) return;
    const [small, large] = await measure(
      open,
      [
        ['formbinding', 1000],
        ['formbinding', 10_000],
      ],
      9,
    );
    table('Ten times the fields, sets and inputs', header, [row('1,000', small), row('10,000', large)]);
    for (const job of [...Object.keys(JOBS), 'memory'])
      target(`${job} at ten times the fields`, large[job] / small[job], 12);
  });
