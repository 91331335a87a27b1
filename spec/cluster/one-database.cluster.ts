import { expect } from 'chai';
import { ensureSchema } from 'formbinding/server';
import { Customer } from '../store/contract-models.js';
import { DATABASES, useDatabase } from '../support/databases.js';
import { LOADER, startServer } from '../support/processes.js';
import { expectEverySaveOnce, serverOn } from '../support/writers.js';

for (const kind of DATABASES) {
  describe(`two servers on one ${kind}, one of them killed part-way`, () => {
    const database = useDatabase(kind);
    let servers = [];
    after(() => Promise.all(servers.map((server) => server.stop('SIGKILL'))));

    it('keep every acknowledged save, and none twice', async function () {
      this.timeout(180_000);
      await ensureSchema(database.knex, [Customer]);
      servers = await Promise.all([database.url, database.url].map(serverOn));
      await expectEverySaveOnce(database.knex, servers, () => servers[0].stop('SIGKILL'));
      if (kind === 'SQLite')
        expect(await database.knex.raw('pragma integrity_check')).to.deep.equal([{ integrity_check: 'ok' }]);
    });
  });
}

describe('the samples on SQLite, while a second process writes to their file', () => {
  const database = useDatabase('SQLite');
  let server;
  after(() => server?.stop('SIGKILL'));

  it('keep every save', async function () {
    this.timeout(120_000);
    const { knex } = database;
    server = await startServer([...LOADER, 'samples/server.ts'], { env: { DATABASE_URL: database.url } });
    await knex.raw('create table others (n integer)');
    let isDone = false;
    const writing = (async () => {
      while (!isDone) {
        await knex.transaction(async (trx) => {
          await trx('others').insert({ n: 1 });
          await new Promise((resolve) => setTimeout(resolve, 20));
        });
        await new Promise((resolve) => setTimeout(resolve, 2));
      }
    })();
    try {
      for (let round = 0; round < 40; round++) {
        const headers = { 'content-type': 'application/json', 'idempotency-key': `${round}` };
        const body = JSON.stringify({ city: `Town ${round}` });
        const reply = await fetch(`${server.url}/api/customers/1`, { method: 'PATCH', headers, body });
        expect([reply.status, (await knex('customers').where({ id: 1 }).first()).city]).to.deep.equal([
          200,
          `Town ${round}`,
        ]);
      }
    } finally {
      isDone = true;
      await writing;
    }
  });
});
