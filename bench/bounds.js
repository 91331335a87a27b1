// The heaviest requests that the default limits allow, each in a server with a 256 MB heap, at full and at half size.
import { connect, ensureSchema } from 'formbinding/server';
import { scratchDatabase } from '../spec/support/databases.js';
import { LOADER, startServer } from '../spec/support/processes.js';
import { table } from './report.js';
import { models } from './bounds-server.js';

const FORM = 'application/x-www-form-urlencoded';
const times = (count, make) => Array.from({ length: Math.floor(count) }, (_, at) => make(at));
const post = (path, body, type = 'application/json') => ({ method: 'POST', path, body, type });
const master = (rows) => ({ rows: times(rows, () => ({})) });
const insert = (knex, table, count, make) => knex.batchInsert(table, times(count, make), 400);

/** Each gives the request for a size between 0 and 1, and may first fill the database. */
const REQUESTS = {
  'empty rows, up to `rows`': (size) =>
    post(
      'masters',
      times(10 * size, () => master(4999)),
    ),
  'empty rows, up to `bodySize`': (size) =>
    post(
      'masters',
      times(68 * size, () => master(5000)),
    ),
  'empty rows of 100 fields': (size) =>
    post(
      'wides',
      times(4500 * size, () => ({})),
    ),
  'rows that each break ten rules': (size) =>
    post('masters', { strict: times(4 * size, () => ({ strict: times(5000, () => ({})) })) }),
  'a value of a million digits': (size) => post('masters', { amount: `1.${'0'.repeat(1e6 * size)}1` }),
  'unknown keys beside a transform': (size) =>
    post('masters', { name: 'a', ...Object.fromEntries(times(9e4 * size, (at) => [`k${at}`, 0])) }),
  'JSON of empty lists': (size) => post('masters', { data: times(68 * size, () => times(5000, () => [])) }),
  'a form with U+FFFD': (size) =>
    post('masters', times(4e4 * size, (at) => `f${at}=%EF%BF%BD`).join('&'), FORM),
  'a form with rows, up to `rows`': (size) =>
    post('masters', times(5000 * size, (at) => `strict[${at}][strict][0][f1]=x`).join('&'), FORM),
  async 'updates, up to `listLength`'(size, knex) {
    await insert(knex, 'masters', 5000 * size, (at) => ({ id: at + 1 }));
    return post(
      'masters',
      times(5000 * size, (at) => ({ $key: [at + 1], name: 'new' })),
    );
  },
  async 'a change to a record, up to `readSize`'(size, knex) {
    await knex('masters').insert({ id: 1 });
    await insert(knex, 'rows', 65_000 * size, () => ({ master: 1, note: '' }));
    return { ...post('masters/1', { name: 'new' }), method: 'PATCH' };
  },
  async 'a record, up to `readSize`'(size, knex) {
    await knex('masters').insert({ id: 1 });
    await insert(knex, 'rows', 135_000 * size, () => ({ master: 1, note: '' }));
    return { path: 'masters/1' };
  },
  async 'a page of records of 1 MB'(size, knex) {
    for (let at = 0; at < 300 * size; at++) await knex('masters').insert({ text: 'é'.repeat(5e5) });
    return { path: 'masters' };
  },
  async 'a page of records with JSON of empty lists'(size, knex) {
    const data = JSON.stringify(times(3e4, () => []));
    for (let at = 0; at < 200 * size; at++) await knex('masters').insert({ data });
    return { path: 'masters' };
  },
};

async function measure(kind, request, size) {
  const database = await scratchDatabase(kind);
  const knex = connect(database.url);
  await ensureSchema(knex, models);
  const { method, path, body, type = '' } = await request(size, knex);
  const server = await startServer(['--max-old-space-size=256', ...LOADER, 'bench/bounds-server.js'], {
    env: { DATABASE_URL: database.url, LISTEN: '1' },
  });
  try {
    const init = {
      method,
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      headers: { 'content-type': type, 'idempotency-key': '1' },
    };
    const start = performance.now();
    const reply = await fetch(`${server.url}/api/${path}`, init);
    const { limit } = await reply.json();
    return {
      answer: `${reply.status}${limit ? ` (${limit})` : ''}`,
      time: Math.round(performance.now() - start),
    };
  } catch {
    return { answer: 'the server ended' };
  } finally {
    await server.stop('SIGKILL');
    await knex.destroy();
    await database.drop();
  }
}

export default async function bounds() {
  const kinds = ['SQLite', 'MariaDB', 'PostgreSQL'];
  const rows = [];
  for (const [name, request] of Object.entries(REQUESTS)) {
    const answers = new Set();
    const cells = [];
    for (const kind of kinds) {
      const [half, full] = [await measure(kind, request, 0.5), await measure(kind, request, 1)];
      answers.add(half.answer).add(full.answer);
      cells.push(`${half.time} / ${full.time}`);
    }
    rows.push([name, [...answers].join(', '), ...cells]);
  }
  table('Heavy requests in a 256 MB heap: ms at half / full size', ['', 'answer', ...kinds], rows);
}
