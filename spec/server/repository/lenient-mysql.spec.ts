import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, knexConfig, Repository } from 'formbinding/server';
import knexFactory from 'knex';
import { useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { apiOf, warningsOf } from '../../support/http.js';

describe('a MariaDB that is set up as in the old days', () => {
  const database = useDatabase('MariaDB');
  const made = [];
  const knexWith = (settings) => {
    const afterCreate = (connection, done) =>
      connection.query(`set ${settings}`, (error) => done(error, connection));
    made.push(knexFactory({ ...knexConfig(database.url), pool: { min: 0, max: 10, afterCreate } }));
    return made.at(-1);
  };
  after(() => Promise.all(made.map((knex) => knex.destroy())));
  const modelOf = (table, fields) => defineModel(table, { id: { key: true }, ...fields }, { table });

  for (const [charset, fits, foreign] of [
    ['utf8mb3', 'Dvořák', '😀'],
    ['latin1', 'Café €', 'ř'],
    ['cp1251', 'Привет', 'é'],
  ]) {
    it(`refuses what ${charset} would turn into a question mark`, async () => {
      const knex = knexWith("sql_mode = ''");
      await knex.raw(
        `create table ${charset}_t (id int auto_increment primary key, name varchar(20), tags text) charset ${charset}`,
      );
      const Old = modelOf(`${charset}_t`, { name: { type: 'string' }, tags: { list: 'string' } });
      const store = new Repository(knex, Old);
      const record = await store.save(make(Old, { name: fits }));
      const writes = [
        () => store.saveAll([new Old(), make(Old, { name: foreign })]),
        () => store.save(make(Old, { tags: [foreign] })),
        () => store.save(Object.assign(record, { name: foreign })),
      ];
      const paths = [];
      for (const write of writes) paths.push((await rejection(write())).issues[0].path);
      expect(paths).to.deep.equal(['[1].name', 'tags', 'name']);
      expect((await store.find()).map(({ name }) => name)).to.deep.equal([fits]);
    });
  }

  it('keeps backslashes, quotes and blanks whatever the mode, and commits without autocommit', async () => {
    const knex = knexWith("sql_mode = 'NO_BACKSLASH_ESCAPES,EMPTY_STRING_IS_NULL', autocommit = 0");
    const Path = modelOf('paths', { name: { type: 'string' } });
    await ensureSchema(database.knex, [Path]);
    const store = new Repository(knex, Path);
    const records = await store.saveAll(["C:\\it's\n", '', 'old'].map((name) => make(Path, { name })));
    await store.save(Object.assign(records[2], { name: 'new' }));
    expect(await database.knex('paths').pluck('name')).to.deep.equal(["C:\\it's\n", '', 'new']);
  });

  describe('with a MyISAM table', () => {
    const Counter = modelOf('counters', { n: { type: 'integer', default: 0 }, code: { type: 'string' } });
    let warnings;
    before(async () => {
      await database.knex.raw(
        'create table counters (id int auto_increment primary key, n int, code varchar(9) unique) engine MyISAM',
      );
      warnings = await warningsOf(() => new Repository(database.knex, Counter).saveAll([new Counter()]));
    });

    it('names it in a warning', async () => {
      for (const found of [warnings, (await ensureSchema(database.knex, [Counter])).warnings])
        expect(found.join()).to.match(/counters uses MyISAM.*InnoDB/);
    });

    it('accepts one of four clashing updates, from any process', async () => {
      const apis = [1, 2, 3, 4].map(() => apiOf({ knex: knexWith("sql_mode = ''"), models: [Counter] }));
      for (let n = 0; n < 50; n += 10) {
        await database.knex('counters').update({ n });
        const replies = await Promise.all(
          apis.map(({ call }, at) => call('PATCH', 'counters/1', { n: n + at + 1, $was: { n } })),
        );
        expect(replies.map(({ status }) => status).sort()).to.deep.equal([200, 409, 409, 409]);
      }
    });

    it('adds no row twice, for a repeated request or a refused batch', async () => {
      const { call } = apiOf({ knex: database.knex, models: [Counter] });
      await Promise.all(
        [1, 2, 3].map(() => call('POST', 'counters', { n: 100 }, { 'idempotency-key': 'k' })),
      );
      const { body } = await call('POST', 'counters', [
        { n: 101 },
        { n: 102, code: 'a' },
        { n: 103, code: 'a' },
      ]);
      expect(brief(body.issues)).to.deep.equal(['[2].code unique']);
      expect(await database.knex('counters').where('n', '>=', 100).pluck('n')).to.deep.equal([100, 101, 102]);
    });
  });
});
