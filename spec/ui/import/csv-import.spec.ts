import { expect } from 'chai';
import { createHandler, ensureSchema, toNodeListener } from 'formbinding/server';
import { writeXlsx } from 'formbinding/xlsx';
import { Customer } from '../../store/contract-models.js';
import { eventually, expectAccessible, useChromium } from '../../support/chromium.js';
import { useDatabase } from '../../support/databases.js';

describe('the import screen, in Chromium', () => {
  const [kit, database] = [useChromium(), useDatabase('SQLite')];
  let page;
  before(async () => {
    await ensureSchema(database.knex, [Customer]);
    kit.api = toNodeListener(
      createHandler({ knex: database.knex, models: [Customer], authorize: () => true }),
    );
  });
  beforeEach(async () => {
    await database.knex('customers').delete();
    page = await kit.open('<main><h1>Import</h1></main>', async () => {
      const Model = await loadModel('/api/customers');
      const send = async (url, init) => ((reply) => (window.afterSend?.(), reply))(await fetch(url, init));
      window.importer = new CsvImport(
        $('main'),
        Model,
        new HttpStore(Model, '/api/customers', { fetch: send }),
      );
    });
  });
  const choose = (text) =>
    page.setInputFiles('[type=file]', { name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
  const summary = () => page.innerText('p[role=status]');
  const names = () => database.knex('customers').orderBy('id').pluck('name');
  const many = `name\n${Array.from({ length: 900 }, (_, at) => `N${at}`).join('\n')}`;

  it('maps columns, lists errors, says which rows were stored, and takes a mended file without doubling', async () => {
    const file = 'Who;email;visits\nA;a@x;1\nB;b@x;many\nC;a@x;3\nD;;4\nD;;4\n';
    await choose(file);
    await page.getByLabel('Import as: Who').selectOption('Name');
    await eventually(summary, 'Ready to import: 4. With problems, and left out: 1.');
    await page.getByRole('button', { name: 'Import' }).click();
    await eventually(summary, 'Stored: 3 (rows 2, 5–6). With problems, and left out: 2.');
    expect(await page.locator('li').allInnerTexts()).to.deep.equal([
      'Row 3: Visits must be a number. ("many")',
      'Row 4: Email is already in use.',
    ]);
    await choose(file.replace('Who', 'name').replace('many', '2').replace('C;a', 'C;c'));
    await eventually(summary, /Ready to import: 2/);
    await page.getByRole('button', { name: 'Import' }).click();
    await eventually(names, ['A', 'D', 'D', 'B', 'C']);
  });

  it("says that a server will number new rows, and does not offer to keep the file's keys", async () => {
    await choose('id,name\n50,A\n70,B\n');
    await eventually(() => page.innerText('main'), /New rows get keys of their own, not those in the file/);
    expect(await page.getByLabel('Keep new rows’ keys').isVisible()).to.equal(false);
  });

  it("keeps the file's keys in a store that takes them, where that is ticked", async () => {
    await page.evaluate(() => {
      importer.dispose();
      const Part = defineModel('Part', { id: { key: true }, name: { default: '' } });
      window.store = new MemoryStore(Part);
      window.importer = new CsvImport($('main'), Part, store);
    });
    await choose('id,name\n50,A\n70,B\n');
    await page.getByLabel('Keep new rows’ keys').check();
    await eventually(async () => (await page.innerText('main')).includes('keys of their own'), false);
    await page.getByRole('button', { name: 'Import' }).click();
    await eventually(() => page.evaluate(async () => (await store.find()).map(({ id }) => id)), [50, 70]);
  });

  it('can be cancelled, and goes on from there', async () => {
    await choose(many);
    await page.evaluate(() => ((window.afterSend = () => importer.cancel()), importer.start()));
    expect([await summary(), (await names()).length]).to.deep.equal([
      'Cancelled. Stored: 250 (rows 2–251). Ready to import: 650.',
      250,
    ]);
    await page.evaluate(() => ((window.afterSend = null), importer.start()));
    expect([await summary(), (await names()).length]).to.deep.equal(['Stored: 900 (rows 2–901).', 900]);
  });

  it('stores none twice after a reply is lost', async () => {
    await choose(many);
    await page.evaluate(() => ((window.afterSend = () => JSON.parse('lost')), importer.start()));
    expect(await summary()).to.match(/No answer came for rows 2–251/);
    await page.evaluate(() => ((window.afterSend = null), importer.start()));
    expect((await names()).length).to.equal(900);
  });

  const forecast = () => page.innerText('.formbinding-forecast');
  const start = () => page.evaluate(() => importer.start());
  const seed = async () => {
    await choose('name,email,visits\nA,a@x,1\nB,b@x,2\nC,c@x,3\n');
    await start();
    return database.knex('customers').orderBy('id').pluck('id');
  };

  it('matches by key, says what it will do, and changes only the columns of the file', async () => {
    const [a, b] = await seed();
    await page.reload();
    await page.evaluate(async () => {
      const Model = await loadModel('/api/customers');
      window.importer = new CsvImport($('main'), Model, new HttpStore(Model, '/api/customers'));
    });
    await choose(`id,name\n${a},A\n${b},Bea\n,D\n${b},Bo\n`);
    await eventually(forecast, '1 new, 1 changed, 1 the same');
    expect([await names(), await page.locator('li').allInnerTexts()]).to.deep.equal([
      ['A', 'B', 'C'],
      ['Row 5: Id is the same as in row 3.'],
    ]);
    await expectAccessible(page);
    await start();
    expect(await names()).to.deep.equal(['A', 'Bea', 'C', 'D']);
    expect(await database.knex('customers').where('id', b).pluck('visits')).to.deep.equal([2]);
  });

  it('matches by a unique column', async () => {
    await seed();
    await choose('email,visits\na@x,1\nb@x,7\n');
    await page.getByLabel('Match stored').selectOption('Email');
    await eventually(forecast, '0 new, 1 changed, 1 the same');
    await start();
    expect(await database.knex('customers').orderBy('id').pluck('visits')).to.deep.equal([1, 7, 3]);
  });

  it('takes corrections of the encoding, the separator and the header row', async () => {
    await choose(Buffer.from('Ji\xf8\xed Dvo\xf8\xe1k|a,b\n', 'latin1'));
    await eventually(summary, /code page is unclear/);
    await page.getByLabel('Encoding').selectOption('windows-1250');
    await page.getByLabel('Separator').selectOption('Bar');
    await page.getByLabel('Header row').fill('0');
    await page.keyboard.press('Tab');
    await page.getByLabel('Import as: Column 1').selectOption('Name');
    await eventually(forecast, '1 new, 0 changed, 0 the same');
    await start();
    expect(await names()).to.deep.equal(['Jiří Dvořák']);
  });

  it('imports a workbook with the classic script, which fetches the libraries only then', async () => {
    const html = '<script src="/formbinding-ui.min.js"></script><main></main>';
    await page.goto(kit.serve(html, { 'content-security-policy': "default-src 'self' 'unsafe-inline'" }));
    await page.evaluate(async () => {
      const { CsvImport, HttpStore, loadModel } = FormBinding;
      const Model = await loadModel('/api/customers');
      window.importer = new CsvImport(
        document.querySelector('main'),
        Model,
        new HttpStore(Model, '/api/customers'),
      );
    });
    expect(await page.locator('script').count()).to.equal(1);
    await choose(await (await writeXlsx([{ name: '=007' }], undefined, { sheet: 'People' })).arrayBuffer());
    await start();
    expect([await names(), await page.getByLabel('Sheet').inputValue()]).to.deep.equal([['=007'], 'People']);
    const roundTrip = async () => {
      const file = await FormBinding.writeXlsx(Array.from({ length: 5000 }, (_, at) => ({ at })));
      return (await FormBinding.readXlsx(file)).rows.length;
    };
    expect(await page.evaluate(roundTrip)).to.equal(5000);
  });
});
