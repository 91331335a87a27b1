import { connect, ensureSchema, Repository } from 'formbinding/server';
import { Invoice, relatedModels } from '../spec/store/relations-models.js';
import { DATABASES, scratchDatabase } from '../spec/support/databases.js';
import { median, table } from './report.js';

const [INVOICES, CLIENTS, TAGS, ROUNDS] = [100_000, 5000, 20, 3];
const PAGE = { limit: 100, details: false };
const WORDS = [...'Client 1 2 3'.split(' '), ...'client'].join(' ');

const JOBS = {
  "A page, by the client's name": (store) => store.find({ ...PAGE, orderBy: { 'clientId.name': 'asc' } }),
  'Count by `clientId.name`': (store) => store.count({ where: { 'clientId.name': { contains: '12' } } }),
  'Count by `$or` of `some` and `has`': (store) =>
    store.count({ where: { $or: [{ items: { some: { quantity: 3 } } }, { tags: { has: 7 } }] } }),
  'Search in numbers, client and tags': (store) =>
    store.count({ search: '123', searchIn: ['title', 'number', 'total', 'clientId.name', 'tags.name'] }),
  'Search for ten words in the client': (store) =>
    store.count({ search: WORDS, searchIn: ['clientId.name'] }),
  'Fifty steps, the most allowed': (store) => {
    const conditions = Array.from({ length: 50 }, (_, at) => ({ items: { some: { quantity: { ne: at } } } }));
    return store.count({ where: { $and: conditions } });
  },
  'Sum of a decimal': (store) => store.totals({}, { total: 'sum' }),
  'Greatest decimal': (store) => store.totals({}, { total: 'max' }),
};

async function fill(knex) {
  const insert = (name, length, rowOf) =>
    knex.batchInsert(
      name,
      Array.from({ length }, (_, at) => rowOf(at + 1)),
      500,
    );
  await ensureSchema(knex, relatedModels);
  await insert('tags', TAGS, (id) => ({ id, name: `Tag ${id}` }));
  await insert('clients', CLIENTS, (id) => ({ id, name: `Client ${(id * 7919) % CLIENTS}` }));
  await insert('invoices', INVOICES, (id) => {
    return {
      id,
      title: 'Goods',
      number: id,
      total: ((id * 31) / 100).toFixed(2),
      clientId: (id % CLIENTS) + 1,
    };
  });
  await insert('items', INVOICES, (id) => ({ id, invoiceId: id, text: 'Bolt', quantity: id % 9 }));
  await insert('invoice_tags', INVOICES, (id) => ({ invoice_id: id, tag_id: (id % TAGS) + 1 }));
  if (knex.client.dialect === 'postgresql') await knex.raw('analyze');
}

async function timesOn(kind) {
  const { url, drop } = await scratchDatabase(kind);
  const knex = connect(url);
  try {
    await fill(knex);
    const store = new Repository(knex, Invoice);
    const medians = [];
    for (const job of Object.values(JOBS)) {
      const times = [];
      for (let round = 0; round < ROUNDS; round++) {
        const start = performance.now();
        await job(store);
        times.push(performance.now() - start);
      }
      medians.push(median(times));
    }
    return medians;
  } finally {
    await knex.destroy();
    await drop();
  }
}

export default async function relations() {
  const columns = [];
  for (const kind of DATABASES) columns.push(await timesOn(kind));
  const rows = Object.keys(JOBS).map((name, at) => [name, ...columns.map((times) => times[at])]);
  table('Relations: 100,000 invoices, in ms', ['', ...DATABASES], rows);
}
