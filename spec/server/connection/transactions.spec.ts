import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { connect, ensureSchema, Repository } from 'formbinding/server';
import { Customer, models, Note, Order, Versioned } from '../../store/contract-models.js';
import { DATABASES, statementsOf, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { apiOf, warningsOf } from '../../support/http.js';

/** Makes the statements that fit some patterns fail while a job runs, without reaching the database. */
async function failing(knex, patterns, job) {
  const prototype = Object.getPrototypeOf(knex.client);
  const query = prototype._query;
  prototype._query = function (connection, statement) {
    const fails = patterns.some((pattern) => pattern.test(statement.sql));
    return fails ? Promise.reject(new Error('injected')) : query.call(this, connection, statement);
  };
  try {
    return await job();
  } finally {
    prototype._query = query;
  }
}

for (const kind of DATABASES) {
  describe(`transactions on ${kind}`, () => {
    const database = useDatabase(kind);
    let knex, other, customers;
    before(async () => {
      ({ knex } = database);
      await ensureSchema(knex, models);
      other = connect(database.url);
      customers = new Repository(knex, Customer);
    });
    beforeEach(async () => {
      for (const table of ['lines', 'orders', 'customers', 'notes', 'documents']) await knex(table).delete();
    });
    after(() => other?.destroy());
    const committedNames = () => other('customers').orderBy('id').pluck('name');
    const newCustomer = (name) => make(Customer, { name, orders: [new Order()] });

    const FAILURES = {
      BEGIN: [/^begin/i],
      COMMIT: [/^commit/i],
      'COMMIT and then ROLLBACK': [/^commit/i, /^rollback/i],
      'a statement and then ROLLBACK': [/into .orders/i, /^rollback/i],
    };
    for (const [name, patterns] of Object.entries(FAILURES)) {
      it(`leaves nothing open after ${name} fails`, async () => {
        const note = await new Repository(knex, Note).save(new Note());
        const error = await failing(knex, patterns, () => rejection(customers.save(newCustomer('Lost'))));
        expect(error.message).to.include('injected');
        await new Repository(knex, Note).save(Object.assign(note, { title: 'alone' }));
        expect(await other('notes').pluck('title')).to.deep.equal(['alone']);
        await customers.save(newCustomer('Kept'));
        expect(await committedNames()).to.deep.equal(['Kept']);
      });
    }

    const ENDINGS = {
      'an error': (save) => rejection(knex.transaction(async (trx) => (await save(trx), expect.fail()))),
      'rollback()': async (save) => {
        const trx = await knex.transaction();
        await save(trx);
        await trx.rollback();
      },
      'an inner transaction that fails': (save) =>
        knex.transaction((trx) =>
          rejection(trx.transaction(async (inner) => (await save(inner), expect.fail()))),
        ),
      'an outer transaction that fails': (save) =>
        rejection(knex.transaction(async (trx) => (await trx.transaction(save), expect.fail()))),
      'a savepoint of its own': (save) =>
        knex.transaction(async (trx) => {
          await trx.raw('savepoint mine');
          await save(trx);
          await trx.raw('rollback to savepoint mine');
        }),
      ...(kind === 'PostgreSQL' && {
        'an error that it swallows': (save) =>
          knex.transaction(async (trx) => (await save(trx), void (await rejection(trx.raw('select 1 / 0'))))),
      }),
    };
    for (const [name, rollBack] of Object.entries(ENDINGS)) {
      it(`stores a record again after the caller has rolled it back by ${name}`, async () => {
        const customer = newCustomer('Ada');
        await rollBack(async (trx) => {
          const inside = new Repository(trx, Customer);
          await inside.save(customer);
          await inside.save(Object.assign(customer, { visits: 2 }));
          customer.address.city = 'Oslo';
        });
        expect([customer.id, customer.orders[0].id, await committedNames()]).to.deep.equal([
          undefined,
          undefined,
          [],
        ]);
        await customers.save(customer);
        expect(await customers.find()).to.deep.equal([customer]);
        expect([customer.visits, customer.address.city, customer.orders.length]).to.deep.equal([
          2,
          'Oslo',
          1,
        ]);
      });
    }

    it('takes back an update, a version and a delete with the transaction', async () => {
      const documents = new Repository(knex, Versioned);
      const [changed, deleted] = await documents.saveAll([new Versioned(), new Versioned()]);
      await ENDINGS['rollback()'](async (trx) => {
        await new Repository(trx, Versioned).save(Object.assign(changed, { title: 'new' }));
        await new Repository(trx, Versioned).delete(deleted);
      });
      expect(changed.version).to.equal(1);
      await documents.saveAll([changed, Object.assign(deleted, { title: 'back' })]);
      expect((await documents.find()).map(({ title, version }) => title + version)).to.deep.equal([
        'new2',
        'back2',
      ]);
    });

    it('keeps what was saved before a savepoint, and what is committed', async () => {
      const [kept, undone] = [newCustomer('Kept'), newCustomer('Undone')];
      await knex.transaction(async (trx) => {
        await new Repository(trx, Customer).save(kept);
        await rejection(
          trx.transaction(
            async (inner) => (await new Repository(inner, Customer).save(undone), expect.fail()),
          ),
        );
      });
      await customers.saveAll([kept, undone]);
      expect(await committedNames()).to.deep.equal(['Kept', 'Undone']);
    });

    it('lets the caller commit no half of a save whose savepoint could not be rolled back', async () => {
      const attempt = knex.transaction(async (trx) => {
        const save = () => rejection(new Repository(trx, Customer).save(newCustomer('Half')));
        await failing(knex, [/into .orders/i, /^rollback to/i], save);
      });
      await rejection(attempt);
      expect(await committedNames()).to.deep.equal([]);
    });

    it("runs no DDL in the caller's transaction, and forgets a request that is rolled back", async () => {
      const post = (trx) =>
        apiOf({ knex: trx, models }).call('POST', 'customers', { name: 'Once' }, { 'idempotency-key': 'k' });
      let statements;
      await warningsOf(async () => {
        statements = await statementsOf(knex, () =>
          ENDINGS['rollback()'](async (trx) => {
            await trx('notes').insert({ title: 'undone' });
            expect((await post(trx)).status).to.equal(201);
          }),
        );
        expect([await committedNames(), await other('notes')]).to.deep.equal([[], []]);
        for (let round = 0; round < 2; round++) expect((await knex.transaction(post)).status).to.equal(201);
      });
      expect(statements.filter((text) => /^(create|alter)/i.test(text))).to.deep.equal([]);
      expect(await committedNames()).to.deep.equal(['Once']);
    });

    it("does not commit the caller's transaction in ensureSchema", async () => {
      const Extra = defineModel('Extra', { id: { key: true } }, { table: 'extras' });
      await ENDINGS['rollback()'](async (trx) => {
        await trx('notes').insert({ title: 'undone' });
        await ensureSchema(trx, [Extra]);
      });
      expect(await other('notes')).to.deep.equal([]);
    });

    if (kind !== 'MariaDB') {
      it('goes on after a deferred constraint has refused a COMMIT', async () => {
        await knex.raw(
          'create table pins (id integer primary key, note integer references notes deferrable initially deferred)',
        );
        const Pin = defineModel('Pin', { id: { key: true }, note: { type: 'integer' } }, { table: 'pins' });
        const pin = make(Pin, { id: 1, note: 404 });
        expect(brief((await rejection(new Repository(knex, Pin).save(pin))).issues)).to.have.length(1);
        await rejection(knex.transaction((trx) => new Repository(trx, Pin).save(pin)));
        await new Repository(knex, Pin).save(Object.assign(pin, { note: null }));
        expect(await other('pins')).to.deep.equal([{ id: 1, note: null }]);
      });
    }
  });
}
