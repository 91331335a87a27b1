import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';

const name = { default: '' };
const Part = defineModel('Part', { id: { key: true }, name }, { table: 'parts' });
const Visit = defineModel(
  'Visit',
  { id: { type: 'bigint', key: true }, name },
  { table: 'visits', history: true },
);
const Loan = defineModel(
  'Loan',
  {
    id: { key: true },
    name,
    parts: { list: () => Part, foreignKey: 'loanId' },
    visits: { list: () => Visit, foreignKey: 'loanId' },
  },
  { table: 'loans', history: true },
);
const loan = (name, values = {}) =>
  make(Loan, { name, parts: [make(Part, { name })], visits: [make(Visit, { name })], ...values });

describe('history on SQLite tables without AUTOINCREMENT', () => {
  const database = useDatabase('SQLite');
  let loans;
  before(async () => {
    for (const table of ['loans', 'parts', 'visits'])
      await database.knex.raw(`create table ${table} (id integer primary key, name text)`);
    await ensureSchema(database.knex, [Loan]);
    loans = new Repository(database.knex, Loan);
  });

  it('gives a new record neither the key nor the history of a deleted one, which can still come back', async () => {
    const first = await loans.save(loan('first'));
    const { id } = first;
    await loans.delete(first);
    const second = await loans.save(loan('second'));
    expect((await loans.history(second.id)).map(({ action }) => action)).to.deep.equal(['create']);
    expect(await new Repository(database.knex, Visit).history(second.visits[0].id)).to.have.length(1);
    expect((await loans.deleted()).map(({ record }) => record.name)).to.deep.equal(['first']);
    await loans.undelete(id);
    expect((await loans.find()).map(({ parts, visits }) => [parts[0].name, visits[0].name])).to.deep.equal([
      ['first', 'first'],
      ['second', 'second'],
    ]);
  });

  it('numbers a batch past the keys that it brings itself', async () => {
    const { id } = await loans.save(loan('a'));
    const batch = await loans.saveAll([loan('b'), loan('c', { id: id + 1 }), loan('d')]);
    expect(batch.map((record) => record.id - id)).to.deep.equal([2, 1, 3]);
  });
});
