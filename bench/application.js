// The database application on a SQLite file with 500 tables, one of 200 columns and one of a million rows.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'formbinding/server';
import { launchChromium } from '../spec/support/chromium.js';
import { startServer } from '../spec/support/processes.js';
import { table } from './report.js';

const HEAP_MB = 256;

const numbers = (count) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
const each = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join(', ');

/** Every other table refers to `customers`, and the wide one does so 20 times. */
async function createDatabase(file) {
  const knex = connect(file);
  const statements = [
    'create table customers (id integer primary key, name text)',
    `${numbers(10_000)} insert into customers select i, 'Customer ' || (i * 7919 % 10000) from n`,
    `create table sales (id integer primary key, customer_id integer references customers, sold date, city text, note text,
      quantity integer, amount decimal(10,2))`,
    `${numbers(1_000_000)} insert into sales select i, 1 + i * 31 % 10000, date('2020-01-01', '+' || (i % 1500) || ' days'),
      'City ' || (i % 997), 'Note ' || (i * 7919 % 1000003), i % 9, (i % 5000) / 100.0 from n`,
    'create index sales_by_customer on sales (customer_id)',
    `create table wide (id integer primary key, ${each(20, (at) => `buyer${at}_id integer references customers`)},
      ${each(179, (at) => `c${at} text`)})`,
    `${numbers(10_000)} insert into wide select i, ${each(20, (at) => `1 + (i * ${at + 3}) % 10000`)}, ${each(179, (at) => `'v' || (i + ${at})`)} from n`,
  ];
  for (let at = 0; at < 497; at++)
    statements.push(
      `create table t${at} (id integer primary key, name text, customer_id integer references customers)`,
    );
  await knex.transaction(async (trx) => {
    for (const statement of statements) await trx.raw(statement);
  });
  await knex.destroy();
}

/** Each step acts, and ends when something shows. */
function stepsOn(page, url) {
  const shows = (text, within = '.list') => page.locator(within).getByText(text).first().waitFor();
  const link = (name) => page.locator(`nav a[title="${name}"]`).dispatchEvent('click');
  const total = async (label) => {
    await page.getByRole('button', { name: 'Columns' }).click();
    await page.getByLabel('Total of Amount').selectOption({ label });
    await page.keyboard.press('Escape');
  };
  const then = (act, wait) => async () => {
    await act();
    await wait();
  };
  return {
    'load the page on a million rows: first rows': then(
      () => page.goto(`${url}/?table=sales`),
      () => shows('Note 7919'),
    ),
    '… their texts and count': () => shows('1,000,000 records'),
    'total a column': then(
      () => total('Sum'),
      () => shows(/24,?995,?000/),
    ),
    '… and take the total away': () => total('No total'),
    'go to the last row': then(
      () => page.locator('[role=grid]').evaluate((grid) => grid.scrollTo(0, 1e9)),
      () => shows(/^1000000$/),
    ),
    'sort by a text with no index': then(
      () => page.getByRole('columnheader', { name: 'City' }).click(),
      () => shows(/^City 0$/),
    ),
    "sort by a reference's text": then(
      () => page.getByRole('columnheader', { name: 'Customer' }).click(),
      () => shows(/^Customer 0$/),
    ),
    'search every column, and count': then(
      () => page.fill('header input', 'note 765432'),
      () => shows(/^\d records?$/),
    ),
    'open a table of 200 columns, 20 of them references': then(
      () => link('wide'),
      () => shows('10,000 records'),
    ),
    '… and one of its records': then(
      () => page.locator('.formbinding-body .formbinding-gutter').first().click(),
      () => page.getByLabel('C 178', { exact: true }).waitFor(),
    ),
    'open a table that 499 others refer to': then(
      () => link('customers'),
      () => shows('10,000 records'),
    ),
    '… and a record, with the counts of its 518 tabs': then(
      () => page.locator('.formbinding-body .formbinding-gutter').first().click(),
      () => shows(/^100$/, '.record'),
    ),
  };
}

async function measureSteps(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, locale: 'en-US' });
  page.setDefaultTimeout(120_000);
  const rows = [];
  let requests = 0;
  page.on('request', () => requests++);
  for (const [name, step] of Object.entries(stepsOn(page, url))) {
    const start = performance.now();
    await step();
    rows.push([name, performance.now() - start, `${requests}`]);
    requests = 0;
  }
  await page.close();
  return rows;
}

async function measureExport(url, format) {
  const start = performance.now();
  let bytes = 0;
  for await (const { length } of (await fetch(`${url}/_formbinding/export?table=sales&format=${format}`))
    .body)
    bytes += length;
  return [
    `export a million rows as ${format}: ${Math.round(bytes / 1e6)} MB`,
    performance.now() - start,
    '1',
  ];
}

export default async function () {
  const folder = mkdtempSync(join(tmpdir(), 'formbinding-'));
  const file = join(folder, 'large.sqlite');
  await createDatabase(file);
  const start = performance.now();
  const server = await startServer([
    `--max-old-space-size=${HEAP_MB}`,
    'dist/cli/main.js',
    'serve',
    '--db',
    file,
  ]);
  const rows = [['start the server', performance.now() - start, '']];
  const browser = await launchChromium();
  try {
    rows.push(...(await measureSteps(browser, server.url)));
    for (const format of ['csv', 'xlsx']) rows.push(await measureExport(server.url, format));
  } finally {
    table(`The database application, with a heap of ${HEAP_MB} MB`, ['Step', 'ms', 'Requests'], rows);
    await browser.close();
    await server.stop();
    rmSync(folder, { recursive: true });
  }
}
