import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { Note } from '../../store/contract-models.js';
import { DATABASES, statementsOf, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

const text = { default: '' };
const whole = { type: 'integer', default: 0 };
const Item = defineModel('Item', { id: { key: true }, code: text, amount: whole }, { table: 'items' });
const Bill = defineModel(
  'Bill',
  { id: { key: true }, code: text, total: whole, items: { list: () => Item, foreignKey: 'bill' } },
  { table: 'bills' },
);

let triggers = 0;
/** Makes a trigger from a body for each database. */
async function addTrigger({ kind, knex }, when, table, body) {
  const name = `t${triggers++}`;
  if (kind !== 'PostgreSQL')
    return knex.raw(`create trigger ${name} ${when} on ${table} for each row begin ${body}; end`);
  await knex.raw(
    `create function ${name}() returns trigger language plpgsql as $$ begin ${body}; return coalesce(new, old); end $$`,
  );
  await knex.raw(`create trigger ${name} ${when} on ${table} for each row execute function ${name}()`);
}

async function upperCase(database, table, key = 'id') {
  for (const event of ['insert', 'update']) {
    if (database.kind === 'SQLite')
      await addTrigger(
        database,
        `after ${event}`,
        table,
        `update ${table} set code = upper(code) where ${key} = new.${key}`,
      );
    else
      await addTrigger(
        database,
        `before ${event}`,
        table,
        `${database.kind === 'MariaDB' ? 'set ' : ''}new.code = upper(new.code)`,
      );
  }
}

for (const kind of DATABASES) {
  describe(`the database has the last word on ${kind}`, () => {
    const database = useDatabase(kind);
    const create = async (table, columns, fields) => {
      await database.knex.raw(`create table ${table} (${columns})`);
      const Model = defineModel(table, fields, { table });
      return [Model, new Repository(database.knex, Model)];
    };

    before(async () => {
      await ensureSchema(database.knex, [Bill, Note]);
      for (const table of ['bills', 'items']) await upperCase(database, table);
      for (const [event, row] of Object.entries({ insert: 'new', update: 'new', delete: 'old' })) {
        const sum = `select coalesce(sum(amount), 0) from items where bill = ${row}.bill`;
        await addTrigger(
          database,
          `after ${event}`,
          'items',
          `update bills set total = (${sum}) where id = ${row}.bill`,
        );
      }
    });

    const STORES = {
      Repository: () => new Repository(database.knex, Bill),
      HttpStore: () => apiOf({ knex: database.knex, models: [Bill] }).storeOf(Bill, 'bills'),
    };
    for (const [name, storeOf] of Object.entries(STORES)) {
      it(`gives ${name} what triggers have made of a record and its details`, async () => {
        const store = storeOf();
        const first = make(Item, { code: 'x', amount: 2 });
        const bill = await store.save(make(Bill, { code: 'ab', items: [first, make(Item, { amount: 3 })] }));
        expect([bill.code, bill.total, bill.items[0], first.code]).to.deep.equal(['AB', 5, first, 'X']);
        bill.items.pop();
        await store.save(Object.assign(bill, { code: 'cd' }));
        expect([bill.code, bill.total]).to.deep.equal(['CD', 2]);
        first.amount = 7;
        await store.saveAll([bill]);
        expect([bill.total, await store.get(bill.id)]).to.deep.equal([7, bill]);
        await store.delete(bill);
      });
    }

    it('reads nothing back from a table that changes nothing', async () => {
      const notes = new Repository(database.knex, Note);
      await notes.count();
      const note = new Note();
      const statements = await statementsOf(database.knex, async () => {
        await notes.save(note);
        await notes.save(Object.assign(note, { title: 'new' }));
      });
      expect(statements.map((statement) => statement.split(' ')[0])).to.deep.equal([
        'begin',
        'insert',
        'commit',
        'update',
      ]);
    });

    it('follows a key that a trigger respells', async () => {
      const [Tag, tags] = await create('tags', 'code varchar(9) primary key, n int', {
        code: { ...text, key: true },
        n: whole,
      });
      await upperCase(database, 'tags', 'code');
      const [tag] = await tags.saveAll([make(Tag, { code: 'ab' }), make(Tag, { code: 'cd' })]);
      expect(tag.code).to.equal('AB');
      await tags.save(Object.assign(tag, { code: 'ef' }));
      await tags.save(Object.assign(tag, { n: 1 }));
      expect({ ...(await tags.get('EF')) }).to.deep.equal({ code: 'EF', n: 1 });
    });

    it('keeps the edits of rows whose keys follow their master by ON UPDATE CASCADE', async () => {
      await database.knex.raw('create table kits (code varchar(9) primary key)');
      const [Part] = await create(
        'parts',
        'kit varchar(9), n int, amount int, primary key (kit, n), foreign key (kit) references kits (code) on update cascade',
        { kit: { ...text, key: true }, n: { key: true }, amount: whole },
      );
      const Kit = defineModel(
        'Kit',
        { code: { ...text, key: true }, parts: { list: () => Part, foreignKey: 'kit' } },
        { table: 'kits' },
      );
      const kits = new Repository(database.knex, Kit);
      const kit = await kits.save(
        make(Kit, { code: 'a', parts: [make(Part, { n: 1 }), make(Part, { n: 2 })] }),
      );
      kit.parts.pop();
      kit.parts[0].amount = 5;
      await kits.save(Object.assign(kit, { code: 'b' }));
      expect(await database.knex('parts')).to.deep.equal([{ kit: 'b', n: 1, amount: 5 }]);
      expect(await kits.get('b')).to.deep.equal(kit);
    });

    it('changes no row where its key is that of several', async () => {
      const [, twins] = await create('twins', 'id int, n int', { id: { key: true }, n: whole });
      await database.knex.raw('insert into twins values (1, 1), (1, 1)');
      const twin = await twins.get(1);
      for (const write of [() => twins.save(Object.assign(twin, { n: 2 })), () => twins.delete(twin)])
        expect((await rejection(write())).message).to.match(/Several rows of twins/);
      expect(await database.knex('twins').pluck('n')).to.deep.equal([1, 1]);
    });

    if (kind !== 'MariaDB') {
      it('does not report a write that a trigger has ignored', async () => {
        const [Frozen, frozen] = await create('frozen', 'id integer primary key, n int', {
          id: { key: true },
          n: whole,
        });
        await database.knex('frozen').insert({ id: 1, n: 1 });
        for (const event of ['insert', 'update', 'delete'])
          await addTrigger(
            database,
            `before ${event}`,
            'frozen',
            kind === 'SQLite' ? 'select raise(ignore)' : 'return null',
          );
        const row = await frozen.get(1);
        const writes = [
          () => frozen.saveAll([make(Frozen, { id: 2 }), make(Frozen, { id: 3 })]),
          () => frozen.save(Object.assign(row, { n: 2 })),
          () => frozen.delete(row),
        ];
        const issues = [];
        for (const write of writes) issues.push(...brief((await rejection(write())).issues));
        expect(issues).to.deep.equal(['[0] notWritten', ' notWritten', ' notDeleted']);
      });
    }

    if (kind !== 'SQLite') {
      it('takes a key and a required value from a trigger, and a UUID as it is kept', async () => {
        const columns = 'code varchar(9) primary key, slug varchar(9) not null, ref uuid';
        const fields = {
          code: { type: 'string', key: true },
          slug: { type: 'string' },
          ref: { type: 'string' },
        };
        const [Made, made] = await create('made', columns, fields);
        const set = kind === 'MariaDB' ? 'set ' : '';
        await addTrigger(database, 'before insert', 'made', `${set}new.code = 'k'; ${set}new.slug = 's'`);
        const record = await made.save(make(Made, { ref: 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11' }));
        expect({ ...record }).to.deep.equal({
          code: 'k',
          slug: 's',
          ref: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
        });
      });
    }

    if (kind === 'SQLite') {
      it('lets no ON CONFLICT REPLACE delete another row', async () => {
        const [Seat, seats] = await create(
          'seats',
          'id integer primary key, code text unique on conflict replace',
          { id: { key: true }, code: text },
        );
        await seats.save(make(Seat, { code: 'a' }));
        expect(brief((await rejection(seats.save(make(Seat, { code: 'a' })))).issues)).to.deep.equal([
          'code unique',
        ]);
      });
    }

    if (kind === 'PostgreSQL') {
      it("takes jsonb's order of keys, so that the next save is no conflict", async () => {
        const [Doc, docs] = await create('docs', 'id serial primary key, body jsonb', {
          id: { key: true },
          body: { type: 'json' },
        });
        const doc = await docs.save(make(Doc, { body: { long: 1, a: 2 } }));
        await docs.save(Object.assign(doc, { body: { other: 1 } }));
        expect((await docs.get(doc.id)).body).to.deep.equal({ other: 1 });
      });

      const DIVERSIONS = {
        rule: (table) =>
          database.knex.raw(
            `create rule r as on insert to ${table} where new.n > 1 do instead insert into ${table}_high values (default, new.n * 2)`,
          ),
        trigger: (table) =>
          addTrigger(
            database,
            'before insert',
            table,
            `if new.n > 1 then insert into ${table}_high values (new.id, new.n * 2); return null; end if`,
          ),
      };
      for (const [way, divert] of Object.entries(DIVERSIONS)) {
        it(`finds a row that a ${way} has put into a child table`, async () => {
          const table = `by_${way}`;
          const [Paid, paid] = await create(table, 'id serial primary key, n int', {
            id: { key: true },
            n: whole,
          });
          await database.knex.raw(`create table ${table}_high () inherits (${table})`);
          await divert(table);
          const saved = await paid.saveAll([1, 2, 3].map((n) => make(Paid, { n })));
          expect([saved.map(({ n }) => n), await paid.find()]).to.deep.equal([[1, 4, 6], saved]);
        });
      }
    }
  });
}
