import { get } from 'node:http';
import { loadavg } from 'node:os';
import { setTimeout as pause } from 'node:timers/promises';
import { connect, ensureSchema } from 'formbinding/server';
import { scratchDatabase } from '../spec/support/databases.js';
import { LOADER, startServer } from '../spec/support/processes.js';
import { Note, now } from './live-server.js';
import { median, percentile, table, target } from './report.js';

const LISTENERS = 500;
const COMMITS = 100;
const BETWEEN_COMMITS_MS = 100;
const TARGET_MS = 250;
const REDIS_URL = process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379';

const ask = async (url, init) => (await fetch(url, init)).json();

/** Resolves to the stream, once it is open. */
function listen({ url }, heard) {
  return new Promise((resolve, reject) => {
    get(`${url}/api/$live`, { agent: false }, (stream) => {
      stream.on('data', (chunk) => chunk.includes('event: change') && heard());
      stream.on('error', () => {});
      resolve(stream);
    }).on('error', reject);
  });
}

/** Saves through one server, and times the notices from another, or from the same. */
async function measure(writer, teller) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' };
  let arrivals = [];
  // The first of each loads code and fills caches, which is no listener's memory.
  (await listen(teller, () => {})).destroy();
  await ask(`${writer.url}/api/notes`, init);
  await pause(2000);
  const before = await ask(`${teller.url}/memory`);
  const streams = [];
  while (streams.length < LISTENERS) streams.push(await listen(teller, () => arrivals.push(now())));
  const after = await ask(`${teller.url}/memory`);

  const delays = [];
  for (let commit = 0; commit < COMMITS; commit++) {
    arrivals = [];
    await ask(`${writer.url}/api/notes`, init);
    const committingAt = await ask(`${writer.url}/commit`);
    while (arrivals.length < LISTENERS) {
      if (now() - committingAt > 10_000) throw new Error(`Only ${arrivals.length} heard.`);
      await pause(5);
    }
    delays.push(...arrivals.map((at) => at - committingAt));
    await pause(BETWEEN_COMMITS_MS);
  }
  for (const stream of streams) stream.destroy();
  const held = ({ heapUsed, external }) => heapUsed + external;
  const memory = (held(after) - held(before)) / LISTENERS / 1000;
  return { p50: median(delays), p99: percentile(delays, 0.99), memory };
}

async function withServers(count, env) {
  const start = () => startServer(['--expose-gc', ...LOADER, 'bench/live-server.js'], { env });
  const servers = await Promise.all(Array.from({ length: count }, start));
  try {
    return await measure(servers[0], servers.at(-1));
  } finally {
    await Promise.all(servers.map((server) => server.stop('SIGKILL')));
  }
}

export default async function live() {
  const database = await scratchDatabase('PostgreSQL');
  try {
    const knex = connect(database.url);
    await ensureSchema(knex, [Note]).finally(() => knex.destroy());
    const env = { LISTEN: '1', DATABASE_URL: database.url };
    const results = {
      'one process': await withServers(1, env),
      'two, through Redis': await withServers(2, { ...env, REDIS_URL }),
    };
    table(
      `Commit to notice: ${LISTENERS} listeners, ${COMMITS} commits, load average ${loadavg()[0].toFixed(1)}`,
      ['Servers', 'p50 (ms)', 'p99 (ms)', 'Heap and buffers for each listener (kB)'],
      Object.entries(results).map(([name, result]) => [name, ...Object.values(result)]),
    );
    for (const [name, { p99 }] of Object.entries(results))
      target(`${name}: p99 against ${TARGET_MS} ms`, p99 / TARGET_MS, 1);
  } finally {
    await database.drop();
  }
}
