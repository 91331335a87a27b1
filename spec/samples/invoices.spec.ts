import { expect } from 'chai';
import { eventually, expectAccessible, messageAt, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { LOADER, startServer } from '../support/processes.js';

const PDF = Buffer.from('%PDF-1.4\n%%EOF\n');

for (const kind of ['SQLite', 'MariaDB']) {
  describe(`the invoicing sample on ${kind}`, () => {
    const [kit, database] = [useChromium(), useDatabase(kind)];
    let server;
    after(() => server?.stop());

    it('takes an invoice from a clerk’s draft to paper, and back from being deleted', async function () {
      this.timeout(120_000);
      server = await startServer([...LOADER, 'samples/server.ts'], { env: { DATABASE_URL: database.url } });
      const page = await kit.newPage({ viewport: { width: 1280, height: 1000 } });
      page.on('dialog', (dialog) => dialog.accept());
      const button = (name) => page.getByRole('button', { name, exact: true });
      const text = (selector) => async () => (await page.innerText(selector)).replace(/\s+/g, ' ').trim();
      const signIn = async (role) => {
        await button(`Sign in as a ${role}`).click();
        await page.locator('#lineGrid [aria-rowindex="2"]').waitFor({ timeout: 20_000 });
      };
      const save = async () => {
        await button('Save').click();
        await eventually(text('#state'), 'Saved');
      };
      const type = async (...cells) => {
        for (const cell of cells) await page.keyboard.type(cell).then(() => page.keyboard.press('Tab'));
      };

      // A clerk finds a paid invoice by its client's name, and can only read it.
      expect((await fetch(`${server.url}/invoices/api/invoices`)).status).to.equal(401);
      await page.goto(`${server.url}/invoices/`);
      await signIn('clerk');
      await page.getByRole('searchbox').fill('bakery');
      await eventually(text('#list'), /Example Bakery paid 112\.00 Sum 112\.00 1 record$/);
      await eventually(text('#amountDue'), '112.00');
      const locked = [
        '#clientId',
        '#scan',
        '#tags input',
        '#tools .formbinding-save',
        '#tools .formbinding-delete',
      ];
      for (const selector of locked)
        expect(await page.locator(selector).first().isDisabled()).to.equal(true, selector);
      expect(await page.isEditable('#issued')).to.equal(false);
      expect(await page.locator('#lineGrid [role=gridcell]:not([aria-readonly])').count()).to.equal(0);
      await expectAccessible(page);
      await page.getByRole('searchbox').fill('');
      await eventually(text('#list'), /3 records$/);

      // They write a draft, with lines, a tag and a PDF.
      await button('New').click();
      await page.selectOption('#clientId', 'Example Freight');
      expect(await page.isDisabled('#status')).to.equal(true);
      await page.locator('#lineGrid').getByText('New record…').click();
      await type('Binder', '3', '2.5');
      await page.locator('#lineGrid').getByText('New record…').click();
      await type('Stapler', '1', '1200');
      await page.getByLabel('Export').check();
      await page.setInputFiles('#scan', { name: 'order.pdf', mimeType: 'application/pdf', buffer: PDF });
      await eventually(text('#amountDue'), '1,207.50');
      await save();
      await eventually(text('.stamps'), /^Created by clerk\. Last changed by clerk, \d/);
      await eventually(text('#list'), /Sum 1,427\.50 4 records$/);
      expect(await database.knex('invoice_tags')).to.have.length(3);

      // A manager changes it and sends it. The hook refuses one with no lines.
      await button('Sign out').click();
      await signIn('manager');
      const download = page.waitForEvent('download');
      await page.getByRole('link', { name: 'order.pdf' }).click();
      expect(Buffer.concat(await (await (await download).createReadStream()).toArray())).to.deep.equal(PDF);
      await page.locator('#lineGrid').getByText('Stapler').click();
      await button('Delete row').click();
      await page.selectOption('#status', 'sent');
      await page.getByLabel('Urgent').check();
      await save();
      await eventually(text('.stamps'), /^Created by clerk\. Last changed by manager/);
      await eventually(
        text('#history li'),
        /^Changed · manager .* Status draft sent Lines 2 Stapler, 1, 1200\.00 — Tags Export Urgent, Export Total 1207\.50 7\.50$/,
      );
      await page.locator('#lineGrid').getByText('Binder').click();
      await button('Delete row').click();
      await button('Save').click();
      await eventually(() => messageAt(page, '#status'), 'Add a line before sending it.');

      // They go back to the clerk's version, which is unsaved until they save it.
      await button('Use this version').click();
      await button('Discard').click();
      await eventually(text('#amountDue'), '1,207.50');
      expect([await page.inputValue('#status'), await page.isChecked('text=Urgent')]).to.deep.equal([
        'draft',
        false,
      ]);
      expect(await database.knex('invoice_lines').where({ invoiceId: 4 })).to.have.length(1);
      await save();
      expect(await database.knex('invoice_lines').where({ invoiceId: 4 })).to.have.length(2);
      await eventually(() => page.locator('#history li').count(), 3);
      await expectAccessible(page);

      // It is deleted and brought back, whole.
      await button('Delete').click();
      await eventually(text('#list'), /3 records$/);
      await page.getByText('Deleted records').click();
      await button('Bring back').click();
      await page.getByRole('link', { name: 'order.pdf' }).waitFor();
      await eventually(text('#list'), /Sum 1,427\.50 4 records$/);
      expect(await page.isChecked('text=Export')).to.equal(true);

      await page.emulateMedia({ media: 'print' });
      await eventually(
        text('body'),
        /^Invoice 4 Example Stationers .* Bill to Example Freight 2 Harbor Road .* Binder 3 2\.50 7\.50 Stapler 1 1,200\.00 1,200\.00 Amount due 1,207\.50$/,
      );
    });
  });
}
