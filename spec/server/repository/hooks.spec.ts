import { expect } from 'chai';
import { IsNotEmpty, MaxLength } from 'class-validator';
import { bindable, model, ValidationError } from 'formbinding';
import { ensureSchema, hooksFor, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

@model({ table: 'lines' })
class Line {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) billId?: number;
  @bindable({ type: 'integer' }) quantity = 1;
  @bindable({ type: 'integer', readOnly: true }) amount = 0;
  @bindable({ stamp: 'updatedBy' }) editor?: string;
}

@model({ table: 'bills' })
class Bill {
  @bindable({ key: true }) id?: number;
  @bindable({ unique: true }) @IsNotEmpty() @MaxLength(10) title = '';
  @bindable({ type: 'integer', readOnly: true }) total = 0;
  @bindable({ list: () => Line }) lines: Line[] = [];
}

@model({ table: 'tickets' })
class Ticket {
  @bindable({ key: true }) id?: number;
  @bindable({ readOnly: true }) @IsNotEmpty() number = '';
}

const user = { id: 'ada', role: 'clerk' };
const bill = (title, ...quantities) =>
  make(Bill, { title, lines: quantities.map((quantity) => make(Line, { quantity })) });
const refuse = (path) => {
  throw new ValidationError([{ path, code: 'closed', message: 'The books are closed.' }]);
};

for (const kind of DATABASES) {
  describe(`hooks on ${kind}`, () => {
    const database = useDatabase(kind);
    const models = [Bill, Ticket];
    const notes = async () => (await database.knex('notes').orderBy('text')).map(({ text }) => text);
    const count = () => new Repository(database.knex, Bill).count();
    before(async () => {
      await ensureSchema(database.knex, models);
      await database.knex.schema.createTable('notes', (table) => table.string('text'));
    });
    beforeEach(async () => {
      for (const table of ['lines', 'bills', 'notes']) await database.knex(table).delete();
    });

    const ways = {
      Repository: (Model, hooks, onError) => new Repository(database.knex, Model, { hooks, user, onError }),
      HttpStore: (Model, hooks, onError = () => {}) =>
        apiOf({ knex: database.knex, models, hooks, user: () => user, onError }).storeOf(
          Model,
          `${Model.name.toLowerCase()}s`,
        ),
    };
    for (const [way, storeOf] of Object.entries(ways)) {
      describe(way, () => {
        it('runs them in order, with the record, what it was, and the user', async () => {
          const calls = [];
          const names = ['saving', 'saved', 'deleting', 'deleted', 'committed'];
          const note = (name) => (event) => {
            const { record, before, action } = event;
            expect([record instanceof Bill, event.user]).to.deep.equal([true, user]);
            calls.push(`${name} ${action} ${before?.title} ${record.title} ${!!record.id}`);
          };
          const hooks = Object.fromEntries(names.map((name) => [name, note(name)]));
          const store = storeOf(Bill, [hooksFor(Bill, hooks)]);
          const record = await store.save(bill('a'));
          await store.save(Object.assign(record, { title: 'b' }));
          await store.delete(record);
          expect(calls).to.deep.equal([
            'saving create undefined a false',
            'saved create undefined a true',
            'committed create undefined a true',
            ...['saving', 'saved', 'committed'].map((name) => `${name} update a b true`),
            ...['deleting', 'deleted', 'committed'].map((name) => `${name} delete b b true`),
          ]);
        });

        it('stores what saving changes, rows first, and hands it back', async () => {
          const store = storeOf(Bill, [
            hooksFor(Bill, {
              saving({ record, before }) {
                record.total = record.lines.reduce((sum, { amount }) => sum + amount, 0);
                if (!before) record.lines.push(make(Line, { quantity: 0 }));
              },
            }),
            hooksFor(Line, { saving: ({ record }) => (record.amount = record.quantity * 10 + 1) }),
          ]);
          const record = await store.save(bill('a', 1, 2));
          expect(record.total).to.equal(32);
          expect(record.lines.map(({ amount, editor }) => `${amount} ${editor}`)).to.deep.equal([
            '11 ada',
            '21 ada',
            '1 ada',
          ]);
          expect(await store.get(record.id)).to.deep.equal(record);
        });

        it('runs a row’s hooks only for the rows that change', async () => {
          const calls = [];
          const note = (name) => (event) => calls.push(`${name} ${event.record.quantity}`);
          const hooks = { saving: note('saving'), deleting: note('deleting'), committed: note('committed') };
          const store = storeOf(Bill, [hooksFor(Line, hooks)]);
          const record = await store.save(bill('a', 1, 2, 3));
          calls.length = 0;
          record.lines.shift();
          record.lines[1].quantity = 4;
          await store.save(record);
          expect(calls).to.deep.equal(['deleting 1', 'saving 4', 'committed 1', 'committed 4']);
        });

        it('checks what saving has changed, and lets it fill in what is required', async () => {
          const long = hooksFor(Bill, { saving: ({ record }) => (record.title = 'far too long a title') });
          const error = await rejection(storeOf(Bill, [long]).save(bill('a')));
          expect(brief(error.issues)).to.deep.equal(['title maxLength']);
          const numbering = (number) => [
            hooksFor(Ticket, { saving: ({ record }) => (record.number = number) }),
          ];
          expect((await storeOf(Ticket, numbering('T-1')).save(new Ticket())).number).to.equal('T-1');
          const unfilled = await rejection(storeOf(Ticket, numbering('')).save(new Ticket()));
          expect(brief(unfilled.issues)).to.deep.equal(['number isNotEmpty']);
        });

        it('puts a thrown ValidationError on its field, in a row and in a batch', async () => {
          const store = storeOf(Bill, [
            hooksFor(Line, { saving: ({ record }) => record.quantity > 5 && refuse('quantity') }),
          ]);
          const error = await rejection(store.saveAll([bill('a', 1), bill('b', 1, 9)]));
          expect(brief(error.issues)).to.deep.equal(['[1].lines[1].quantity closed']);
          expect(await count()).to.equal(0);
        });

        for (const name of ['saved', 'deleted']) {
          it(`takes back the write, and the hook’s own, when ${name} throws`, async () => {
            const stored = await new Repository(database.knex, Bill).save(bill('a', 1));
            let commits = 0;
            const hook = async ({ trx }) => {
              await trx('notes').insert({ text: 'half' });
              refuse('title');
            };
            const store = storeOf(Bill, [hooksFor(Bill, { [name]: hook, committed: () => commits++ })]);
            const record = Object.assign(await store.get(stored.id), { title: 'b' });
            const error = await rejection(name === 'saved' ? store.save(record) : store.delete(record));
            expect(brief(error.issues)).to.deep.equal(['title closed']);
            expect([await notes(), commits, (await store.get(stored.id)).title]).to.deep.equal([[], 0, 'a']);
          });
        }

        it('commits a hook’s own writes with the record, and runs their hooks after that', async () => {
          const seen = [];
          const hooks = [
            hooksFor(Bill, {
              async saved({ trx }) {
                await trx('notes').insert({ text: 'kept' });
                await new Repository(trx, Ticket, { hooks }).save(make(Ticket, { number: 'n' }));
                seen.push('saved');
              },
              committed: async () => seen.push(`${await count()} ${await notes()}`),
            }),
            hooksFor(Ticket, { committed: () => seen.push('ticket') }),
          ];
          await storeOf(Bill, hooks).save(bill('a'));
          expect(seen).to.deep.equal(['saved', 'ticket', '1 kept']);
        });

        it('reports what committed throws, and the save stands', async () => {
          const errors = [];
          const hooks = [hooksFor(Bill, { committed: () => Promise.reject(new Error('No mail.')) })];
          const record = await storeOf(Bill, hooks, (error) => errors.push(error.message)).save(bill('a'));
          expect([record.id > 0, errors, await count()]).to.deep.equal([true, ['No mail.'], 1]);
        });

        it('reports no save that a hook has rolled back', async () => {
          const store = storeOf(Bill, [hooksFor(Bill, { saved: ({ trx }) => trx.rollback() })]);
          await rejection(store.save(bill('a')));
          expect(await count()).to.equal(0);
        });

        it('runs saving again, on a fresh record, where the write is tried again', async () => {
          const titles = [];
          const saving = ({ record }) => titles.push((record.title += '!'));
          const store = storeOf(Bill, [hooksFor(Bill, { saving })]);
          const error = await rejection(store.saveAll([bill('a'), bill('a')]));
          expect(brief(error.issues)).to.deep.equal(['[1].title unique']);
          expect(new Set(titles)).to.deep.equal(new Set(['a!']));
        });
      });
    }

    it('runs committed only when the caller’s transaction commits the write', async () => {
      const titles = [];
      const hooks = [hooksFor(Bill, { committed: ({ record }) => titles.push(record.title) })];
      const save = (trx, title) => new Repository(trx, Bill, { hooks }).save(bill(title));
      await rejection(database.knex.transaction((trx) => save(trx, 'lost').then(() => refuse(''))));
      await database.knex.transaction(async (trx) => {
        await save(trx, 'kept');
        await rejection(trx.transaction((inner) => save(inner, 'undone').then(() => refuse(''))));
        expect(titles).to.deep.equal([]);
      });
      const manual = await database.knex.transaction();
      await save(manual, 'dropped');
      await manual.rollback();
      expect(titles).to.deep.equal(['kept']);
    });

    it('runs no hook for a request that is sent again', async () => {
      const calls = [];
      const hooks = [hooksFor(Bill, { saving: () => calls.push(1), committed: () => calls.push(2) })];
      const { call } = apiOf({ knex: database.knex, models, hooks });
      const post = () => call('POST', 'bills', { title: 'a' }, { 'idempotency-key': 'once' });
      expect((await post()).body).to.deep.equal((await post()).body);
      expect(calls).to.deep.equal([1, 2]);
    });

    it('gives up a hook that never ends, and frees its rows', async () => {
      const hooks = [hooksFor(Bill, { saved: ({ record }) => record.total || new Promise(() => {}) })];
      const { call } = apiOf({ knex: database.knex, models, hooks, limits: { timeout: 1000 } });
      expect((await call('POST', 'bills', { title: 'a' })).status).to.equal(503);
      await new Repository(database.knex, Bill).save(bill('a'));
      expect(await count()).to.equal(1);
    });
  });
}

describe('hooksFor', () => {
  it('names a hook that would never run', () => {
    expect(() => hooksFor(Bill, { beforeSave() {} })).to.throw('"beforeSave" is none of saving');
  });
});
