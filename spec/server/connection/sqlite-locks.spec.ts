import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import { ensureSchema, Repository } from 'formbinding/server';
import Sqlite from 'libsql';
import { Customer, Note } from '../../store/contract-models.js';
import { useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

const LOCKS = {
  'the write lock': 'begin immediate',
  'an exclusive lock': 'begin exclusive',
  'a read lock': 'begin; select * from notes',
};

for (const mode of ['delete', 'wal']) {
  describe(`a SQLite file in journal mode ${mode}`, () => {
    const database = useDatabase('SQLite');
    let knex, other;
    before(async () => {
      ({ knex } = database);
      await knex.raw(`pragma journal_mode = ${mode}`);
      await ensureSchema(knex, [Customer, Note]);
      other = new Sqlite(database.url);
    });
    after(() => other.close());

    for (const [name, lock] of Object.entries(LOCKS)) {
      it(`gets every write while another connection holds ${name} for a moment`, async () => {
        const notes = new Repository(knex, Note);
        const note = await notes.save(make(Note, { title: '' }));
        const { call } = apiOf({ knex, models: [Note] });
        const writes = {
          patch: (body) => call('PATCH', `notes/${note.id}`, { body }, { 'idempotency-key': name }),
          save: async (body) => notes.save(Object.assign(await notes.get(note.id), { body })),
          own: (body) => knex('notes').where({ id: note.id }).update({ body }),
          transaction: (body) =>
            knex.transaction(async (trx) => {
              const inside = new Repository(trx, Note);
              await inside.save(Object.assign(await inside.get(note.id), { body }));
            }),
        };
        for (const [way, write] of Object.entries(writes)) {
          other.exec(lock);
          await Promise.all([write(way), pause(20).then(() => other.exec('commit'))]);
          expect(other.prepare('select body from notes where id = ?').all([note.id])).to.deep.equal([
            { body: way },
          ]);
          // It would be refused at once if a lock were left behind.
          other.exec('begin exclusive; commit');
        }
      });
    }
  });
}
