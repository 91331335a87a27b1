import { expect } from 'chai';
import { eventually, expectAccessible } from '../support/chromium.js';
import { useApplication } from './app-kit.js';

describe('finding things in the database application, in Chromium', function () {
  this.timeout(40_000);
  const app = useApplication();

  it('opens a table with its texts, count and totals in six requests, and searches the list of tables', async () => {
    const page = await app.open('table=orders');
    await app.hasCount('600 records');
    await app.cell('Ann Lee (5)').waitFor();
    const [{ total }] = await app.served.knex('orders').sum({ total: 'freight' });
    await eventually(
      () => page.innerText('.formbinding-totals'),
      RegExp(`Sum 6,?${total.toFixed(2).slice(1)}`),
    );
    expect(app.requests).to.have.length.at.most(6);
    expect(await page.locator('nav h2').allInnerTexts()).to.deep.equal(['Tables', 'Views']);
    await page.keyboard.press('Control+k');
    await page.keyboard.type('order li');
    expect(await page.locator('nav').getByRole('link').allInnerTexts()).to.deep.equal(['Order lines']);
    await page.keyboard.press('Enter');
    await app.hasCount('1,500 records');
  });

  it('keeps the table, search, filter, order and record in the URL, and goes Back through them', async () => {
    const page = await app.open('table=orders');
    await page.locator('header').getByRole('searchbox').pressSequentially('1025');
    await page.getByLabel('Filter: Taken by').fill('marchand');
    await page.getByRole('columnheader', { name: 'Customer' }).click();
    await app.cell('10250').click();
    await app.hasRecord('Order 10250');
    const whole = '?table=orders&search=1025&filter.takenBy=marchand&sort=customerCode&record=10250';
    expect(app.query()).to.equal(whole);
    await page.getByRole('link', { name: 'Open Taken by' }).click();
    await app.hasRecord('Chloé Marchand');
    await page.goBack();
    await app.hasRecord('Order 10250');
    await page.reload();
    await app.hasRecord('Order 10250');
    expect([app.query(), await page.getByLabel('Filter: Taken by').inputValue()]).to.deep.equal([
      whole,
      'marchand',
    ]);
    await page.goBack();
    await app.hasRecord(undefined);
    for (let step = 0; step < 3; step++) await page.goBack();
    await app.hasCount('600 records');
    expect(app.query()).to.equal('?table=orders');
  });

  it('shows the first record that is found, and none when nothing is', async () => {
    const page = await app.open('table=Employees&record=1');
    await app.hasRecord('Ann Lee');
    await page.locator('header').getByRole('searchbox').fill('rao');
    await app.hasRecord('Dev Rao');
    await page.locator('header').getByRole('searchbox').fill('not-a-real-hash');
    await app.hasRecord(undefined);
  });

  it('lets a person choose what names a record', async () => {
    const page = await app.open('table=customers');
    await app.button('Names').click();
    await page.getByRole('checkbox', { name: 'City' }).check();
    await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
    await eventually(() => page.evaluate(() => localStorage.length), 1);
    await fetch(`${app.served.url}/_formbinding/text?table=customers`, { method: 'POST', body: '[]' });
    // The server has forgotten, as after a restart.
    await page.goto(`${app.served.url}/?table=orders`);
    await app.cell('Alder Hill Nursery Bath').waitFor();
  });

  it('says why a view or a record cannot be opened', async () => {
    const page = await app.open('table=old_suppliers');
    await eventually(
      () => page.getByRole('alert').innerText(),
      /Old suppliers cannot be opened: no such table.*suppliers/,
    );
    await page.goto(`${app.served.url}/?table=orders&record=1`);
    await eventually(() => page.getByRole('alert').innerText(), 'There is no such record.');
  });

  it('prints every row that passes the filter, and a record with its details', async () => {
    const page = await app.open('table=orders&filter.status=open&record=10248');
    await page.evaluate(() => void (window.print = () => {}));
    const printed = async (button, selector) => {
      await app.button(button).click();
      await page.locator('.printed').waitFor({ state: 'attached' });
      await page.emulateMedia({ media: 'print' });
      const seen = [await page.locator(selector).count(), await page.locator('button:visible').count()];
      const text = await page.innerText('body');
      await page.emulateMedia({ media: 'screen' });
      return { seen, text };
    };
    const list = await printed('Print list', '.printed tbody tr');
    expect(list.seen).to.deep.equal([200, 0]);
    expect(list.text).to.contain('10845').and.contain('Ann Lee (5)').and.contain('Sum');
    const record = await printed('Print', '.printed tbody tr');
    expect(record.seen).to.deep.equal([4, 0]);
    expect(record.text).to.contain('Alder seeds').and.contain('Leave it by the side gate.');
  });

  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 390],
  ]) {
    it(`gives axe-core nothing to find, and does not overflow, in ${colorScheme} at ${width} pixels`, async () => {
      const page = await app.open('table=Employees', { colorScheme, viewport: { width, height: 800 } });
      await app.hasCount('6 records');
      await expectAccessible(page);
      await page.locator('.formbinding-body .formbinding-gutter').first().click();
      await page.getByRole('tab', { name: 'Orders (taken by) 120' }).click();
      await page.getByRole('gridcell', { name: '10248' }).waitFor();
      await expectAccessible(page);
      expect(await page.evaluate(() => document.body.scrollWidth)).to.equal(width);
    });
  }
});
