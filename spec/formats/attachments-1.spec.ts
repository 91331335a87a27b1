import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository, sweepFiles } from 'formbinding/server';
import { DATABASES, useDatabase } from '../support/databases.js';

// The first format of attachments, spelt out as docs/attachments.md has it. These rows are never to be changed.

const Letter = defineModel(
  'Letter',
  { id: { key: true }, scans: { list: 'attachment' } },
  { table: 'letters' },
);
const BYTES = { SQLite: 'blob', MariaDB: 'mediumblob', PostgreSQL: 'bytea' };
const [IN_DATABASE, IN_FOLDER, RELEASED] = ['ab', 'cd', 'ef'].map((digits) => digits.repeat(16));
const label = (id, size) => ({ id, name: 'Größe.txt', type: 'text/plain', size });

async function fill({ knex, kind }, folder) {
  await knex.raw('create table letters (id integer primary key, scans text)');
  await knex.raw(`create table formbinding_files (id varchar(255) primary key, name text, type varchar(255), size bigint,
    storage varchar(255), state varchar(255), since bigint, owner_table varchar(255), owner_key text, path text,
    uploader text, request varchar(255))`);
  await knex.raw(`create table formbinding_file_chunks (file_id varchar(255), part bigint, bytes ${BYTES[kind]},
    primary key (file_id, part))`);
  const owner = {
    since: 1797800000000,
    owner_table: 'letters',
    owner_key: '[7]',
    path: 'scans',
    uploader: 'ada',
  };
  await knex('letters').insert({
    id: 7,
    scans: JSON.stringify([label(IN_DATABASE, 262_147), label(IN_FOLDER, 6)]),
  });
  await knex('formbinding_files').insert([
    { ...label(IN_DATABASE, 262_147), ...owner, storage: 'database', state: 'attached' },
    { ...label(IN_FOLDER, 6), ...owner, storage: 'folder', state: 'attached' },
    { ...label(RELEASED, 0), ...owner, since: 1, storage: 'database', state: 'released' },
  ]);
  for (const [part, bytes] of [Buffer.alloc(262_144, 'x'), Buffer.from('end')].entries())
    await knex('formbinding_file_chunks').insert({ file_id: IN_DATABASE, part, bytes });
  mkdirSync(join(folder, 'cd'));
  writeFileSync(join(folder, 'cd', IN_FOLDER), 'folder');
}

for (const kind of DATABASES) {
  describe(`attachments of format 1 on ${kind}`, () => {
    const database = useDatabase(kind);

    it('open, and are swept by what they say', async () => {
      const files = { folder: mkdtempSync(join(tmpdir(), 'formbinding-')) };
      try {
        await fill(database, files.folder);
        await ensureSchema(database.knex, [Letter]);
        expect(await sweepFiles(database.knex, [Letter], { files, olderThan: 0 })).to.equal(1);
        const store = new Repository(database.knex, Letter, { files });
        expect(await (await store.download(7, 'scans[0]')).text()).to.equal(`${'x'.repeat(262_144)}end`);
        expect(await (await store.download(7, 'scans[1]')).text()).to.equal('folder');
      } finally {
        rmSync(files.folder, { recursive: true });
      }
    });
  });
}
