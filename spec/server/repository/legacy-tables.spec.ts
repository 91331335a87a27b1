import { expect } from 'chai';
import { defineModel, HttpStore } from 'formbinding';
import { createHandler, ensureSchema, modelsFromDatabase, Repository } from 'formbinding/server';
import { Customer, Order } from '../../store/contract-models.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';

for (const kind of DATABASES) {
  describe(`odd tables on ${kind}`, () => {
    const database = useDatabase(kind);
    const classOf = async (table) => (await modelsFromDatabase(database.knex))[table];

    it('takes an integer key that people type, and a name with a question mark, over HTTP', async () => {
      const { knex } = database;
      const Bill = defineModel(
        'Bill',
        { code: { key: true, generated: false }, paid: { type: 'string', column: 'Paid?' } },
        { table: 'bills' },
      );
      await ensureSchema(knex, [Bill]);
      const handler = createHandler({ knex, models: [Bill], authorize: () => true });
      const store = new HttpStore(Bill, 'http://localhost/api/bills', {
        fetch: (url, init) => handler(new Request(url, init)),
      });
      await store.save(make(Bill, { code: 42, paid: 'why? :v0' }));
      const [{ code, paid }] = await new Repository(knex, await classOf('bills')).find({ search: 'why?' });
      expect([Number(code), paid]).to.deep.equal([42, 'why? :v0']);
    });

    it('tells keys apart that differ in their microseconds', async () => {
      const { knex } = database;
      await knex.raw(
        `create table ticks (at ${{ SQLite: 'datetime', MariaDB: 'datetime(6)', PostgreSQL: 'timestamptz' }[kind]} primary key, n int)`,
      );
      await knex.raw(
        "insert into ticks values ('2024-01-01 10:00:00.123000', 1), ('2024-01-01 10:00:00.123400', 2)",
      );
      const ticks = new Repository(knex, await classOf('ticks'));
      await ticks.delete((await ticks.find({ where: { n: 2 } }))[0]);
      expect(await knex('ticks').pluck('n')).to.deep.equal([1]);
    });

    it('reads, finds and writes booleans that are letters or other numbers', async () => {
      const { knex } = database;
      await knex.raw('create table flags (id int primary key, yn char(1), n smallint)');
      await knex.raw("insert into flags values (1, 'Y', -1), (2, 'N', 0)");
      const flags = new Repository(
        knex,
        defineModel(
          'Flag',
          { id: { key: true }, yn: { type: 'boolean' }, n: { type: 'boolean' } },
          { table: 'flags' },
        ),
      );
      expect((await flags.find({ where: { yn: true, n: true } })).map(({ id }) => id)).to.deep.equal([1]);
      await flags.save(Object.assign(await flags.get(2), { yn: true }));
      expect(await knex('flags').pluck('yn')).to.deep.equal(['Y', 'Y']);
    });

    it('keeps the unknown columns of a row that moves to another master', async () => {
      const { knex } = database;
      await ensureSchema(knex, [Customer]);
      await knex.raw('alter table orders add column unknown varchar(9)');
      const customers = new Repository(knex, Customer);
      const [from, to] = await customers.saveAll([
        make(Customer, { name: 'A', orders: [new Order()] }),
        make(Customer, { name: 'B' }),
      ]);
      await knex('orders').update({ unknown: 'kept' });
      to.orders.push(from.orders.pop());
      await customers.saveAll([from, to]);
      expect((await knex('orders')).map(({ unknown, customerId }) => [unknown, +customerId])).to.deep.equal([
        ['kept', to.id],
      ]);
    });

    if (kind === 'MariaDB') {
      it('refuses what a column would turn into null or another value', async () => {
        await database.knex.raw(
          'create table odd (id int auto_increment primary key, ts timestamp null, b varbinary(16), f float, y year)',
        );
        const Odd = await classOf('odd');
        const { issues } = await rejection(
          new Repository(database.knex, Odd).save(
            make(Odd, { ts: new Date('1960-01-01'), b: 'hello', f: 1234567.89, y: 24 }),
          ),
        );
        expect(brief(issues)).to.deep.equal(['ts min', 'b matches', 'f digits', 'y min']);
      });
    }

    if (kind === 'MariaDB') {
      it('refuses text that is no shape, and a number that is too long for its bits', async () => {
        await database.knex.raw('create table sites (id int primary key, place point, flags bit(3))');
        await database.knex.raw('insert into sites values (1, point(1, 2), 5)');
        const sites = new Repository(database.knex, await classOf('sites'));
        for (const change of [{ place: 'POINT(1' }, { place: 'LINESTRING(0 0,1 1)' }, { flags: 8 }]) {
          const error = await sites.save(Object.assign(await sites.get(1), change)).catch((thrown) => thrown);
          expect(error.issues.map(({ path }) => path)).to.deep.equal(Object.keys(change));
        }
        expect(await sites.get(1)).to.include({ place: 'POINT(1 2)', flags: 5 });
      });
    }

    if (kind === 'PostgreSQL') {
      it('refuses a number that a column of hundreds would round', async () => {
        await database.knex.raw('create table budgets (id int primary key, sum numeric(5,-2))');
        await database.knex.raw('insert into budgets values (1, 1200)');
        const budgets = new Repository(database.knex, await classOf('budgets'));
        const saving = budgets.save(Object.assign(await budgets.get(1), { sum: '1250' }));
        expect((await saving.catch((error) => error)).message).to.equal('Sum must go in steps of 100.');
      });
    }

    if (kind === 'SQLite') {
      it('reads days that are kept as numbers', async () => {
        await database.knex.raw('create table days (id integer primary key, day date)');
        await database
          .knex('days')
          .insert([1711368000000, 1711368001, 20240325, 2460395.25].map((day) => ({ day })));
        expect(
          (await new Repository(database.knex, await classOf('days')).find()).map(({ day }) => day),
        ).to.deep.equal(Array(4).fill('2024-03-25'));
      });
    }
  });
}
