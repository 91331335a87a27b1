import { expect } from 'chai';
import { eventually, expectAccessible, messageAt, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { LOADER, run, startServer } from '../support/processes.js';

const startSamples = (url) => startServer([...LOADER, 'samples/server.ts'], { env: { DATABASE_URL: url } });

for (const kind of ['SQLite', 'MariaDB']) {
  describe(`the customer sample on ${kind}`, () => {
    const [kit, database] = [useChromium(), useDatabase(kind, { create: false })];
    let server;
    after(() => server?.stop());

    it('mends a bad e-mail, saves, and finds the customer after a restart, by keyboard alone', async function () {
      this.timeout(60_000);
      server = await startSamples(database.url);
      const page = await kit.newPage();
      await page.goto(server.url);
      await page.locator('#cbState option:text("Oregon")').waitFor({ state: 'attached' });
      expect(await page.isChecked('#chkSendNewsletter')).to.equal(true);
      await page.focus('#tbFirstName');
      const tabThrough = async (...texts) => {
        for (const text of texts) await page.keyboard.type(text).then(() => page.keyboard.press('Tab'));
      };
      await tabThrough('Test', 'Printer', 'Example F', 'printer@');
      await eventually(() => messageAt(page, '#tbEmail'), 'E-mail must be a valid e-mail address.');
      for (const key of ['Shift+Tab', 'End']) await page.keyboard.press(key);
      await tabThrough('example.com', '1 Mill Road', 'Salem', 'Ore', '02134');
      for (const key of ['ArrowLeft', 'Enter']) await page.keyboard.press(key);
      await eventually(() => page.innerText('#status'), 'Saved');

      await server.stop();
      server = await startSamples(database.url);
      await page.goto(server.url);
      await page.locator('#tbFind').pressSequentially('printer\n');
      const shown = () =>
        page.evaluate(() => [
          tbEmail.value,
          cbOrganisation.selectedOptions[0].text,
          cbState.value,
          tbZipCode.value,
          rbTaxExemptYes.checked,
        ]);
      await eventually(shown, ['printer@example.com', 'Example Freight', 'OR', '02134', true]);
      expect(await (await fetch(`${server.url}/api/customers/$count`)).json()).to.equal(4);
    });

    it('answers a direct POST of the bad record with a 422 that names the field', async () => {
      const reply = await fetch(`${server.url}/api/customers`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '{"firstName":"A","lastName":"B","email":"printer@"}',
      });
      expect([reply.status, (await reply.json()).issues.map(({ path }) => path)]).to.deep.equal([
        422,
        ['email'],
      ]);
    });
  });
}

describe("the Knex CLI's scripts", () => {
  const database = useDatabase('SQLite');

  it('migrate, seed once, and roll back', async function () {
    this.timeout(60_000);
    const script = async (name) =>
      expect(await run('npm', ['run', name], { env: { DATABASE_URL: database.url } })).to.include({
        code: 0,
      });
    for (const name of ['db:migrate', 'db:seed', 'db:seed']) await script(name);
    expect(await database.knex('states')).to.have.length(50);
    await script('db:rollback');
    expect(await database.knex.schema.hasTable('states')).to.equal(false);
  });
});

describe('the other samples, in Chromium', () => {
  const [kit, database] = [useChromium(), useDatabase('SQLite')];
  let server;
  const visit = async (path, options = {}) => {
    const page = await kit.newPage(options);
    await page.goto(server.url + path, { waitUntil: 'networkidle' });
    return page;
  };
  const get = async (path) => (await fetch(`${server.url}/api/${path}`)).json();
  before(async () => void (server = await startSamples(database.url)));
  after(() => server?.stop());

  for (const path of ['/', '/invoices/', '/letter/', '/import/', '/drop-in/', '/no-script/']) {
    it(`gives axe-core nothing to find in ${path}, which fits a phone`, async () => {
      const page = await visit(path, { viewport: { width: 390, height: 800 } });
      await expectAccessible(page);
      await page.emulateMedia({ colorScheme: 'dark' });
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(390);
    });
  }

  it('writes a letter across two forms', async () => {
    const page = await visit('/letter/');
    await page.selectOption('#customerList', 'Sample Carrier');
    await page.fill('#to-city', 'Eugene');
    expect(await page.innerText('#envelope')).to.equal('Sample Carrier\n2 Main Street\nEugene, OR');
    await page.fill('#txtSubject', 'Hello');
    await page.fill('#txtBody', 'Two\nlines');
    await page.dblclick('button');
    await eventually(() => page.innerText('#outcome'), 'Order 1 is stored.');
    expect((await get('letter_orders')).map(({ recipient, body }) => [recipient.city, body])).to.deep.equal([
      ['Eugene', 'Two\nlines'],
    ]);
  });

  it('imports the sample file', async () => {
    const page = await visit('/import/');
    await page.setInputFiles('[type=file]', 'samples/import/customers.csv');
    await page.getByLabel('Import as: Place').selectOption('City');
    await page.getByRole('button', { name: 'Import' }).click();
    await page.locator('#stored').getByText('Salem').waitFor();
    await expectAccessible(page);
    expect((await get('customers?search=café'))[0].zipCode).to.equal('01970');
  });

  it('edits through old-fashioned markup', async () => {
    const page = await visit('/drop-in/?id=3');
    await page.getByLabel('City').fill('Dallas');
    await page.keyboard.press('Enter');
    await eventually(async () => (await get('customers/3')).city, 'Dallas');
  });

  it('signs up with JavaScript off, and shows a refused post again as it was typed', async () => {
    const page = await visit('/no-script/', { javaScriptEnabled: false });
    for (const [label, text] of Object.entries({
      'First name': '"><b>',
      'Last name': 'Offline',
      'Zip code': '12',
    }))
      await page.getByLabel(label).fill(text);
    await page.uncheck('[type=checkbox]');
    await page.click('button');
    expect([await page.innerText('#zipCode-error'), await page.inputValue('#firstName')]).to.deep.equal([
      'Zip code must be five digits, such as 02134.',
      '"><b>',
    ]);
    await page.fill('#zipCode', '02134');
    await page.click('button');
    await page.getByText('is stored').waitFor();
    expect((await get('customers?search=offline'))[0]).to.include({
      firstName: '"><b>',
      sendNewsletter: false,
    });
  });
});
