import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect } from 'chai';
import { eventually } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { LOADER, startServer } from '../support/processes.js';
import { KEYS, useWebKit } from '../support/webkit.js';

const soon = (read, expected) => eventually(read, expected, 15_000);

describe("the samples' main journeys, in WebKit", function () {
  this.timeout(120_000);
  const database = useDatabase('SQLite');
  const kit = useWebKit();
  let server, page;
  const get = async (path) => (await fetch(`${server.url}/api/${path}`)).json();
  const visit = (path, ready) => page.visit(server.url + path, ready);

  before(async () => {
    page = kit.page;
    server = await startServer([...LOADER, 'samples/server.ts'], { env: { DATABASE_URL: database.url } });
  });
  after(() => server?.stop());

  it('mends, saves and finds a customer', async () => {
    await visit('/', '#cbState [value=OR]');
    for (const [id, text] of Object.entries({ tbFirstName: 'Test', tbEmail: 'kit@', tbLastName: 'Kit' }))
      await page.type(`#${id}`, text);
    await soon(() => page.textOf('form'), /valid e-mail/);
    await page.type('#tbEmail', 'example.com');
    await page.click('#cbState [value=OR]');
    await page.type('#tbLastName', `${KEYS.control}s${KEYS.release}`);
    await soon(() => page.textOf('#status'), /^Saved\s*$/);
    await visit('/', '#cbState [value=OR]');
    await page.type('#tbFind', `kit${KEYS.enter}`);
    await soon(() => page.evaluate(() => [tbEmail.value, cbState.value]), ['kit@example.com', 'OR']);
  });

  it('writes an invoice with a line, a tag and a PDF, and finds it in its history', async () => {
    const pdf = join(dirname(database.url), 'order.pdf');
    writeFileSync(pdf, '%PDF-1.4\n%%EOF\n');
    await visit('/invoices/', '[value=manager]');
    await page.follow('[value=manager]', '#lineGrid [aria-rowindex="2"]');
    await visit('/invoices/', '#history li');
    await page.click('#tools .formbinding-new');
    await soon(() => page.evaluate(() => clientId.value), '');
    await page.click('#clientId [value="2"]');
    await page.click('#lineGrid [aria-rowindex="2"] [aria-colindex="1"]');
    await page.press(['Stapler', '2', '600.5', ''].join(KEYS.tab));
    await page.click('#tags input');
    await page.type('#scan', pdf);
    await soon(() => page.textOf('#amountDue'), '1,201.00');
    await page.click('#tools .formbinding-save');
    await soon(() => page.textOf('#state'), /^Saved\s*$/);
    await soon(() => page.textOf('#history li'), /^Created.*manager/);
    const { total, scan } = await database.knex('invoices').where({ id: 4 }).first();
    expect([total, JSON.parse(scan).size]).to.deep.equal(['1201.00', 15]);
    expect(await database.knex('invoice_tags')).to.have.length(3);
  });

  it('stores a letter', async () => {
    await visit('/letter/', '#customerList [value="2"]');
    await page.click('#customerList [value="2"]');
    await page.type('#txtBody', 'Text');
    await page.type('#txtSubject', `Hello${KEYS.enter}`);
    await soon(() => page.textOf('#outcome'), 'Order 1 is stored.');
  });

  it('imports a file', async () => {
    await visit('/import/', '[type=file]');
    await page.type('[type=file]', resolve('samples/import/customers.csv'));
    await page.click('.formbinding-import .formbinding-save[aria-disabled=false]');
    await soon(() => page.textOf('.formbinding-import p[role=status]'), /^Stored: 2 \(rows 4, 6\)/);
  });

  it('signs up by an ordinary post', async () => {
    await visit('/no-script/', '#firstName');
    for (const [id, text] of Object.entries({ firstName: 'Plain', lastName: 'Post', zipCode: '02134' }))
      await page.type(`#${id}`, text);
    await page.follow('button', '[role=status]');
    await soon(() => page.textOf('[role=status]'), /^Customer \d+ is stored/);
  });

  it('edits through the drop-in script', async () => {
    await visit('/drop-in/?id=3', '#ctl00_Main_ddlState [value=TX]');
    await page.click('#ctl00_Main_chkNewsletter');
    await page.click('[value=Save]');
    await soon(async () => (await get('customers/3')).sendNewsletter, false);
  });
});
