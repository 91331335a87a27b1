import { expect } from 'chai';
import { ConflictError, HttpStore, StoreError } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { Customer, Order } from '../store/contract-models.js';
import { useDatabase } from '../support/databases.js';
import { make } from '../support/expectations.js';
import { LOADER, startServer } from '../support/processes.js';

const [WRITERS, ROUNDS] = [12, 8];

describe('two servers on one MariaDB, one of them killed part-way', () => {
  const database = useDatabase('MariaDB');

  it('keeps every acknowledged save, and none twice', async function () {
    this.timeout(90_000);
    await ensureSchema(database.knex, [Customer]);
    const repository = new Repository(database.knex, Customer);
    const shared = await repository.save(make(Customer, { name: 'Shared' }));
    const servers = await Promise.all(
      [0, 1].map(() =>
        startServer([...LOADER, 'spec/server/cluster-server.ts'], { env: { DATABASE_URL: database.url } }),
      ),
    );
    let [requests, failures, acknowledged] = [0, 0, 0];
    const balanced = async (url, init) => {
      const turn = ++requests;
      const reply = await fetch(servers[turn % 13 < 5 ? 0 : 1].url + url, init);
      // Some writes are stored and never answered, as those in flight at the kill may be.
      return init.body && turn % 7 === 0 ? Promise.reject(new Error('lost')) : reply;
    };
    const store = new HttpStore(Customer, '/api/customers', { fetch: balanced });
    const persist = async (job) => {
      for (let attempt = 0; ; attempt++) {
        try {
          return await job();
        } catch (error) {
          if (!(error instanceof StoreError) || attempt > 100) throw error;
          failures++;
        }
      }
    };
    const writer = async (who) => {
      for (let round = 0; round < ROUNDS; round++) {
        const own = make(Customer, { name: `${who}/${round}` });
        await persist(() => store.save(own));
        for (let isSaved = false; !isSaved;) {
          const customer = await persist(() => store.get(shared.id));
          customer.visits++;
          customer.orders.push(make(Order, { note: `${who}/${round}` }));
          isSaved = await persist(() => store.save(customer)).catch((error) =>
            error instanceof ConflictError ? false : Promise.reject(error),
          );
        }
        if (++acknowledged === WRITERS * 3) servers[0].stop('SIGKILL');
      }
    };
    await Promise.all(Array.from({ length: WRITERS }, (_, who) => writer(who))).finally(() =>
      Promise.all(servers.map((server) => server.stop('SIGKILL'))),
    );

    const expected = Array.from(
      { length: WRITERS * ROUNDS },
      (_, at) => `${at % WRITERS}/${Math.floor(at / WRITERS)}`,
    );
    const [stored, ...others] = await repository.find();
    expect(failures).to.be.above(WRITERS);
    expect(stored.visits).to.equal(expected.length);
    expect(stored.orders.map(({ note }) => note)).to.have.members(expected);
    expect(others.map(({ name }) => name)).to.have.members(expected);
  });
});
