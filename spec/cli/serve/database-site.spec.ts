import { expect } from 'chai';
import { eventually, expectAccessible, useChromium } from '../../support/chromium.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { createShop, useCli } from '../cli-kit.js';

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
      await page.goto(`${url}/?table=customers&record=1`);
      await page.getByRole('tab', { name: 'Order lines 1' }).click();
      await page.route('**/api/customers/1', (route) => held.then(() => route.continue()), { times: 1 });
      await page.locator('form').getByLabel('Full name').fill('Edited');
      await page.locator('form').getByLabel('Referred by', { exact: true }).selectOption('Carrier');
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
      await page.goto(`${url}/?table=customers&record=1`);
      await page.getByRole('tab', { name: /Order lines/ }).click();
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

    it('keeps a detail that cannot be saved yet, and its master, whatever a search finds', async () => {
      const [{ url }, page] = [await cli.serve('--db', database.url), await kit.newPage()];
      await page.goto(`${url}/?table=customers&record=1`);
      await page.getByRole('tab', { name: /Order lines/ }).click();
      const [lines, name] = [
        page.getByRole('grid', { name: /Order lines/ }),
        page.locator('form').getByLabel('Full name'),
      ];
      await lines.getByText('New record…').click();
      const first = await name.inputValue();
      for (const key of ['ArrowRight', '4', '2', 'Enter']) await page.keyboard.press(key);
      await eventually(() => lines.innerText(), /42/);
      await page.fill('header [type=search]', 'nobody');
      await eventually(() => page.innerText('.list .formbinding-message'), '0 records');
      await page.getByRole('link', { name: 'Audit log' }).click();
      await eventually(() => page.innerText('.record .formbinding-message'), /required/);
      expect([await name.inputValue(), await lines.innerText()]).to.satisfy(
        ([master, rows]) => master === first && rows.includes('42'),
      );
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
        await page.locator('.formbinding-body [role=gridcell]').first().dblclick();
        expect([
          await page.locator('form :is(input, textarea)').isEditable(),
          await post(open, table),
        ]).to.deep.equal([false, 405]);
      }
      expect(await post(closed, 'customers')).to.equal(403);
    });
  });
}
