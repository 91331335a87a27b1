import { connect, ensureSchema } from '../dist/server/index.js';
import { scratchDatabase } from '../spec/support/databases.js';
import { Person } from './person.js';

/** `DATABASES=MariaDB` measures only that one. */
const KINDS = process.env.DATABASES?.split(',') ?? ['MariaDB', 'PostgreSQL'];

export const range = (length) => Array.from({ length }, (_, at) => at);

export async function timed(job) {
  const start = performance.now();
  await job();
  return performance.now() - start;
}

/** Runs a job on each kind of database, with an empty table of people. */
export async function onEachDatabase(job) {
  for (const kind of KINDS) {
    const { url, drop } = await scratchDatabase(kind);
    const knex = connect(url);
    try {
      await ensureSchema(knex, [Person]);
      await job({ kind, url, knex });
    } finally {
      await knex.destroy();
      await drop();
    }
  }
}
