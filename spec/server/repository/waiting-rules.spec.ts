import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, statementsOf, useDatabase } from '../../support/databases.js';
import { brief, make } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

for (const kind of DATABASES) {
  describe(`an asynchronous rule on ${kind}`, () => {
    const database = useDatabase(kind);
    const queries = {
      name: 'isFine',
      test: (name) =>
        database.knex.raw(name === 'break' ? 'select secret from nowhere' : 'select 1').then(() => true),
    };
    const counters = Object.fromEntries(
      Array.from({ length: 30 }, (_, at) => [`n${at}`, { type: 'integer', default: 0 }]),
    );
    const Row = defineModel(
      'Row',
      { id: { key: true }, name: { default: '', rules: [queries] }, ...counters },
      { table: 'checked' },
    );
    before(() => ensureSchema(database.knex, [Row]));

    it('costs a batch of updates two statements for each', async () => {
      const store = new Repository(database.knex, Row);
      const rows = await store.saveAll(Array.from({ length: 100 }, () => new Row()));
      const statements = await statementsOf(database.knex, () =>
        store.saveAll(rows.map((row) => Object.assign(row, { name: 'new' }))),
      );
      expect(statements.length).to.be.below(210);
      expect(await store.count({ where: { name: 'new' } })).to.equal(100);
    });

    it('lets thirty writers of one row all through', async () => {
      const store = new Repository(database.knex, Row);
      const { id } = await store.save(make(Row));
      const { call } = apiOf({ knex: database.knex, models: [Row] });
      const replies = await Promise.all(
        Object.keys(counters).map((name) =>
          call('PATCH', `checked/${id}`, { [name]: 1, $was: { [name]: 0 } }),
        ),
      );
      expect(new Set(replies.map(({ status }) => status))).to.deep.equal(new Set([200]));
      const stored = await store.get(id);
      expect(Object.keys(counters).filter((name) => stored[name] !== 1)).to.deep.equal([]);
    });

    it('hands its own failure to onError, and no SQL to the client', async () => {
      const { call, errors } = apiOf({ knex: database.knex, models: [Row] });
      const { body, text } = await call('POST', 'checked', { name: 'break' });
      expect([brief(body.issues), /secret|nowhere/.test(text)]).to.deep.equal([['name threw'], false]);
      expect(errors.map(({ message }) => message).join()).to.include('nowhere');
    });
  });
}
