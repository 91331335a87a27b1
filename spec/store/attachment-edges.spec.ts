import { expect } from 'chai';
import { MemoryStore } from 'formbinding';
import { readCsv, writeCsv } from 'formbinding/csv';
import { Repository } from 'formbinding/server';
import { readXlsx, writeXlsx } from 'formbinding/xlsx';
import { Window } from 'happy-dom';
import { useFiles } from '../server/files/files-kit.js';
import { apiOf } from '../support/http.js';
import { Dossier, dossier, pdf } from './attachment-contract.js';

describe('an attachment', () => {
  const kit = useFiles('SQLite');

  it("may be a simulated DOM's file, in every store", async () => {
    const { File } = new Window();
    const http = apiOf({ knex: kit.knex, models: [Dossier] }).storeOf(Dossier, 'dossiers');
    for (const store of [new MemoryStore(Dossier), new Repository(kit.knex, Dossier), http]) {
      const { id } = await store.save(dossier({ scan: new File(['simulated'], 'a.txt') }));
      expect(await (await store.download(id, 'scan')).text()).to.equal('simulated');
    }
  });

  it('is exported as its name, which an import passes over', async () => {
    const record = await new MemoryStore(Dossier).save(
      dossier({ scan: pdf(), extras: [pdf('', 'b.pdf'), pdf('', 'c.pdf')] }),
    );
    const csv = writeCsv([record], Dossier);
    expect(csv).to.match(/Case,a.pdf,"?b.pdf\W+c.pdf/);
    for (const read of [
      await readCsv(csv, Dossier),
      await readXlsx(await writeXlsx([record], Dossier), Dossier),
    ])
      expect([read.issues, read.rows[0].title, read.rows[0].scan]).to.deep.equal([[], 'Case', null]);
  });
});
