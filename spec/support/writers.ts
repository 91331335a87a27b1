import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { ConflictError, HttpStore, StoreError } from 'formbinding';
import { Repository } from 'formbinding/server';
import { Customer, Order } from '../store/contract-models.js';
import { make } from './expectations.js';
import { LOADER, startServer } from './processes.js';

const [WRITERS, ROUNDS] = [12, 8];

/** A server process that serves customers from a database. */
export const serverOn = (url) =>
  startServer([...LOADER, 'spec/support/server-process.ts'], { env: { DATABASE_URL: url } });

/**
 * Twelve writers each add records of their own, and add to one that they share, through all the servers.
 * Some replies are lost, and `kill` is called part-way. Fails unless `knex` then finds every save, and none twice.
 */
export async function expectEverySaveOnce(knex, servers, kill) {
  const repository = new Repository(knex, Customer);
  const shared = await repository.save(make(Customer, { name: 'Shared' }));
  let [requests, failures, acknowledged] = [0, 0, 0];
  let killing;
  const balanced = async (url, init) => {
    const turn = ++requests;
    // Scattered, since with any regular order a writer could come to a dead server every time.
    const server = servers[createHash('sha1').update(`${turn}`).digest()[0] % servers.length];
    const reply = await fetch(server.url + url, init);
    // Some writes are stored and never answered, as those in flight at the kill may be.
    return init.body && turn % 7 === 0 ? Promise.reject(new Error('lost')) : reply;
  };
  const store = new HttpStore(Customer, '/api/customers', { fetch: balanced });
  const persist = async (job) => {
    for (let attempt = 0; ; attempt++) {
      try {
        return await job();
      } catch (error) {
        const isPassing = error instanceof StoreError && [0, 503].includes(error.status);
        if (!isPassing || attempt > 100) throw error;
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
      if (++acknowledged === WRITERS * 3) killing = kill();
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, (_, who) => writer(who)));
  await killing;

  const expected = Array.from(
    { length: WRITERS * ROUNDS },
    (_, at) => `${at % WRITERS}/${Math.floor(at / WRITERS)}`,
  );
  const [stored, ...others] = await repository.find({ where: { id: { gte: shared.id } } });
  expect(failures).to.be.above(WRITERS);
  expect(stored.visits).to.equal(expected.length);
  expect(stored.orders.map(({ note }) => note)).to.have.members(expected);
  expect(others.map(({ name }) => name)).to.have.members(expected);
}
