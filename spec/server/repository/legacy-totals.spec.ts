import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';

const money = { type: 'decimal', scale: 2 };
const Sale = defineModel(
  'Sale',
  {
    id: { key: true },
    price: money,
    approx: money,
    spelt: money,
    tiny: { type: 'decimal' },
    weight: { type: 'number' },
  },
  { table: 'sales' },
);

for (const kind of DATABASES) {
  describe(`numbers in an old table on ${kind}`, () => {
    const database = useDatabase(kind);
    let sales;
    before(async () => {
      const { knex } = database;
      await knex.raw(
        'create table sales (id int primary key, price decimal(10,2), approx double precision, spelt varchar(20), tiny double precision, weight double precision)',
      );
      const rows = Array.from({ length: 300 }, (_, id) => ({
        id,
        price: 0.1,
        approx: 0.1,
        spelt: '0.10',
        tiny: 0.00001,
        weight: 0.5,
      }));
      await knex('sales').insert([
        ...rows,
        { id: 300, price: 12, approx: 12.5, spelt: 'n/a', tiny: 1, weight: 7 },
      ]);
      sales = new Repository(knex, Sale);
    });

    it('add up exactly where they are kept as floats or as text, without what is no number', async () => {
      const sums = await sales.totals(
        {},
        { price: 'sum', approx: 'sum', spelt: 'sum', tiny: 'sum', weight: 'sum' },
      );
      expect(sums).to.deep.equal({
        price: '42.00',
        approx: '42.50',
        spelt: '30.00',
        tiny: '1.003',
        weight: 157,
      });
      expect(await sales.totals({}, { spelt: 'avg', price: 'max', approx: 'min' })).to.deep.equal({
        spelt: '0.10',
        price: '12.00',
        approx: '0.10',
      });
    });

    it('have their least and greatest by value, not by spelling', async () => {
      await database.knex('sales').insert([
        { id: 301, spelt: '9.00' },
        { id: 302, spelt: '10.00' },
      ]);
      const totals = await sales.totals({}, { spelt: 'max' });
      await database.knex('sales').where('id', '>', 300).delete();
      expect(totals).to.deep.equal({ spelt: '10.00' });
    });

    it('are found by the digits that their records show', async () => {
      const count = (search, path) => sales.count({ search, searchIn: [path] });
      expect([
        await count('12.00', 'price'),
        await count('12.50', 'approx'),
        await count('7', 'weight'),
        await count('7.0', 'weight'),
      ]).to.deep.equal([1, 1, 1, 0]);
    });
  });
}
