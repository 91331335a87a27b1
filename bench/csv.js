import { withPage } from './browser.js';
import { median, table, target } from './report.js';

const ROUNDS = 7;

export default () =>
  withPage('csv', async (open) => {
    const page = await open();
    const names = await page.evaluate(() => window.contenders);
    const samples = names.map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [at, name] of names.entries())
        samples[at].push(await page.evaluate((given) => window.round(given), name));
    const rows = names.map((name, at) => [
      name,
      ...['time', 'pause'].map((what) => median(samples[at].map((sample) => sample[what]))),
      Math.max(...samples[at].map(({ pause }) => pause)),
    ]);
    table(
      'Reading 100,000 CSV rows of ten columns, in ms',
      ['', 'time', 'longest pause, median', 'in the worst round'],
      rows,
    );
    for (const [name, time] of rows.slice(0, 2)) target(`against ${name}`, rows[2][1] / time, 2);
    target('the longest pause against 50 ms', rows[2][2] / 50, 1);
  });
