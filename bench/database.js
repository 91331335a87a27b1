import { HttpStore } from 'formbinding';
import { connect, ensureSchema, Repository } from 'formbinding/server';
import { Entity, Fields, Remult, Validators } from 'remult';
import { KnexDataProvider } from 'remult/remult-knex';
import { scratchDatabase } from '../spec/support/databases.js';
import { LOADER, startServer } from '../spec/support/processes.js';
import { Person, valuesOf } from './person.js';
import { median, percentile, table, target } from './report.js';

const [WARM_UP, ROUNDS, SINGLES] = [2, 9, 300];
const range = (length) => Array.from({ length }, (_, at) => at);
const make = (values) => Object.assign(new Person(), values);

async function timed(job) {
  const start = performance.now();
  await job();
  return performance.now() - start;
}

function remultPeople(knex) {
  class Row {}
  const text = () => Fields.string();
  const fields = {
    id: Fields.autoIncrement(),
    name: Fields.string({ validate: [Validators.required, Validators.maxLength(50)] }),
    email: text(),
    city: text(),
    code: text(),
    born: Fields.dateOnly(),
    amount: text(),
    visits: Fields.integer({ validate: Validators.min(0) }),
    active: Fields.boolean(),
    seen: Fields.date(),
  };
  for (const [name, decorate] of Object.entries(fields)) decorate(Row.prototype, name);
  Entity('people')(Row);
  return new Remult(new KnexDataProvider(knex)).repo(Row);
}

function contenders(knex) {
  const [ours, remult] = [new Repository(knex, Person), remultPeople(knex)];
  return {
    'bare Knex': {
      insert: (rows) => knex('people').insert(rows),
      read: () => knex('people').orderBy('id').limit(5000),
      get: (id) => knex('people').where({ id }).first(),
      update: ({ id, visits }) => knex('people').where({ id }).update({ visits }),
    },
    formbinding: {
      insert: (rows) => ours.saveAll(rows.map(make)),
      read: () => ours.find({ limit: 5000 }),
      get: (id) => ours.get(id),
      update: (row) => ours.save(row),
    },
    Remult: {
      insert: (rows) => remult.insert(rows.map((row) => ({ ...row, born: new Date(row.born) }))),
      read: () => remult.find({ limit: 5000 }),
      get: (id) => remult.findId(id, { useCache: false }),
      update: (row) => remult.save(row),
    },
  };
}

async function compare(knex) {
  await knex('people').insert(range(5000).map(valuesOf));
  const all = Object.entries(contenders(knex));
  const samples = all.map(() => ({ insert: [], read: [], get: [], update: [] }));
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const [at, [name, { insert, read, get, update }]] of all.entries()) {
      const [times, fresh] = [samples[at], range(2000).map(valuesOf)];
      let rows;
      times.insert.push(await timed(() => insert(fresh)));
      const added = await knex('people').where('id', '>', 5000).delete();
      times.read.push(await timed(async () => (rows = await read())));
      if (added !== 2000 || rows.length !== 5000)
        throw new Error(`${name} added ${added} and read ${rows.length}.`);
      times.get.push(
        (await timed(async () => {
          for (const { id } of rows.slice(0, SINGLES)) await get(id);
        })) / SINGLES,
      );
      times.update.push(
        (await timed(async () => {
          for (const row of rows.slice(0, SINGLES))
            await update(Object.assign(row, { visits: row.visits + 1 }));
        })) / SINGLES,
      );
    }
  }
  const [bare, ours, remult] = samples.map((times) =>
    Object.values(times).map((each) => median(each.slice(WARM_UP))),
  );
  table(
    'MariaDB, ten columns, in ms',
    ['', 'insert 2,000', 'read 5,000', 'get by key', 'update one field'],
    [bare, ours, remult].map((times, at) => [all[at][0], ...times]),
  );
  ['insert', 'read', 'get', 'update'].forEach((job, at) => {
    target(`${job} against Knex`, ours[at] / bare[at], at ? 1.3 : 2);
    target(`${job} against Remult`, ours[at] / remult[at], 1);
  });
}

async function overHttp(url) {
  const server = await startServer([...LOADER, 'bench/http-server.js'], { env: { DATABASE_URL: url } });
  const store = new HttpStore(Person, `${server.url}/api/people`);
  const rows = await store.find({ limit: 50 });
  const burst = async (saves) => {
    const waits = [];
    const time = await timed(() =>
      Promise.all(
        rows.map(async (row) => {
          for (let count = 0; count < saves; count++)
            waits.push(await timed(() => store.save(Object.assign(row, { visits: row.visits + 1 }))));
        }),
      ),
    );
    return [(waits.length / time) * 1000, median(waits), percentile(waits, 0.99)];
  };
  await burst(20);
  table(
    '50 clients on loopback, 100 saves each',
    ['saves a second', 'median, ms', 'p99, ms'],
    [await burst(100).finally(server.stop)],
  );
}

async function paging(knex) {
  await knex.raw(
    "insert into people (name, email, city, code, born, amount, visits, active, seen) select md5(seq), 'a@example.com', 'City', 'C', '1990-05-17', 1.5, 0, 1, now() from seq_1_to_995000",
  );
  await knex.raw('analyze table people');
  const people = new Repository(knex, Person);
  const time = async (job) => {
    const times = [];
    while (times.length < 5) times.push(await timed(job));
    return median(times);
  };
  const rows = [];
  for (const [name, orderBy] of [
    ['the key', undefined],
    ['an indexed text', { name: 'asc' }],
  ]) {
    rows.push([name]);
    for (const offset of [0, 500_000, 999_900])
      rows.at(-1).push(await time(() => people.find({ orderBy, offset, limit: 100 })));
  }
  table(
    `A page of 100 in a million rows, in ms (counting them takes ${(await time(() => people.count())).toFixed(0)})`,
    ['ordered by', 'first', 'middle', 'last'],
    rows,
  );
}

export default async function () {
  const { url, drop } = await scratchDatabase('MariaDB');
  const knex = connect(url);
  try {
    await ensureSchema(knex, [Person]);
    console.log(`\nMariaDB ${(await knex.raw('select version() as v'))[0][0].v}`);
    await compare(knex);
    if (process.env.ONLY) return;
    await overHttp(url);
    await paging(knex);
  } finally {
    await knex.destroy();
    await drop();
  }
}
