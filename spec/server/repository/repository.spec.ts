import { expect } from 'chai';
import { ValidateBy } from 'class-validator';
import { defineModel } from 'formbinding';
import { ensureSchema, knexConfig, Repository } from 'formbinding/server';
import knexFactory from 'knex';
import { Customer, Line, models, Note, Order, Sample } from '../../store/contract-models.js';
import { DATABASES, statementsOf, useDatabase } from '../../support/databases.js';
import { brief, inZone, make, rejection } from '../../support/expectations.js';

const order = (...quantities) =>
  make(Order, { lines: quantities.map((quantity) => make(Line, { quantity })) });

for (const kind of DATABASES) {
  describe(`Repository on ${kind}`, () => {
    const database = useDatabase(kind);
    let knex, customers;
    before(async () => {
      ({ knex } = database);
      await ensureSchema(knex, models);
      customers = new Repository(knex, Customer);
    });
    const dump = () =>
      Promise.all(['customers', 'orders', 'lines'].map((table) => knex(table).orderBy('id')));

    it('loads details without a query per row, and writes nothing for no change', async () => {
      await customers.saveAll(
        Array.from({ length: 30 }, () => make(Customer, { name: 'Many', orders: [order(1, 2), order(3)] })),
      );
      let found;
      expect(
        await statementsOf(knex, async () => (found = await customers.find({ where: { name: 'Many' } }))),
      ).to.have.length(3);
      expect(await statementsOf(knex, () => customers.saveAll(found))).to.deep.equal([]);
    });

    it('leaves the database and the object as they were, whichever statement fails', async () => {
      const customer = await customers.save(
        make(Customer, { name: 'Before', orders: [order(1, 2), order(3)] }),
      );
      customer.name = 'After';
      customer.orders[0].lines[0].quantity = 5;
      customer.orders.splice(1, 1, order(6, 7), order(8));
      const [rows, object] = [await dump(), JSON.stringify(customer)];
      const prototype = Object.getPrototypeOf(knex.client);
      const query = prototype._query;
      let failing = 0;
      for (; ; failing++) {
        let count = 0;
        // The commit is the last statement. It fails as a lost connection would: rolled back, and rejected.
        prototype._query = async function (connection, statement) {
          if (/^(begin|rollback)/i.test(statement.sql) || count++ !== failing)
            return query.call(this, connection, statement);
          if (/^commit/i.test(statement.sql)) await query.call(this, connection, { sql: 'rollback' });
          throw new Error('injected');
        };
        const error = await customers.save(customer).then(
          () => undefined,
          (thrown) => thrown,
        );
        prototype._query = query;
        if (!error) break;
        expect([error.message.includes('injected'), await dump(), JSON.stringify(customer)]).to.deep.equal([
          true,
          rows,
          object,
        ]);
      }
      expect(failing).to.be.above(8);
      expect(await customers.get(customer.id)).to.deep.equal(customer);
    });

    it("works within the caller's transaction, which outlives a refused save", async () => {
      await rejection(
        knex.transaction(async (transaction) => {
          const inside = new Repository(transaction, Customer);
          await inside.save(make(Customer, { name: 'Inside', email: 'inside@example.com' }));
          await rejection(inside.save(make(Customer, { name: 'Inside', email: 'inside@example.com' })));
          expect(await inside.count({ where: { name: 'Inside' } })).to.equal(1);
          throw new Error('undo');
        }),
      ).then((error) => expect(error.message).to.equal('undo'));
      expect(await customers.count({ where: { name: 'Inside' } })).to.equal(0);
    });

    it('makes a missing parent, and a parent in use, an issue without SQL', async () => {
      const Visit = defineModel(
        'Visit',
        { id: { key: true }, noteId: { references: () => Note }, customerId: { references: () => Customer } },
        { table: 'visits' },
      );
      await ensureSchema(knex, [Visit]);
      const [visits, customer] = [
        new Repository(knex, Visit),
        await customers.save(make(Customer, { name: 'Visited' })),
      ];
      const { issues } = await rejection(visits.save(make(Visit, { customerId: customer.id, noteId: 999 })));
      expect(issues).to.deep.equal([
        { path: 'noteId', code: 'foreignKey', message: 'Note refers to a record that does not exist.' },
      ]);
      await visits.save(make(Visit, { customerId: customer.id }));
      expect(brief((await rejection(customers.delete(customer))).issues)).to.deep.equal([' inUse']);
    });

    it('lets an asynchronous rule query the same database', async () => {
      const isFree = ValidateBy({
        name: 'isFree',
        validator: { validate: async (title) => !(await knex('notes').where({ body: title }).first()) },
      });
      const Checked = defineModel(
        'Checked',
        { id: { key: true }, title: { default: '', rules: [isFree] }, body: { default: 'taken' } },
        { table: 'notes' },
      );
      const store = new Repository(knex, Checked);
      const notes = await store.saveAll([make(Checked, { title: 'a' }), make(Checked, { title: 'b' })]);
      await store.saveAll(notes.map((note) => Object.assign(note, { title: `${note.title}2` })));
      expect(
        brief((await rejection(store.saveAll([Object.assign(notes[0], { title: 'taken' })]))).issues),
      ).to.deep.equal(['[0].title isFree']);
    });

    it('makes a setter that throws an issue on its field', async () => {
      class Strict extends Note {
        #body = '';
        constructor() {
          super();
          Object.defineProperty(this, 'body', {
            get: () => this.#body,
            set: (text) => (this.#body = text === 'bad' ? expect.fail('Not that.') : text),
          });
        }
      }
      const { issues } = await rejection(new Repository(knex, Strict).save(make(Note, { body: 'bad' })));
      expect(issues).to.deep.equal([{ path: 'body', code: 'rejected', message: 'Not that.' }]);
    });

    it('needs no connection options, and goes on numbering after a key that was given', async () => {
      const { client, connection } = knexConfig(database.url);
      const plain = knexFactory({
        client,
        connection: { ...connection, decimalNumbers: true },
        useNullAsDefault: true,
      });
      const values = {
        id: 500,
        bigint: 9007199254740993n,
        decimal: '0.10',
        date: '2024-07-01',
        datetime: new Date('2024-07-01T23:30:00.123Z'),
        boolean: false,
      };
      const store = new Repository(plain, Sample);
      await inZone('Pacific/Auckland', () => store.save(make(Sample, values)));
      const [found, next] = [await store.get(500), await store.save(new Sample())];
      await plain.destroy();
      expect(found).to.deep.include(values);
      expect(next.id).to.equal(501);
    });

    it('stores none of a long batch whose last record is refused', async () => {
      const batch = Array.from({ length: 700 }, (_, at) => make(Customer, { name: at < 699 ? 'Long' : '' }));
      expect(brief((await rejection(customers.saveAll(batch))).issues)).to.deep.equal([
        '[699].name isNotEmpty',
      ]);
      Object.assign(batch[699], { name: 'Long', email: (batch[3].email = 'long@example.com') });
      expect(brief((await rejection(customers.saveAll(batch))).issues)).to.deep.equal(['[699].email unique']);
      expect([await customers.count({ where: { name: 'Long' } }), batch[0].id]).to.deep.equal([0, undefined]);
    });

    it('pages deep into a table', async () => {
      const notes = new Repository(knex, Note);
      await notes.saveAll(
        Array.from({ length: 1200 }, (_, at) => make(Note, { title: `${10000 + at}`, body: 'deep' })),
      );
      const page = await notes.find({
        where: { body: 'deep' },
        orderBy: { title: 'desc' },
        offset: 1100,
        limit: 2,
      });
      expect(page.map(({ title }) => title)).to.deep.equal(['10099', '10098']);
    });

    describe('over a table that exists already', () => {
      const Legacy = defineModel(
        'Legacy',
        {
          number: { key: true, column: 'CustNo' },
          firstName: { type: 'string' },
          active: { type: 'boolean' },
          flag: { type: 'boolean' },
          money: { type: 'number' },
          born: { type: 'datetime' },
          seen: { type: 'datetime' },
          status: { type: 'string', default: undefined },
          doubled: { type: 'number', readOnly: true },
        },
        { table: 'tbl Legacy' },
      );
      let legacy;
      before(async () => {
        await knex.schema.createTable('tbl Legacy', (table) => {
          table.increments('CustNo');
          table.string('first_name', 5);
          table.specificType('active', 'bit(1)');
          table.tinyint('flag', 1);
          table.specificType('money', 'decimal(8,2)');
          table.date('born');
          table.timestamp('seen', { precision: 0 }).nullable();
          table.string('status').notNullable().defaultTo('new');
          table.string('unknown').defaultTo('kept');
          table.specificType('doubled', 'decimal(9,2) generated always as (money * 2) stored');
        });
        legacy = new Repository(knex, Legacy);
      });

      it('reads and writes its columns, takes its defaults, and keeps those that the model lacks', () =>
        inZone('America/New_York', async () => {
          const values = {
            firstName: 'Ada',
            active: false,
            flag: false,
            money: 12.5,
            born: new Date(2024, 6, 1),
            seen: new Date('2024-07-01T10:00:01Z'),
          };
          const record = await legacy.save(make(Legacy, values));
          expect({ ...(await legacy.get(record.number)) }).to.deep.equal({
            ...values,
            number: record.number,
            status: 'new',
            doubled: 25,
          });
          await knex('tbl Legacy').update({ unknown: 'theirs' });
          await legacy.save(Object.assign(record, { active: true, money: 1 }));
          expect([
            record.doubled,
            (await legacy.get(record.number)).active,
            (await knex('tbl Legacy').first()).unknown,
          ]).to.deep.equal([2, true, 'theirs']);
        }));

      it('refuses what a column would cut or round', async () => {
        const { issues } = await rejection(
          legacy.save(make(Legacy, { firstName: 'Too long', money: 1.005 })),
        );
        expect(brief(issues)).to.deep.equal(['firstName maxLength', 'money scale']);
      });

      it('says which column or table is missing', async () => {
        const Wider = defineModel(
          'Wider',
          { number: { key: true, column: 'CustNo' }, extra: { default: '' } },
          { table: 'tbl Legacy' },
        );
        expect((await rejection(new Repository(knex, Wider).count())).message).to.match(
          /Wider\.extra has no column.*ensureSchema/,
        );
      });
    });
  });
}
