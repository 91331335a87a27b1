import { Repository } from '../dist/server/index.js';
import { Remult } from 'remult';
import { KnexDataProvider } from 'remult/remult-knex';
import { onEachDatabase, range, timed } from './people-database.js';
import { Person, valuesOf } from './person.js';
import { RemultPerson } from './remult-person.js';
import { median, table } from './report.js';

const WARM_UP = 4;
const ROUNDS = 11;
const SINGLES = 200;
/** Remult inserts row by row, which takes seconds, so it takes part in the last rounds only. */
const REMULT_ROUNDS = 2;
const STORED = 5000;
const JOBS = { insert: 'insert 2,000', read: 'read 5,000', get: 'get by key', update: 'update one field' };

function contendersOn(knex) {
  const ours = new Repository(knex, Person);
  const remult = new Remult(new KnexDataProvider(knex)).repo(RemultPerson);
  return [
    {
      name: 'bare Knex',
      insert: (rows) => knex('people').insert(rows),
      read: () => knex('people').orderBy('id').limit(STORED),
      get: (id) => knex('people').where({ id }).first(),
      update: ({ id, visits }) => knex('people').where({ id }).update({ visits }),
    },
    {
      name: 'formbinding',
      insert: (rows) => ours.saveAll(rows.map((row) => Object.assign(new Person(), row))),
      read: () => ours.find({ limit: STORED }),
      get: (id) => ours.get(id),
      update: (row) => ours.save(row),
    },
    {
      name: 'Remult',
      insert: (rows) => remult.insert(rows.map((row) => ({ ...row, born: new Date(row.born) }))),
      read: () => remult.find({ limit: STORED }),
      get: (id) => remult.findId(id, { useCache: false }),
      update: (row) => remult.save(row),
    },
  ];
}

/** One contender's time for each job. */
async function measure(knex, { name, insert, read, get, update }) {
  const times = {};
  const fresh = range(2000).map(valuesOf);
  times.insert = await timed(() => insert(fresh));
  const added = await knex('people').where('id', '>', STORED).delete();
  let rows;
  times.read = await timed(async () => {
    rows = await read();
  });
  if (added !== fresh.length || rows.length !== STORED)
    throw new Error(`${name} added ${added} and read ${rows.length}.`);
  const meanOf = async (job) => {
    const time = await timed(async () => {
      for (const row of rows.slice(0, SINGLES)) await job(row);
    });
    return time / SINGLES;
  };
  times.get = await meanOf(({ id }) => get(id));
  times.update = await meanOf((row) => update(Object.assign(row, { visits: Number(row.visits) + 1 })));
  return times;
}

async function compare({ kind, knex }) {
  await knex('people').insert(range(STORED).map(valuesOf));
  const contenders = contendersOn(knex);
  const [bare, ours, remult] = contenders;
  const samples = new Map(contenders.map((contender) => [contender, []]));
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    const pair = round % 2 ? [bare, ours] : [ours, bare];
    for (const contender of round < ROUNDS - REMULT_ROUNDS ? pair : [...pair, remult]) {
      const times = await measure(knex, contender);
      if (round >= 0) samples.get(contender).push(times);
    }
  }
  const mediansOf = (contender) =>
    Object.keys(JOBS).map((job) => median(samples.get(contender).map((times) => times[job])));
  const ratios = mediansOf(ours).map((time, at) => `${(time / mediansOf(bare)[at]).toFixed(2)}×`);
  table(
    `Repository on ${kind}, in ms`,
    ['', ...Object.values(JOBS)],
    [...contenders.map((each) => [each.name, ...mediansOf(each)]), ['formbinding ÷ Knex', ...ratios]],
  );
}

export default () => onEachDatabase(compare);
