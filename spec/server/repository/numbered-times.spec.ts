import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { Repository } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';

const MARCH = new Date('2024-03-25T00:00Z');
const JUNE = new Date('2025-06-01T00:00Z');
const UNITS = {
  seconds: [1711324800, 1748736000],
  milliseconds: [1711324800000, 1748736000000],
  'Julian days': [2460394.5, 2460827.5],
  digits: [20240325, 20250601],
};

describe('Times that SQLite keeps as numbers', () => {
  const database = useDatabase('SQLite');
  let tables = 0;

  async function tableOf(sqlType, cells, type = 'datetime') {
    const table = `times${tables++}`;
    await database.knex.raw(`create table ${table} (id integer primary key, at ${sqlType})`);
    for (const cell of cells) await database.knex.raw(`insert into ${table} (at) values (${cell})`);
    const Time = defineModel('Time', { id: { key: true }, at: { type } }, { table });
    const store = new Repository(database.knex, Time);
    return {
      store,
      add: (at) => store.save(Object.assign(new Time(), { at })),
      change: async (id, at) => store.save(Object.assign(await store.get(id), { at })),
      cells: () => database.knex(table).orderBy('id').pluck('at'),
    };
  }

  for (const [unit, [march, june]] of Object.entries(UNITS)) {
    for (const sqlType of ['datetime', 'date', 'integer', 'real', '']) {
      it(`stay ${unit} in a column of type "${sqlType}", and are found`, async () => {
        const { store, add, change, cells } = await tableOf(sqlType, [march, march, 'null']);
        expect((await store.get(1)).at).to.eql(MARCH);
        await change(1, JUNE);
        await change(3, JUNE);
        await add(MARCH);
        expect(await cells()).to.eql([june, march, june, march]);
        expect(await store.count({ where: { at: JUNE } })).to.equal(2);
        expect(await store.count({ where: { at: { lt: new Date('2024-03-25T00:00:01.5Z') } } })).to.equal(2);
      });
    }

    it(`stay ${unit} behind a field of days`, async () => {
      const { store, change, cells } = await tableOf('date', [march, march], 'date');
      await change(1, '2025-06-01');
      expect(await cells()).to.eql([june, march]);
      expect(await store.count({ where: { at: { gt: '2024-03-25' } } })).to.equal(1);
    });
  }

  it('keep the spelling of each cell in a column that has several', async () => {
    const texts = Array(5).fill("'2024-03-25 00:00:00.000'");
    const { change, cells } = await tableOf('datetime', [
      ...Object.values(UNITS).map(([march]) => march),
      ...texts,
    ]);
    for (const id of [1, 2, 3, 4, 5]) await change(id, JUNE);
    const expected = [...Object.values(UNITS).map(([, june]) => june), '2025-06-01 00:00:00.000'];
    expect((await cells()).slice(0, 5)).to.eql(expected);
  });

  it('are read as seconds even where they are round or early', async () => {
    const { store, change, cells } = await tableOf('datetime', [1700000000, 1711324801, 1711324802]);
    await change(2, new Date('1970-01-02T00:00Z'));
    expect((await cells())[1]).to.equal(86400);
    expect((await store.find()).slice(0, 2).map(({ at }) => +at)).to.eql([1700000000000, 86400000]);
  });

  it('lose a fraction of a second only where the column has none, and the record says so', async () => {
    const exact = new Date('2024-03-25T00:00:00.250Z');
    const whole = await tableOf('integer', [1711324801]);
    expect((await whole.add(exact)).at).to.eql(MARCH);
    const fractional = await tableOf('real', [1711324801.5]);
    await fractional.add(exact);
    expect([(await whole.cells())[1], (await fractional.cells())[1]]).to.eql([1711324800, 1711324800.25]);
  });
});
