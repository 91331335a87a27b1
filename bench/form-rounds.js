import { median } from './report.js';

export const JOBS = { bind: 'bind', load: 'load a record', sets: '5,000 sets', inputs: '5,000 inputs' };
const WARM_UP = 5;

/** Each entry has a page of its own. They take turns, so that a slow moment of the machine hits them all. */
export async function warmRounds(open, entries, rounds) {
  const pages = await Promise.all(entries.map(open));
  const call = (job, at) =>
    pages[at].evaluate(({ job, name, count }) => window[job](name, count), { job, ...entries[at] });
  const samples = entries.map(() => []);
  for (let round = 0; round < WARM_UP + rounds; round++)
    for (const at of entries.keys()) samples[at].push(await call('round', at));
  const memory = await Promise.all(entries.map((_, at) => call('weigh', at)));
  await Promise.all(pages.map((page) => page.close()));
  return samples.map((all, at) => ({
    memory: memory[at],
    ...Object.fromEntries(
      Object.keys(JOBS).map((job) => [job, median(all.slice(WARM_UP).map((times) => times[job]))]),
    ),
  }));
}

/** Each bind has a fresh page in a fresh context, so no code has been compiled for it, and no other page is open. */
export async function firstBinds(open, entries, rounds) {
  const samples = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, entry] of entries.entries()) {
      const page = await open();
      samples[at].push(await page.evaluate(({ name, count }) => window.firstBind(name, count), entry));
      await page.close();
    }
  }
  return samples.map(median);
}
