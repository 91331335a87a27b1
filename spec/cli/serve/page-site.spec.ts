import { readFileSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect } from 'chai';
import { connect } from 'formbinding/server';
import { eventually, useChromium } from '../../support/chromium.js';
import { useCli } from '../cli-kit.js';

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
      await eventually(() => page.innerText('.formbinding-forecast'), '0 new, 0 changed, 2 the same');
      await page.getByLabel('Match stored').selectOption('Nothing (add all rows)');
      await page.getByRole('button', { name: 'Import', exact: true }).click();
      await eventually(() => page.innerText('.list .formbinding-message'), '3 records');
    });
  });
});
