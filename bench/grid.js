import { withPage } from './browser.js';
import { median, percentile, table, target } from './report.js';

const ROUNDS = 3;

export default () =>
  withPage('grid', async (open) => {
    /** Every round has a fresh page, so each grid starts cold, as it does for a user. */
    const round = async (...args) => {
      const page = await open();
      return page
        .evaluate((given) => (given.length ? window.round(...given) : window.contenders), args)
        .finally(() => page.close());
    };
    const names = await round();
    const samples = names.map(() => []);
    for (let count = 0; count < ROUNDS; count++)
      for (const [at, name] of names.entries()) samples[at].push(await round(name, 100_000));
    const of = (at, job) => median(samples[at].map((times) => times[job]));
    const frames = (all) =>
      [0.5, 0.99].map((share) =>
        percentile(
          all.flatMap((times) => times.frames),
          share,
        ),
      );
    const jobs = ['paint', 'text', 'number', 'filter', 'letters'];
    table(
      '100,000 rows of ten columns, in ms',
      [
        '',
        'first paint',
        'sort text',
        'sort numbers',
        'filter by digits',
        'by letters',
        'scroll frame, median',
        'p99',
        'heap beyond the rows, MiB',
      ],
      names.map((name, at) => [
        name,
        ...jobs.map((job) => of(at, job)),
        ...frames(samples[at]),
        of(at, 'heap'),
      ]),
    );
    for (const job of jobs)
      target(
        `${job} against the faster peer`,
        of(0, job) / Math.min(of(1, job), of(2, job)),
        job === 'number' ? 1 : 0.5,
      );
    // Frames come at multiples of 16.7 ms, so two of them are 33.4.
    target('the p99 scroll frame against two frames', frames(samples[0])[1] / 33.5, 1);
  });
