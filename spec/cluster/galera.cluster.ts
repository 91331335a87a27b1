import { expect } from 'chai';
import { HttpStore } from 'formbinding';
import { connect, ensureSchema, Repository } from 'formbinding/server';
import knexFactory from 'knex';
import { Customer, Order } from '../store/contract-models.js';
import { make } from '../support/expectations.js';
import { missing } from '../support/needs.js';
import { expectEverySaveOnce, serverOn } from '../support/writers.js';
import { Galera, hasGalera } from './galera.js';

describe('three Galera nodes, with a server process on each', function () {
  this.timeout(400_000);
  const galera = new Galera();
  let [urls, servers, knexes] = [[], [], []];

  before(async function () {
    if (!hasGalera()) return missing(this, 'Galera', 'Install mariadb-server, galera-4, rsync and lsof.');
    await galera.start();
    urls = galera.nodes.map(({ url }) => `${url}shop`);
    knexes = urls.map(connect);
    await ensureSchema(knexes[0], [Customer]);
    servers = await Promise.all(urls.map(serverOn));
  });
  after(async () => {
    await Promise.all([
      ...servers.map((server) => server.stop('SIGKILL')),
      ...knexes.map((knex) => knex.destroy()),
    ]);
    await galera.stop();
  });

  /** Saves through each store in turn, and reads at once through the next. */
  async function expectSeenAtOnce(stores) {
    for (let round = 0; round < 150; round++) {
      const [here, there, third] = [0, 1, 2].map((step) => stores[(round + step) % 3]);
      const saved = await here.save(make(Customer, { name: `${round}`, orders: [new Order(), new Order()] }));
      const read = await there.get(saved.id);
      expect(read).to.deep.equal(saved);
      await there.save(Object.assign(read, { visits: 1 }));
      expect(await third.count({ where: { id: saved.id, visits: 1 } })).to.equal(1);
    }
  }

  it('show a save at once through any server', () =>
    expectSeenAtOnce(servers.map(({ url }) => new HttpStore(Customer, `${url}/api/customers`))));

  it("show it through a Knex of the application's own too", async () => {
    const plain = urls.map((url) => knexFactory({ client: 'mysql2', connection: url }));
    knexes.push(...plain);
    await expectSeenAtOnce(plain.map((knex) => new Repository(knex, Customer)));
  });

  it("keep every acknowledged save, and none twice, when a node and another node's server are killed", async () => {
    const kill = () => Promise.all([galera.kill(galera.nodes[0]), servers[1].stop('SIGKILL')]);
    await expectEverySaveOnce(knexes[2], servers, kill);
    await galera.startNode(galera.nodes[0]);
    const [rejoined, ...others] = await Promise.all(
      knexes.slice(0, 3).map((knex) => new Repository(knex, Customer).find()),
    );
    expect(others).to.deep.equal([rejoined, rejoined]);
    expect(await new HttpStore(Customer, `${servers[0].url}/api/customers`).count()).to.equal(
      rejoined.length,
    );
  });
});
