import { createHash } from 'node:crypto';
import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { DATABASES, useDatabase } from '../support/databases.js';

// The first formats of history and of link tables, spelt out as docs/history.md and docs/relations.md have them.
// These rows are never to be changed.

const Tag = defineModel('Tag', { id: { key: true }, name: { default: '' } }, { table: 'tags' });
const Memo = defineModel(
  'Memo',
  {
    id: { key: true },
    text: { default: '' },
    tags: { list: 'integer', references: () => Tag, through: 'memo_tags' },
  },
  { table: 'memos', history: true },
);
const INSTANT = { SQLite: 'datetime', MariaDB: 'datetime(3)', PostgreSQL: 'timestamptz(3)' };
const SERIAL = {
  SQLite: 'integer primary key autoincrement',
  MariaDB: 'bigint auto_increment primary key',
  PostgreSQL: 'bigserial primary key',
};
const AT = '2026-12-21T09:30:00.123Z';

function entry(kind, key, action, state, previous = null) {
  return {
    table_name: 'memos',
    record_key: key,
    subject: createHash('sha256').update(`memos\0${key}`).digest('hex'),
    changed_at: kind === 'MariaDB' ? '2026-12-21 09:30:00.123' : AT,
    user_id: 'clerk',
    action,
    state,
    previous,
  };
}

async function fill({ knex, kind }) {
  await knex.raw('create table tags (id integer primary key, name varchar(255))');
  await knex.raw('create table memos (id integer primary key, text varchar(255))');
  await knex.raw('create table memo_tags (memo_id integer, tag_id integer, primary key (memo_id, tag_id))');
  await knex.raw(`create table formbinding_history (id ${SERIAL[kind]}, table_name varchar(255), record_key text,
    subject varchar(255), changed_at ${INSTANT[kind]}, user_id text, action varchar(255), state text, previous text)`);
  await knex('tags').insert({ id: 3, name: 'urgent' });
  await knex('memos').insert({ id: 7, text: 'Größe' });
  await knex('memo_tags').insert({ memo_id: 7, tag_id: 3 });
  await knex('formbinding_history').insert([
    entry(kind, '[7]', 'create', '{"id":7,"text":"Size","tags":[3]}'),
    entry(
      kind,
      '[7]',
      'update',
      '{"id":7,"text":"Größe","tags":[3]}',
      '{"values":{"text":"Size"},"absent":[]}',
    ),
    entry(kind, '[8]', 'delete', '{"id":8,"text":"Gone","tags":[3]}'),
  ]);
}

for (const kind of DATABASES) {
  describe(`history and links of format 1 on ${kind}`, () => {
    const database = useDatabase(kind);

    it('open, and bring a deleted record back', async () => {
      await fill(database);
      await ensureSchema(database.knex, [Memo, Tag]);
      const store = new Repository(database.knex, Memo);
      expect({ ...(await store.get(7)) }).to.deep.equal({ id: 7, text: 'Größe', tags: [3] });
      const [update, create] = await store.history(7);
      expect([update.at.toISOString(), update.user, update.action, create.action]).to.deep.equal([
        AT,
        'clerk',
        'update',
        'create',
      ]);
      expect(update.changes).to.deep.equal([{ path: 'text', from: 'Size', to: 'Größe' }]);
      await store.undelete(8);
      expect({ ...(await store.get(8)) }).to.deep.equal({ id: 8, text: 'Gone', tags: [3] });
    });
  });
}
