import { once } from 'node:events';
import { connect as dial, createServer } from 'node:net';
import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { connect, ensureSchema, knexConfig, modelsFromDatabase, Repository } from 'formbinding/server';
import knexFactory from 'knex';
import { Customer, Note, Order } from '../../store/contract-models.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

const ASKING_FOR_TLS =
  `ssl-mode=REQUIRED ssl_mode=verify_ca sslMode=VERIFY_IDENTITY sslmode=require ssl=true ssl=1 ssl=required
  useSSL=true requireSSL=true tls=true tls=skip-verify sslaccept=strict ssl-verify-server-cert=true SSL=True requiressl=1
  useSSL=false&sslMode=REQUIRED ssl={} tlsVersions=TLSv1.3 ssl-mode=REQUIERD`.split(/\s+/);

const IS_ENCRYPTED = {
  MariaDB: async (knex) => !!(await knex.raw("show session status like 'Ssl_cipher'"))[0][0].Value,
  PostgreSQL: async (knex) =>
    (await knex.raw('select ssl from pg_stat_ssl where pid = pg_backend_pid()')).rows[0].ssl,
};

for (const kind of ['MariaDB', 'PostgreSQL']) {
  describe(`connecting to ${kind}`, () => {
    const database = useDatabase(kind);
    const outcomeOf = async (query) => {
      let knex;
      try {
        knex = connect(`${database.url}?${query}`);
        return (await IS_ENCRYPTED[kind](knex)) ? 'TLS' : 'plain text';
      } catch {
        return 'an error';
      } finally {
        await knex?.destroy();
      }
    };

    it('gives TLS or an error for every spelling that asks for it', async () => {
      for (const query of ASKING_FOR_TLS) expect(await outcomeOf(query), query).not.to.equal('plain text');
      for (const query of ['ssl-mode=DISABLED', 'ssl=false', 'useSSL=false', 'sslmode=disable'])
        expect(await outcomeOf(query), query).to.equal('plain text');
    });

    it('answers 503 in time when the database falls silent, stores nothing late, and recovers', async () => {
      await ensureSchema(database.knex, [Note]);
      const target = new URL(database.url);
      const sockets = [];
      let silentAt;
      const proxy = createServer((near) => {
        const far = dial(target.port, target.hostname);
        let isSilent = false;
        near.on('data', (data) => (isSilent ||= !!silentAt?.test(`${data}`)) || far.write(data));
        far.pipe(near);
        near.on('close', () => far.destroy());
        for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
      }).listen(0, '127.0.0.1');
      await once(proxy, 'listening');
      const knex = connect(Object.assign(new URL(database.url), { port: proxy.address().port }).href);
      const patient = apiOf({ knex, models: [Note] });
      const hasty = apiOf({ knex, models: [Note], limits: { timeout: 300 } });
      const statuses = [(await patient.call('POST', 'notes', { title: 'first' })).status];
      for (silentAt of [/begin/, /insert/, /commit/]) {
        statuses.push((await hasty.call('POST', 'notes', { title: 'silent' })).status);
        silentAt = undefined;
        statuses.push((await patient.call('POST', 'notes', { title: 'after' })).status);
      }
      await knex.destroy();
      proxy.close();
      for (const socket of sockets) socket.destroy();
      expect(statuses).to.deep.equal([201, 503, 201, 503, 201, 503, 201]);
      expect(hasty.errors[0].message).to.include('timeout is 300');
      expect(await database.knex('notes').where({ title: 'silent' })).to.deep.equal([]);
    });
  });
}

it('takes no URL of another scheme for the path of a SQLite file', () =>
  expect(() => knexConfig('jdbc:mysql://localhost/shop')).to.throw(/not supported/));

for (const kind of DATABASES) {
  describe(`a Knex of the application's own, on ${kind}`, () => {
    const database = useDatabase(kind);
    const made = [];
    const knexWith = (more) => made[made.push(knexFactory({ ...knexConfig(database.url), ...more })) - 1];
    after(() => Promise.all(made.map((knex) => knex.destroy())));

    it('may rename every column of a result', async () => {
      const rename = (row) =>
        Object.fromEntries(Object.entries(row).map(([name, value]) => [`${name}X`, value]));
      const knex = knexWith({
        postProcessResponse: (result) => (Array.isArray(result) ? result.map(rename) : rename(result)),
      });
      await ensureSchema(knex, [Customer], { seeds: { none() {} } });
      const customers = new Repository(knex, Customer);
      const saved = await customers.save(make(Customer, { name: 'Ada', orders: [new Order()] }));
      expect(await knex.transaction((trx) => new Repository(trx, Customer).find())).to.deep.equal([saved]);
      expect(await modelsFromDatabase(knex)).to.include.keys('customers');
    });

    it('knows its records however it reaches their table', async () => {
      await ensureSchema(database.knex, [Note]);
      const note = await new Repository(database.knex, Note).save(new Note());
      const { connection } = knexConfig(database.url);
      for (const knex of [knexWith({ connection: () => connection }), database.knex.withUserParams({})])
        await new Repository(knex, Note).save(Object.assign(note, { title: `${note.title}+` }));
      expect(await database.knex('notes').pluck('title')).to.deep.equal(['++']);
    });

    it('takes a record from another table for a new one', async () => {
      const Archived = defineModel(
        'Archived',
        { id: { key: true }, title: { default: '' } },
        { table: 'archive' },
      );
      await ensureSchema(database.knex, [Note, Archived]);
      const note = await new Repository(database.knex, Note).save(make(Note, { title: 'old' }));
      await new Repository(database.knex, Archived).save(note);
      expect(await database.knex('archive').pluck('title')).to.deep.equal(['old']);
    });

    if (kind === 'PostgreSQL') {
      it("never overwrites another schema's row", async () => {
        const stores = [];
        for (const schema of ['one', 'two']) {
          await database.knex.raw(`create schema ${schema}`);
          const knex = knexWith({ searchPath: [schema] });
          await ensureSchema(knex, [Note]);
          stores.push(new Repository(knex, Note));
          await stores.at(-1).save(make(Note, { title: schema }));
        }
        const note = Object.assign(await stores[0].get(1), { body: 'moved' });
        const throughTransaction = () =>
          made.at(-2).transaction(async (trx) => {
            await trx.raw('set local search_path to two');
            await new Repository(trx, Note).save(note);
          });
        for (const save of [() => stores[1].save(note), throughTransaction])
          expect(brief((await rejection(save())).issues)).to.deep.equal(['id unique']);
        expect(await stores[1].get(1)).to.include({ title: 'two', body: '' });
      });
    }
  });
}
