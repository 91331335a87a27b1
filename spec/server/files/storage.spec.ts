import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import knexFactory from 'knex';
import { defineModel } from 'formbinding';
import {
  createHandler,
  ensureSchema,
  hooksFor,
  modelsFromDatabase,
  Repository,
  sweepFiles,
} from 'formbinding/server';
import {
  Dossier,
  dossier,
  Exhibit,
  exhibit,
  failureOf,
  issuesOf,
  pdf,
  png,
} from '../../store/attachment-contract.js';
import { eventually } from '../../support/chromium.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { make } from '../../support/expectations.js';
import { useFiles } from './files-kit.js';

const fields = { code: { type: 'string', key: true }, scan: { type: 'attachment' } };
const Deed = defineModel('Deed', fields, { table: 'deeds', history: true });
const Slip = defineModel('Slip', fields, { table: 'slips' });

for (const kind of DATABASES) {
  describe(`the files of records on ${kind}`, () => {
    const kit = useFiles(kind, { models: [Deed, Slip], tables: ['deeds', 'slips'] });
    const storeOf = (Model, options = {}) => new Repository(kit.knex, Model, options);
    const sweep = (options = {}) => sweepFiles(kit.knex, [Dossier, Deed, Slip], { olderThan: 0, ...options });
    const textOf = async (store, key, path = 'scan') => (await store.download(key, path)).text();

    it('are in tables that ensureSchema leaves alone afterwards, and that are no models', async () => {
      expect(await ensureSchema(kit.knex, [Dossier])).to.deep.include({ statements: [], warnings: [] });
      expect(Object.keys(await modelsFromDatabase(kit.knex)).join()).not.to.match(/formbinding/i);
    });

    it('go into a folder under their ids, and those from before stay readable', async () => {
      const earlier = await storeOf(Dossier).save(dossier({ scan: pdf('earlier') }));
      const store = storeOf(Dossier, { files: { folder: kit.folder } });
      const { id, scan } = await store.save(dossier({ scan: pdf('later', '../../up.pdf') }));
      expect([kit.inFolder(), await kit.chunks()]).to.deep.equal([[join(scan.id.slice(0, 2), scan.id)], 1]);
      expect([await textOf(store, earlier.id), await textOf(store, id)]).to.deep.equal(['earlier', 'later']);
      expect((await failureOf(storeOf(Dossier).download(id, 'scan'))).message).to.match(/is in a folder/);
      writeFileSync(join(kit.folder, kit.inFolder()[0]), 'cut');
      expect((await failureOf(store.download(id, 'scan'))).message).to.match(/is damaged/);
    });

    it("go into a storage of the user's own, and no record is saved when that fails", async () => {
      const kept = new Map();
      const files = {
        write: async (id, bytes) => kept.set(id, await new Response(ReadableStream.from(bytes)).blob()),
        read: (id) => kept.get(id).stream(),
        remove: async (id) => kept.delete(id),
      };
      const store = storeOf(Dossier, { files });
      const record = await store.save(dossier({ scan: pdf('own') }));
      expect(await textOf(store, record.id)).to.equal('own');
      await store.delete(record);
      expect([await sweep(), await sweep({ files }), kept.size]).to.deep.equal([0, 1, 0]);
      for (const write of [() => Promise.reject(new Error('full')), async () => {}])
        await failureOf(storeOf(Dossier, { files: { ...files, write } }).save(dossier({ scan: pdf() })));
      expect([await store.count(), await kit.states()]).to.deep.equal([0, []]);
    });

    it('are not stored where their record is not', async () => {
      const hooks = [hooksFor(Dossier, { saved: () => Promise.reject(new Error('No.')) })];
      for (const files of [undefined, { folder: kit.folder }]) {
        await failureOf(storeOf(Dossier, { files }).save(dossier({ title: '', scan: pdf() })));
        await failureOf(storeOf(Dossier, { files, hooks }).save(dossier({ scan: pdf() })));
        const record = dossier({ scan: pdf() });
        const rollBack = async (trx) => {
          await new Repository(trx, Dossier, { files }).save(record);
          throw new Error('No.');
        };
        await failureOf(kit.knex.transaction(rollBack));
        expect(record.scan).to.be.instanceOf(File);
      }
      expect([await storeOf(Dossier).count(), await kit.states(), await kit.chunks()]).to.deep.equal([
        0,
        [],
        0,
      ]);
      await eventually(kit.inFolder, []);
    });

    it('may be assigned by a hook', async () => {
      const saving = ({ record }) => void (record.scan = pdf(`Made for ${record.title}`));
      const store = storeOf(Dossier, { hooks: [hooksFor(Dossier, { saving })], user: { id: 'ada' } });
      const { id } = await store.save(dossier({}));
      expect([await textOf(store, id), await kit.states()]).to.deep.equal(['Made for Case', ['attached']]);
    });

    it('are swept once nothing refers to them, after a day', async () => {
      const files = { folder: kit.folder };
      const record = await storeOf(Dossier).save(
        dossier({ scan: pdf('a'), exhibits: [exhibit(png()), exhibit(png('stays'))] }),
      );
      const store = storeOf(Dossier, { files });
      await store.delete(await store.save(dossier({ extras: Array(60).fill(pdf()) })));
      await store.save(Object.assign(record, { scan: pdf('b'), exhibits: record.exhibits.slice(1) }));
      expect([await sweep({ files, olderThan: undefined }), await sweep({ files })]).to.deep.equal([0, 62]);
      expect([await kit.states(), await kit.chunks(), kit.inFolder().length]).to.deep.equal([
        ['attached', 'attached'],
        1,
        1,
      ]);
      expect(await textOf(store, record.id, 'exhibits[0].photo')).to.equal('stays');
    });

    it('follow what other programs do to their rows', async () => {
      const store = storeOf(Slip);
      const [, , copied] = await store.saveAll(
        ['gone', 'renamed', 'copied'].map((code) => make(Slip, { code, scan: pdf(code) })),
      );
      await kit.knex('slips').where({ code: 'gone' }).delete();
      await kit.knex('slips').where({ code: 'renamed' }).update({ code: 'other' });
      await kit.knex('slips').insert({ code: 'copy', scan: JSON.stringify(copied.scan) });
      await store.delete(copied);
      expect([await sweep(), await textOf(store, 'other'), await textOf(store, 'copy')]).to.deep.equal([
        1,
        'renamed',
        'copied',
      ]);
    });

    it("are the same through a detail's own store", async () => {
      const record = await storeOf(Dossier).save(dossier({ exhibits: [exhibit(png('first'))] }));
      const rows = storeOf(Exhibit);
      const row = await rows.get(record.exhibits[0].id);
      expect(await textOf(rows, row.id, 'photo')).to.equal('first');
      await rows.save(Object.assign(row, { photo: png('second') }));
      expect([await sweep(), await textOf(storeOf(Dossier), record.id, 'exhibits[0].photo')]).to.deep.equal([
        1,
        'second',
      ]);
    });

    it('stay for good under history, and can return to their own record alone', async () => {
      const store = storeOf(Deed);
      const deed = await store.save(make(Deed, { code: 'a', scan: pdf('first') }));
      const { scan } = deed;
      await store.save(Object.assign(deed, { scan: pdf('second') }));
      expect(await sweep()).to.equal(0);
      expect(await issuesOf(store.save(make(Deed, { code: 'b', scan })))).to.deep.equal(['scan fileGone']);
      expect(await issuesOf(storeOf(Slip).save(make(Slip, { code: 'a', scan })))).to.deep.equal([
        'scan fileGone',
      ]);
      await store.save(Object.assign(deed, { scan }));
      await store.delete(deed);
      expect(await sweep()).to.equal(0);
      await store.save(make(Deed, { code: 'a', scan }));
      expect(await textOf(store, 'a')).to.equal('first');
    });

    it('do not pass to a new record that has the key of a deleted one', async () => {
      const store = storeOf(Slip);
      const slip = await store.save(make(Slip, { code: 'a', scan: pdf() }));
      await store.delete(slip);
      expect(await issuesOf(store.save(make(Slip, { code: 'a', scan: slip.scan })))).to.deep.equal([
        'scan fileGone',
      ]);
    });
  });

  describe(`attachments in a table that a migration made on ${kind}`, () => {
    const database = useDatabase(kind);

    it("make the library's tables, leave old text alone, and are swept by a later write", async () => {
      const { knex } = database;
      await knex.schema.createTable('slips', (table) => {
        table.string('code').primary();
        table.text('scan');
      });
      await knex('slips').insert({ code: 'old', scan: 'scans/1998.tif' });
      const store = new Repository(knex, Slip);
      const old = await store.get('old');
      await store.save(Object.assign(old, { code: 'older' }));
      expect(old.scan).to.equal('scans/1998.tif');
      await store.save(Object.assign(old, { scan: pdf('first') }));
      await store.save(Object.assign(old, { scan: pdf('second') }));
      const { now } = Date;
      Date.now = () => now() + 25 * 3600 * 1000;
      try {
        await store.save(make(Slip, { code: 'next' }));
      } finally {
        Date.now = now;
      }
      await eventually(() => knex('formbinding_files').pluck('id'), [old.scan.id]);
    });

    it('refuses a files option that is of no kind', () => {
      const options = { knex: database.knex, models: [Slip], authorize: () => true, files: { path: 'x' } };
      expect(() => createHandler(options)).to.throw(/files must be/);
      expect(() => new Repository(database.knex, Slip, { files: 'x' })).to.throw(/files must be/);
    });
  });
}

describe("tenants' schemas that share the library's tables on PostgreSQL", () => {
  const database = useDatabase('PostgreSQL');

  it("do not sweep each other's files", async () => {
    await ensureSchema(database.knex, [Slip]);
    await database.knex.raw('create schema tenant; create table tenant.slips (like slips including all)');
    const tenant = knexFactory({ client: 'pg', connection: database.url, searchPath: ['tenant', 'public'] });
    try {
      const both = [database.knex, tenant];
      for (const knex of both) await new Repository(knex, Slip).save(make(Slip, { code: 'a', scan: pdf() }));
      for (const knex of both) expect(await sweepFiles(knex, [Slip], { olderThan: 0 })).to.equal(0);
      expect((await tenant('formbinding_files').pluck('owner_table')).sort()).to.deep.equal([
        'slips',
        'tenant.slips',
      ]);
    } finally {
      await tenant.destroy();
    }
  });
});
