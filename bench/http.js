import { randomUUID } from 'node:crypto';
import { startServer } from '../spec/support/processes.js';
import { Client } from './http-client.js';
import { onEachDatabase, range, timed } from './people-database.js';
import { valuesOf } from './person.js';
import { median, table } from './report.js';

const CLIENTS = 50;
const PAGE = 100;
/** Requests, by which time most of a server's code has been compiled. A busy machine needs longer for them. */
const WARM_UP = { saves: 6000, pages: 2000 };
const LONGEST_WARM_UP_MS = Number(process.env.WARM_UP_MS ?? 15_000);
const ROUNDS = 5;
const ROUND_MS = 400;

const ourPage = (page) => `/api/people?limit=${PAGE}&offset=${page * PAGE}`;
const CONTENDERS = {
  formbinding: {
    page: ourPage,
    save: (visits) => ({
      method: 'PATCH',
      headers: { 'idempotency-key': randomUUID(), accept: 'application/json; names=own' },
      body: { visits, $was: { visits: visits - 1 } },
    }),
  },
  'hand-written': { page: ourPage, save: (visits) => ({ method: 'PATCH', body: { visits } }) },
  Remult: {
    page: (page) => `/api/people?_limit=${PAGE}&_page=${page + 1}`,
    save: (visits) => ({ method: 'PUT', body: { visits } }),
  },
};

const JOBS = {
  async saves({ save }, { client, row }) {
    row.visits++;
    const reply = await client.send({ path: `/api/people/${row.id}`, ...save(row.visits) });
    if (Number(JSON.parse(reply).visits) !== row.visits) throw new Error(`A save was answered with ${reply}`);
  },
  async pages({ page }, { client, row }) {
    const number = row.id % 5;
    const reply = await client.send({ path: page(number) });
    if (!reply.includes(`"id":${(number + 1) * PAGE},`)) throw new Error(`A page was cut short: ${reply}`);
  },
};

/** Each client has a row of its own. */
async function start(name, url, rows) {
  const env = { DATABASE_URL: url, CONTENDER: name };
  const server = await startServer(['bench/http-server.js'], { env });
  const users = await Promise.all(rows.map(async (row) => ({ row, client: await Client.to(server.url) })));
  return { name, ...CONTENDERS[name], server, users };
}

async function cpuOf({ users }) {
  const { user, system } = JSON.parse(await users[0].client.send({ path: '/cpu' }));
  return user + system;
}

/** Requests a second, and the server process's microseconds of CPU for each. */
async function measure(contender, job) {
  const cpuBefore = await cpuOf(contender);
  const end = performance.now() + ROUND_MS;
  let count = 0;
  const work = async (user) => {
    for (; performance.now() < end; count++) await job(contender, user);
  };
  const time = await timed(() => Promise.all(contender.users.map(work)));
  return { rate: (count / time) * 1000, cpu: ((await cpuOf(contender)) - cpuBefore) / count };
}

async function warmUp(contender, job) {
  const end = performance.now() + LONGEST_WARM_UP_MS;
  const work = async (user) => {
    for (let count = 0; count < WARM_UP[job.name] / CLIENTS && performance.now() < end; count++)
      await job(contender, user);
  };
  await Promise.all(contender.users.map(work));
}

async function report(title, contenders, job) {
  const samples = contenders.map(() => []);
  await Promise.all(contenders.map((contender) => warmUp(contender, job)));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, contender] of contenders.entries()) samples[at].push(await measure(contender, job));
  }
  const rates = samples.map((each) => median(each.map(({ rate }) => rate)));
  const rows = contenders.map(({ name }, at) => [
    name,
    rates[at],
    median(samples[at].map(({ cpu }) => cpu)),
    at ? `${(rates[0] / rates[at]).toFixed(2)}×` : '',
  ]);
  table(title, ['', 'a second', "server's CPU for each, µs", "formbinding's rate ÷ this"], rows);
}

async function compare({ kind, url, knex }) {
  await knex('people').insert(range(5000).map(valuesOf));
  const stored = await knex('people').select('id', 'visits').orderBy('id');
  const contenders = [];
  try {
    for (const name of Object.keys(CONTENDERS))
      contenders.push(await start(name, url, stored.splice(0, CLIENTS)));
    for (const [name, job] of Object.entries(JOBS))
      await report(`HTTP ${name} on ${kind}, ${CLIENTS} clients`, contenders, job);
  } finally {
    for (const { users, server } of contenders) {
      for (const { client } of users) client.close();
      await server.stop();
    }
  }
}

export default () => onEachDatabase(compare);
