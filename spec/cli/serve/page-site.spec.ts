import { readFileSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect } from 'chai';
import { connect } from 'formbinding/server';
import { eventually, expectAccessible, useChromium } from '../support/chromium.js';
import { DATABASES, useDatabase } from '../support/databases.js';
import { createShop, useCli } from './cli-kit.js';

const contact = (more = '') =>
  Buffer.from(
    `<html><head><meta http-equiv="Content-Type" content="text/html; charset=iso-8859-1"><link rel="stylesheet" href="look.css"></head><body>
  <form><input name="q"></form>
  <form action="mail.php"><label>Prénom <input name="contact[prénom]" id="id" required></label><input name="id" value="own"><input type="number" name="age"><input type="password" name="pw"><input name="cardNumber">
  <select name="topic"><option>a<option>b<option selected>c</select><input type="checkbox" name="ok"><input type="checkbox" name="t[]" value="x"><input type="checkbox" name="t[]" value="y">
  <input name="tel"><input name="tel"><input type="radio" name="r" value="1"><input type="radio" name="r" value="2" checked><textarea name="message"></textarea>${more}<button id="send">Send</button></form><div id="message">Thanks</div></body></html>`,
    'latin1',
  );

/** Sends a path exactly as it is written, which fetch would not. */
const statusOf = (url, path, headers = {}) =>
  new Promise((resolve) => get(url, { path, headers }, (reply) => resolve(reply.resume().statusCode)));

describe('serving a page', function () {
  this.timeout(40_000);
  const cli = useCli();
  beforeEach(() => {
    cli.write('site/contact.html', contact());
    cli.write('site/look.css', 'body { margin: 3px }');
  });

  it('never serves the database, dotfiles, source code or anything outside the folder', async () => {
    for (const name of ['secret.txt', 'site/.env', 'site/.git/a.txt', 'site/config.php'])
      cli.write(name, 'secret');
    symlinkSync(join(cli.folder, 'secret.txt'), join(cli.folder, 'site/link.txt'));
    const { url } = await cli.serve('site/contact.html', '--db', 'site/data.txt');
    for (const path of [
      '/data.txt',
      '/data.txt-journal',
      '/.env',
      '/%2egit/a.txt',
      '/config.php',
      '/link.txt',
      '/../secret.txt',
      '/..%2fsecret.txt',
      '/_formbinding/..%2fpackage.json',
    ])
      expect(await statusOf(url, path), path).to.equal(404);
    expect([
      await statusOf(url, '/look.css'),
      await statusOf(url, '/', { host: 'other.example' }),
    ]).to.deep.equal([200, 403]);
  });

  it('lets in only those who have the token, when there is one', async () => {
    const { url } = await cli.serve('site/contact.html', '--token', 'right');
    const cookie = (await fetch(`${url}/?token=right`, { redirect: 'manual' })).headers
      .get('set-cookie')
      .split(';')[0];
    const tries = [{}, { authorization: 'Bearer wrong' }, { authorization: 'Bearer right' }, { cookie }];
    expect(await Promise.all(tries.map((headers) => statusOf(url, '/api/contact', headers)))).to.deep.equal([
      401, 401, 200, 200,
    ]);
  });

  describe('in Chromium', () => {
    const kit = useChromium();

    it('stores a legacy page without its secrets, gains a column, and lists, exports and imports the records', async () => {
      const server = await cli.serve('site/contact.html');
      const page = await kit.newPage();
      const send = async (values) => {
        await page.goto(server.url);
        await page.waitForSelector('.formbinding-status');
        for (const [selector, text] of Object.entries(values)) await page.fill(selector, text);
        await page.check('[value=y]');
        await page.click('#send');
        await eventually(
          async () => `${await page.innerText('aside strong')} ${await page.inputValue('#id')}`,
          /^Saved as record \d\. $/,
        );
      };
      await send({
        '#id': 'Zoé €',
        '[name=age]': '36',
        '[name=pw]': 'hush',
        '[name=cardNumber]': 'hush',
        '[name=tel] + [name=tel]': '2',
        textarea: 'a\nb',
      });
      expect([server.output, await page.innerText('#message')]).to.satisfy(
        ([output, text]) => /not stored: pw, cardNumber/.test(output) && text === 'Thanks',
      );
      expect(readFileSync(join(cli.folder, 'site/contact.html')).equals(contact())).to.equal(true);
      cli.write('site/contact.html', contact('<input name="city" required>'));
      await send({ '#id': 'Second', '[name=city]': 'Oslo' });

      const knex = connect(join(cli.folder, 'site/contact.sqlite'));
      const [first, second] = await knex('contact').finally(() => knex.destroy());
      expect(first).to.deep.equal({
        id: 1,
        contact_prénom: 'Zoé €',
        id_2: 'own',
        age: 36,
        topic: 'c',
        ok: 0,
        t: '["y"]',
        tel: '["","2"]',
        r: '2',
        message: 'a\nb',
        city: null,
      });
      expect(second.city).to.equal('Oslo');

      await page.click('text=Stored records');
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('text=Export CSV')]);
      await page.click('text=Import CSV');
      await page.setInputFiles('[type=file]', await download.path());
      await page.getByRole('button', { name: 'Import', exact: true }).click();
      await eventually(() => page.innerText('.list .formbinding-message'), '3 records');
    });
  });
});

for (const kind of DATABASES) {
  describe(`serving a database on ${kind}, in Chromium`, function () {
    this.timeout(40_000);
    const [kit, database, cli] = [useChromium(), useDatabase(kind), useCli()];
    before(() => createShop(database.knex));

    it('edits a master and its details, and leaves the schema and the BLOB as they were', async () => {
      const [{ url }, page, { knex }] = [
        await cli.serve('--db', database.url),
        await kit.newPage(),
        database,
      ];
      // The master's save is answered while a detail is half typed.
      let answer;
      const held = new Promise((resolve) => (answer = resolve));
      await page.route('**/api/customers/1', (route) => held.then(() => route.continue()));
      await page.goto(`${url}/?table=customers`);
      await page.locator('.list').getByRole('gridcell', { name: 'Baker' }).nth(1).waitFor();
      await page.locator('form').getByLabel('Full name').fill('Edited');
      await page.locator('form').getByLabel('Referred by').selectOption('Carrier');
      await page.keyboard.press('Control+s');
      await page
        .getByRole('grid', { name: /Order lines/ })
        .getByText('New record…')
        .click();
      await page.keyboard.press('2');
      answer();
      await eventually(() => page.innerText('.status'), /Saved/);
      for (const key of ['Tab', '7', 'Enter']) await page.keyboard.press(key);
      await eventually(
        async () =>
          (await knex('order_lines').orderBy('line_no')).map(
            (line) => `${line.customer_id} ${line.line_no} ${+line.price}`,
          ),
        ['1 1 9.5', '1 2 7'],
      );
      const row = await knex('customers').where({ id: 1 }).first();
      expect([
        row.full_name,
        row.referred_by,
        [...Buffer.from(row.photo)],
        await knex.schema.hasTable('formbinding_requests'),
      ]).to.deep.equal(['Edited', 2, [0, 255], false]);
      await expectAccessible(page);
    });

    it('keeps to a master while a cell of its details holds text that does not convert', async () => {
      const [{ url }, page] = [await cli.serve('--db', database.url), await kit.newPage()];
      await page.goto(`${url}/?table=customers`);
      const [lines, name] = [
        page.getByRole('grid', { name: /Order lines/ }),
        page.locator('form').getByLabel('Full name'),
      ];
      const other = page.locator('.list').getByRole('gridcell', { name: 'Carrier' }).last();
      await lines.getByRole('gridcell', { name: /9\.5/ }).click();
      const first = await name.inputValue();
      await page.keyboard.type('1e');
      await other.click();
      await lines.locator('.formbinding-tip').waitFor();
      expect(await name.inputValue()).to.equal(first);
      await lines.locator('input').press('Escape');
      await other.click();
      await eventually(() => name.inputValue(), 'Carrier');
    });

    it('keeps a detail that cannot be saved yet, while a search moves the master', async () => {
      const [{ url }, page] = [await cli.serve('--db', database.url), await kit.newPage()];
      await page.goto(`${url}/?table=customers`);
      const [lines, name] = [
        page.getByRole('grid', { name: /Order lines/ }),
        page.locator('form').getByLabel('Full name'),
      ];
      await lines.getByText('New record…').click();
      const first = await name.inputValue();
      for (const key of ['ArrowRight', '4', '2', 'Enter']) await page.keyboard.press(key);
      await eventually(() => lines.innerText(), /42/);
      await page.fill('.list [type=search]', 'Carrier');
      await eventually(() => name.inputValue(), 'Carrier');
      expect(await lines.innerText()).not.to.contain('42');
      await page.fill('.list [type=search]', first);
      await eventually(() => lines.innerText(), /42/);
    });

    it('opens views and tables without a key read-only, and everything so with --read-only', async () => {
      const page = await kit.newPage();
      const post = async ({ url }, table) =>
        (
          await fetch(`${url}/api/${table}`, {
            method: 'POST',
            headers: { 'content-type': 'application/json' },
            body: '{"fullName":"x"}',
          })
        ).status;
      const [open, closed] = [
        await cli.serve('--db', database.url),
        await cli.serve('--db', database.url, '--read-only'),
      ];
      for (const table of ['audit log', 'customer_names']) {
        await page.goto(`${open.url}/?table=${table}`);
        await eventually(() => page.innerText('.formbinding-message'), '2 records');
        expect([
          await page.locator('form :is(input, textarea)').isEditable(),
          await post(open, table),
        ]).to.deep.equal([false, 405]);
      }
      expect(await post(closed, 'customers')).to.equal(403);
    });
  });
}
