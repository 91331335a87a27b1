import { expect } from 'chai';
import { IsNotEmpty } from 'class-validator';
import { bindable, model } from 'formbinding';

class Cover {
  @bindable({ type: 'attachment', accept: 'image/*' }) picture = null;
}

@model({ table: 'exhibits' })
export class Exhibit {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) dossierId?: number;
  @bindable({ type: 'attachment' }) photo = null;
}

@model({ table: 'dossiers' })
export class Dossier {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() title = 'Case';
  @bindable({ type: 'attachment', accept: 'application/pdf, .txt', maxBytes: 1000 }) scan = null;
  @bindable({ list: 'attachment' }) extras = [];
  @bindable({ type: () => Cover }) cover = new Cover();
  @bindable({ list: () => Cover }) pages = [];
  @bindable({ list: () => Exhibit }) exhibits = [];
}

@model({ table: 'clauses' })
class Clause {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) agreementId?: number;
  @bindable({ type: 'attachment' }) annex = null;
}

@model({ table: 'agreements', history: true })
export class Agreement {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'attachment' }) scan = null;
  @bindable({ list: () => Clause }) clauses = [];
}

export const attachmentModels = [Dossier, Agreement];
export const attachmentTables = ['exhibits', 'dossiers', 'clauses', 'agreements'];
export const pdf = (text = '%PDF', name = 'a.pdf') => new File([text], name, { type: 'application/pdf' });
export const png = (text = 'png') => new File([text], 'p.png', { type: 'image/png' });
export const dossier = (values) => Object.assign(new Dossier(), values);
export const exhibit = (photo) => Object.assign(new Exhibit(), { photo });
export const failureOf = (saving) =>
  saving.then(
    () => expect.fail('It was not refused.'),
    (error) => error,
  );
export const issuesOf = async (saving) =>
  (await failureOf(saving)).issues.map(({ path, code }) => `${path} ${code}`);

export function attachmentContract(storeOf) {
  describe('attachments', () => {
    let store;
    beforeEach(() => {
      store = storeOf(Dossier);
    });
    const textAt = async (key, path, id = undefined) => (await store.download(key, path, id)).text();

    it('turns a File into an attachment, and gives its bytes back', async () => {
      const saved = await store.save(dossier({ scan: pdf('%PDF one', 'Größe "1".pdf') }));
      const { id } = saved.scan;
      expect(saved.scan).to.deep.equal({ id, name: 'Größe "1".pdf', type: 'application/pdf', size: 8 });
      expect((await store.get(saved.id)).scan).to.deep.equal(saved.scan);
      const blob = await store.download(saved.id, 'scan');
      expect([await blob.text(), blob.type]).to.deep.equal(['%PDF one', 'application/pdf']);
    });

    it('keeps every byte of files of any length', async () => {
      const contents = [0, 1, 262_144, 600_001].map((length) =>
        Buffer.alloc(length).map((_, at) => at % 251),
      );
      const { id } = await store.save(dossier({ extras: contents.map((bytes) => new File([bytes], 'x')) }));
      for (const [at, bytes] of contents.entries())
        expect(
          bytes.equals(Buffer.from(await (await store.download(id, `extras[${at}]`)).arrayBuffer())),
        ).to.equal(true);
    });

    it('stores them in lists, nested objects and detail rows', async () => {
      const record = dossier({
        extras: [pdf('a'), pdf('b')],
        exhibits: [exhibit(null), exhibit(png('row'))],
      });
      record.cover.picture = png('cover');
      record.pages = [Object.assign(new Cover(), { picture: png('page') })];
      const { id } = await store.save(record);
      const paths = ['extras[1]', 'cover.picture', 'pages[0].picture', 'exhibits[1].photo'];
      expect(await Promise.all(paths.map((path) => textAt(id, path)))).to.deep.equal([
        'b',
        'cover',
        'page',
        'row',
      ]);
      expect(JSON.stringify(await store.get(id))).to.equal(JSON.stringify(record));
      expect(await textAt(id, 'exhibits[0].photo', record.exhibits[1].photo.id)).to.equal('row');
    });

    it('replaces, adds and removes them, and leaves them through other changes', async () => {
      const record = await store.save(
        dossier({ scan: pdf('old'), extras: [pdf('a'), pdf('b')], exhibits: [exhibit(png())] }),
      );
      const old = record.scan;
      await store.save(Object.assign(record, { title: 'Other' }));
      expect(record.scan).to.deep.equal(old);
      record.exhibits[0].photo = png('new row');
      await store.save(Object.assign(record, { scan: pdf('new'), extras: [record.extras[1], pdf('c')] }));
      const paths = ['scan', 'extras[0]', 'extras[1]', 'exhibits[0].photo'];
      expect(await Promise.all(paths.map((path) => textAt(record.id, path)))).to.deep.equal([
        'new',
        'b',
        'c',
        'new row',
      ]);
      expect((await failureOf(store.download(record.id, 'scan', old.id))).status).to.equal(404);
      await store.save(Object.assign(record, { scan: null }));
      expect((await failureOf(store.download(record.id, 'scan'))).status).to.equal(404);
    });

    it('has no file for a deleted record, a missing one or another property', async () => {
      const record = await store.save(dossier({ scan: pdf() }));
      const { id } = record;
      for (const [key, path] of [
        [id, 'title'],
        [id, 'nothing'],
        [id, 'extras[0]'],
        [id + 1, 'scan'],
      ])
        expect((await failureOf(store.download(key, path))).status).to.equal(404);
      await store.delete(record);
      expect((await failureOf(store.download(id, 'scan'))).status).to.equal(404);
    });

    it('gives each place its own copy of one File', async () => {
      const file = pdf('same');
      const [first, second] = await store.saveAll([
        dossier({ scan: file, extras: [file, file] }),
        dossier({ scan: file }),
      ]);
      expect(new Set([first.scan, ...first.extras, second.scan].map(({ id }) => id)).size).to.equal(4);
      await store.delete(first);
      expect(await textAt(second.id, 'scan')).to.equal('same');
    });

    it('refuses a size, a type or a value that the field does not take', async () => {
      expect(await issuesOf(store.save(dossier({ scan: pdf('x'.repeat(1001)) })))).to.deep.equal([
        'scan fileSize',
      ]);
      expect(await issuesOf(store.saveAll([dossier({}), dossier({ scan: png() })]))).to.deep.equal([
        '[1].scan fileType',
      ]);
      expect(await issuesOf(store.save(dossier({ scan: 'a.pdf' })))).to.deep.equal(['scan isFile']);
      expect(await store.count()).to.equal(0);
      await store.saveAll([
        dossier({ scan: pdf('x'.repeat(1000)) }),
        dossier({ scan: new File(['t'], 'NOTE.TXT') }),
      ]);
    });

    it('leaves the File on a record whose save fails, for the next save', async () => {
      const file = pdf('kept');
      const record = dossier({ title: '', scan: file });
      expect(await issuesOf(store.save(record))).to.deep.equal(['title isNotEmpty']);
      expect(record.scan).to.equal(file);
      await store.save(Object.assign(record, { title: 'Mended' }));
      expect(await textAt(record.id, 'scan')).to.equal('kept');
    });

    it('keeps a file that is chosen while a save is under way', async () => {
      const record = dossier({ scan: pdf('first') });
      const saving = store.save(record);
      const later = pdf('second');
      record.scan = later;
      await saving;
      expect([record.scan === later, await textAt(record.id, 'scan')]).to.deep.equal([true, 'first']);
      await store.save(record);
      expect(await textAt(record.id, 'scan')).to.equal('second');
    });

    it('calls two new files for one field a conflict', async () => {
      const mine = await store.save(dossier({ scan: pdf() }));
      await store.save(Object.assign(await store.get(mine.id), { scan: pdf('theirs') }));
      expect((await failureOf(store.save(Object.assign(mine, { scan: pdf('mine') })))).paths).to.deep.equal([
        'scan',
      ]);
      expect(await textAt(mine.id, 'scan')).to.equal('theirs');
    });

    it("refuses another record's file, one that is made up, and a false label", async () => {
      const theirs = await store.save(dossier({ scan: pdf('secret') }));
      const mine = await store.save(dossier({ scan: pdf() }));
      const { scan } = mine;
      for (const value of [
        theirs.scan,
        { ...scan, id: '0'.repeat(32) },
        { ...scan, id: '../x' },
        { ...scan, name: 'b.pdf' },
      ])
        expect(await issuesOf(store.save(Object.assign(mine, { scan: value })))).to.deep.equal([
          'scan fileGone',
        ]);
      expect(await issuesOf(store.save(dossier({ extras: [theirs.scan] })))).to.deep.equal([
        'extras fileGone',
      ]);
      expect((await failureOf(store.download(mine.id, 'scan', theirs.scan.id))).status).to.equal(404);
      const { scan: former } = theirs;
      await store.save(Object.assign(theirs, { scan: null }));
      expect(await issuesOf(store.save(dossier({ scan: former })))).to.deep.equal(['scan fileGone']);
    });

    it('moves a file within its record, under the limits of its new field', async () => {
      const record = await store.save(dossier({ scan: pdf('moved'), extras: [png()] }));
      const [picture] = record.extras;
      await store.save(Object.assign(record, { scan: null, extras: [picture, record.scan] }));
      expect(await textAt(record.id, 'extras[1]')).to.equal('moved');
      const saving = store.save(Object.assign(record, { scan: picture, extras: [] }));
      expect(await issuesOf(saving)).to.deep.equal(['scan fileType']);
    });

    it('gives an earlier version, and a record that is brought back, their files again', async () => {
      store = storeOf(Agreement);
      const clauses = [Object.assign(new Clause(), { annex: pdf('annex') })];
      const record = await store.save(Object.assign(new Agreement(), { scan: pdf('first'), clauses }));
      const { id, scan } = record;
      await store.save(Object.assign(record, { scan: pdf('second'), clauses: [] }));
      const [latest, earlier] = await store.history(id);
      expect(latest.changes[0]).to.deep.equal({ path: 'scan', from: scan, to: record.scan });
      await store.save(Object.assign(record, { scan: earlier.record.scan, clauses: earlier.record.clauses }));
      await store.delete(record);
      await store.undelete(id);
      expect([await textAt(id, 'scan'), await textAt(id, 'clauses[0].annex')]).to.deep.equal([
        'first',
        'annex',
      ]);
    });

    it('hands out no type that a browser would run', async () => {
      const types = ['text/html', 'image/svg+xml', 'text/javascript', 'text/plain, text/html', 'text/csv'];
      const { id } = await store.save(
        dossier({ extras: types.map((type) => new File(['x'], 'x', { type })) }),
      );
      const given = await Promise.all(
        types.map(async (_, at) => (await store.download(id, `extras[${at}]`)).type),
      );
      expect(given).to.deep.equal([...Array(4).fill('application/octet-stream'), 'text/csv']);
    });
  });
}
