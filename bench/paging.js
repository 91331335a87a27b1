import { BindingSource } from '../dist/index.js';
import { Repository } from '../dist/server/index.js';
import { onEachDatabase, timed } from './people-database.js';
import { Person } from './person.js';
import { median, table } from './report.js';

const ROWS = 1_000_000;
const PAGE = 100;
const ROUNDS = 5;
const SLOW_ROUNDS = 3;

const NUMBERS = { MariaDB: `seq_1_to_${ROWS}`, PostgreSQL: `generate_series(1, ${ROWS}) seq` };
const ANALYZE = { MariaDB: 'analyze table people', PostgreSQL: 'vacuum analyze people' };

/** The names come in order, which keeps filling their index short. */
async function fill(kind, knex) {
  await knex.raw(
    `insert into people (name, email, city, code, born, amount, visits, active, seen)
     select concat('N', seq + ${ROWS}), 'a@example.com', 'City', 'C', '1990-05-17', 1.5, 0, true, now() from ${NUMBERS[kind]}`,
  );
  await knex.raw(ANALYZE[kind]);
}

/** What a list waits for, once it has its count: its second page stands for the first, which comes before that. */
async function throughSource(people) {
  const source = new BindingSource(people);
  await source.load(0, 0);
  const pageAt = async (index) => {
    const time = await timed(() => source.load(index, index));
    if (source.at(index).id !== index + 1)
      throw new Error(`Row ${index} has the key ${source.at(index).id}.`);
    return time;
  };
  await pageAt(3 * PAGE);
  const times = { first: await pageAt(PAGE), last: await pageAt(ROWS - 1) };
  times.previous = await pageAt(ROWS - 1 - PAGE);
  times.middle = await pageAt(ROWS / 2);
  times.next = await pageAt(ROWS / 2 + PAGE);
  source.dispose();
  return times;
}

async function byOffset(people) {
  const pageAt = (offset) => timed(() => people.find({ offset, limit: PAGE }));
  await pageAt(0);
  return {
    first: await pageAt(0),
    last: await pageAt(ROWS - PAGE),
    previous: await pageAt(ROWS - 2 * PAGE),
    middle: await pageAt(ROWS / 2),
    next: await pageAt(ROWS / 2 + PAGE),
  };
}

async function rowOf(name, rounds, measure) {
  const samples = [];
  while (samples.length < rounds) samples.push(await measure());
  const times = Object.keys(samples[0]).map((page) => median(samples.map((sample) => sample[page])));
  const [first, last] = times;
  return [name, ...times, `${(last / first).toFixed(1)}×`];
}

async function compare({ kind, knex }) {
  await fill(kind, knex);
  const people = new Repository(knex, Person);
  const rows = [
    await rowOf('BindingSource', ROUNDS, () => throughSource(people)),
    await rowOf('find with offset', SLOW_ROUNDS, () => byOffset(people)),
  ];
  const counting = await timed(() => people.count());
  table(
    `A page of 100 in a million rows on ${kind}, by key, in ms (counting them takes ${counting.toFixed(0)})`,
    ['', 'first', 'last', 'the one before', 'middle', 'the one after', 'last ÷ first'],
    rows,
  );
}

export default () => onEachDatabase(compare);
