import { expect } from 'chai';
import { createHandler, ensureSchema, toNodeListener } from 'formbinding/server';
import { Customer } from '../../store/contract-models.js';
import { eventually, useChromium } from '../../support/chromium.js';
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
    page = await kit.open('<main></main>', async () => {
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
});
