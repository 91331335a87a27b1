import { expect } from 'chai';
import { defineModel, validate } from 'formbinding';
import { ensureSchema, modelsFromDatabase, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, inZone, make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

for (const kind of DATABASES) {
  describe(`tables that exist already on ${kind}`, () => {
    const database = useDatabase(kind);
    const run = async (...statements) => {
      for (const statement of statements) await database.knex.raw(statement);
    };
    const storeOf = async (table, options = {}) =>
      new Repository(
        database.knex,
        (await modelsFromDatabase(database.knex, { details: 'none', ...options }))[table],
      );
    const issuesOf = async (store, values) => (await rejection(store.save(make(store.Model, values)))).issues;

    it('show a time with no zone as it is stored, where that is asked for', () =>
      inZone('America/New_York', async () => {
        const type = kind === 'PostgreSQL' ? 'timestamp' : 'datetime';
        await run(
          `create table sales (id int primary key, at ${type})`,
          "insert into sales values (1, '1996-07-04 00:00:00')",
        );
        expect((await (await storeOf('sales')).get(1)).at).to.deep.equal(new Date('1996-07-04T00:00Z'));
        const sales = await storeOf('sales', { zoneless: 'local' });
        const sale = await sales.get(1);
        expect(sale.at).to.equal('1996-07-04T00:00');
        await sales.save(Object.assign(sale, { at: '2024-03-10T02:30' }));
        expect(await database.knex('sales').where({ at: '2024-03-10 02:30:00' })).to.have.length(1);
      }));

    if (kind === 'SQLite') {
      it('show a column that mixes instants with other spellings as its text', async () => {
        const texts = ['2020-03-04 05:06:07.123456', '2020-03-04T05:06:07Z', '2020-03-04T05:06:07+02:00'];
        await run('create table visits (id int primary key, mixed datetime, utc datetime)');
        await database.knex('visits').insert(texts.map((mixed, id) => ({ id, mixed, utc: texts[1] })));
        const visits = await (await storeOf('visits', { zoneless: 'local' })).find();
        expect(visits.map(({ mixed }) => mixed)).to.deep.equal(texts);
        expect(visits[0].utc).to.deep.equal(new Date(texts[1]));
      });
    }

    it("take '' in a column that is NOT NULL", async () => {
      await run(
        'create table posts (id int primary key, title varchar(20) not null, body text not null)',
        "insert into posts values (1, '', '')",
      );
      const posts = await storeOf('posts');
      const post = Object.assign(await posts.get(1), { title: 'Hello' });
      expect(await validate(post)).to.deep.equal([]);
      await posts.saveAll([post, make(posts.Model, { id: 2 })]);
      expect(await posts.count({ where: { body: '' } })).to.equal(2);
    });

    it('have a lookup for a foreign key to a unique column, which authorize limits', async () => {
      await run(
        'create table lands (id int primary key, iso varchar(2) not null unique, name varchar(20))',
        'create table towns (id int primary key, land varchar(2), foreign key (land) references lands (iso))',
        "insert into lands values (1, 'NO', 'Norway'), (2, 'SE', 'Sweden')",
      );
      const { towns, lands } = await modelsFromDatabase(database.knex);
      const authorize = (_, Model) => Model !== lands || { where: { id: 1 } };
      const { call } = apiOf({ knex: database.knex, models: [towns], authorize });
      expect((await call('GET', 'towns/$lookup?path=land')).body.choices).to.deep.equal([
        { value: 'NO', text: 'Norway' },
      ]);
      expect([
        (await call('POST', 'towns', { id: 1, land: 'NO' })).status,
        (await call('POST', 'towns', { id: 2, land: 'SE' })).status,
      ]).to.deep.equal([201, 422]);
    });

    it('run a lookup that is made with knex.raw', async () => {
      const Pick = defineModel(
        'Pick',
        { id: { key: true }, n: { type: 'integer', options: 'numbers' } },
        { table: 'picks' },
      );
      const lookups = {
        numbers: (knex) => knex.raw("select 1 as value, 'one' as text union select 2, ?", ['two']),
      };
      expect(
        (await new Repository(database.knex, Pick, { lookups }).lookup('n', { search: 'tw' })).choices,
      ).to.deep.equal([{ value: 2, text: 'two' }]);
    });

    it("name the field that a CHECK refuses, and give a trigger's own message", async () => {
      await run(
        'create table stays (id int primary key, nights int check (nights > 0), adults int, beds int, constraint enough_beds check (beds >= adults))',
      );
      const message = "Closed - it's {0} winter";
      const quoted = `'${message.replace("'", "''")}'`;
      await run(
        ...{
          SQLite: [
            `create trigger closed before insert on stays when new.id = 13 begin select raise(abort, ${quoted}); end`,
          ],
          MariaDB: [
            `create trigger closed before insert on stays for each row if new.id = 13 then signal sqlstate '45000' set message_text = ${quoted}; end if`,
          ],
          PostgreSQL: [
            `create function closed() returns trigger language plpgsql as $$ begin raise exception ${quoted} using errcode = 'U0001'; end $$`,
            'create trigger closed before insert on stays for each row when (new.id = 13) execute function closed()',
          ],
        }[kind],
      );
      const stays = await storeOf('stays');
      const stay = await stays.save(make(stays.Model, { id: 1, adults: 1, beds: 1 }));
      expect(brief(await issuesOf(stays, { id: 2, nights: 0 }))).to.deep.equal(['nights invalid']);
      expect(brief((await rejection(stays.save(Object.assign(stay, { adults: 2 })))).issues)).to.deep.equal([
        'adults invalid',
      ]);
      expect(await issuesOf(stays, { id: 13 })).to.deep.equal([{ path: '', code: 'rejected', message }]);
    });

    if (kind === 'MariaDB') {
      it('are typed by what they hold, where that is more than their type says', async () => {
        await run(
          'create table odd (id int primary key, stars tinyint(1), flag tinyint(1), took time, since date not null, n int)',
        );
        await database.knex.raw(
          "set statement sql_mode = '' for insert into odd values (1, 5, 1, '37:30:00', '0000-00-00', 0)",
        );
        const odd = await storeOf('odd');
        const row = await odd.save(Object.assign(await odd.get(1), { n: 1 }));
        expect({ ...row }).to.deep.equal({
          id: 1,
          stars: 5,
          flag: true,
          took: '37:30:00',
          since: null,
          n: 1,
        });
        expect((await odd.save(Object.assign(row, { took: '38:00' }))).took).to.equal('38:00:00');
        expect(brief((await rejection(odd.save(Object.assign(row, { took: 'long' })))).issues)).to.deep.equal(
          ['took invalid'],
        );
      });
    }

    if (kind === 'PostgreSQL') {
      it('are found in every schema, and refer to the right one', async () => {
        await run(
          'create schema hr; create table hr.person (id int primary key, name text); create table person (id int primary key, name text)',
          'create table badge (id serial, holder int references hr.person, primary key (id) include (holder))',
          "insert into hr.person values (1, 'Staff'); insert into person values (1, 'Public')",
        );
        expect(await modelsFromDatabase(database.knex))
          .to.include.keys('person')
          .and.not.to.include.keys('hr.person');
        const badges = await storeOf('badge');
        expect((await badges.lookup('holder')).choices).to.deep.equal([{ value: 1, text: 'Staff' }]);
        await badges.save(make(badges.Model, { holder: 1 }));
        expect((await badges.get(1)).holder).to.equal(1);
        const { call } = apiOf({
          knex: database.knex,
          models: await modelsFromDatabase(database.knex, { schemas: 'all' }),
        });
        expect([
          (await call('GET', 'hr.person/1')).body.name,
          (await call('GET', 'person/1')).body.name,
        ]).to.deep.equal(['Staff', 'Public']);
      });

      it('are made in the schema that their class names', async () => {
        const Rate = defineModel(
          'Rate',
          { id: { key: true }, code: { type: 'string', unique: true } },
          { table: 'rates', dbSchema: 'pay roll' },
        );
        const Job = defineModel(
          'Job',
          { id: { key: true }, rate: { references: () => Rate, referencedProperty: 'code' } },
          { table: 'jobs' },
        );
        await ensureSchema(database.knex, [Job]);
        expect((await ensureSchema(database.knex, [Job])).statements).to.deep.equal([]);
        await new Repository(database.knex, Rate).save(make(Rate, { id: 5, code: 'A' }));
        const jobs = new Repository(database.knex, Job);
        await jobs.save(make(Job, { rate: 'A' }));
        expect(brief(await issuesOf(jobs, { rate: 'B' }))).to.deep.equal(['rate foreignKey']);
      });

      it('have types that are edited as text, and judged by the database', async () => {
        await run(
          "create domain code as varchar(5) not null default 'a' check (value ~ '^[a-z]+$'); create domain short_code as code",
          'create table hosts (id serial primary key, address inet not null, ttl interval not null, words tsvector, code short_code)',
        );
        const hosts = await storeOf('hosts');
        const good = { address: '10.0.0.1', ttl: '90 minutes' };
        expect({ ...(await hosts.save(make(hosts.Model, good))) }).to.deep.equal({
          id: 1,
          address: '10.0.0.1',
          ttl: '01:30:00',
          words: null,
          code: 'a',
        });
        expect(await hosts.count({ where: { address: '10.0.0.1' } })).to.equal(1);
        for (const [name, value] of Object.entries({ address: 'here', ttl: 'soon', words: "'a", code: 'A1' }))
          expect(brief(await issuesOf(hosts, { ...good, [name]: value }))).to.deep.equal([`${name} invalid`]);
      });

      it('have a lookup for a foreign key that is declared on their partitions', async () => {
        await run(
          "create table payers (id int primary key, name text); insert into payers values (1, 'Ann')",
          'create table payments (id int primary key, payer int) partition by range (id)',
          ...[0, 1].map(
            (at) =>
              `create table payments${at} partition of payments (foreign key (payer) references payers) for values from (${at}0) to (${at + 1}0)`,
          ),
        );
        const payments = await storeOf('payments');
        expect((await payments.lookup('payer')).choices).to.deep.equal([{ value: 1, text: 'Ann' }]);
        expect(brief(await issuesOf(payments, { id: 15, payer: 2 }))).to.deep.equal(['payer foreignKey']);
      });
    }
  });
}
