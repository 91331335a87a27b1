import { expect } from 'chai';
import { eventually } from '../support/chromium.js';
import { useApplication } from './app-kit.js';

describe('editing in the database application, in Chromium', function () {
  this.timeout(40_000);
  const app = useApplication();
  const stored = (table, where, column) => app.served.knex(table).where(where).orderBy(column).pluck(column);

  it('works by keyboard alone, and keeps the datasheet and the form in step', async () => {
    const page = await app.open('table=tags');
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('Control+k', 'c', 'u', 's', 'Enter');
    await app.hasCount('250 records');
    await press('ArrowDown', 'Alt+Enter');
    await app.hasRecord('Birch Hill Gardens');
    await press('Tab');
    await page.keyboard.type('Beech');
    await press('Control+s');
    await app.cell('Beech').waitFor();
    await press('Escape');
    await app.hasRecord(undefined);
    await press('Alt+Enter');
    await app.hasRecord('Beech');
    await app.cell('Beech').click();
    await page.keyboard.type('Box');
    await press('Control+s');
    await app.hasRecord('Box');
    await press('ArrowDown');
    await app.hasRecord('Cedar Hill Florists');
    expect(await stored('customers', { code: 'C1002' }, 'company_name')).to.deep.equal(['Box']);
  });

  it('fits controls to the data, masks passwords, shows pictures and downloads other BLOBs', async () => {
    const page = await app.open('table=Employees&record=1');
    const kinds = ['Title', 'Hired', 'Password hash', 'Notes'].map((label) =>
      app.field(label).evaluate(({ type }) => type),
    );
    expect(await Promise.all(kinds)).to.deep.equal(['text', 'date', 'password', 'textarea']);
    await page.getByRole('img', { name: 'Photo' }).waitFor();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Download (17 bytes)').click(),
    ]);
    expect(download.suggestedFilename()).to.equal('Employees-1-Contract.bin');
    await app.button('Close record').click();
    await app.cell('••••••••').waitFor();
    expect(await page.innerText('body')).not.to.contain('not-a-real');
  });

  it('adds a missing record without losing the edit', async () => {
    const page = await app.open('table=orders&record=10300');
    await app.field('Freight').fill('1.23');
    await app.button('Add Customer code').click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Code', { exact: true }).fill('NEW');
    await dialog.getByLabel('Company name').fill('Yew Court');
    for (const key of ['Escape', 'Enter']) await page.keyboard.press(key);
    await eventually(
      () => app.field('Customer code').evaluate((select) => select.selectedOptions[0]?.text),
      'Yew Court',
    );
    await app.button('Save').last().click();
    await eventually(() => stored('orders', { id: 10300, freight: 1.23 }, 'customer_code'), ['NEW']);
  });

  it('edits a link table with no key from both of its sides', async () => {
    const page = await app.open('table=products&record=1');
    await page.getByRole('checkbox', { name: 'Hardy' }).check();
    await page.getByRole('checkbox', { name: 'Evergreen' }).uncheck();
    await page.getByRole('link', { name: 'Tags', exact: true }).click();
    await eventually(() => stored('products_tags', { product_id: 1 }, 'tag_id'), [3, 6]);
    await app.cell('Hardy').click();
    await page.getByRole('checkbox', { name: 'Alder seeds' }).click();
    await page.keyboard.press('Control+s');
    await eventually(() => stored('products_tags', { product_id: 1 }, 'tag_id'), [6]);
  });

  it('duplicates a record', async () => {
    await app.open('table=products&record=5');
    await app.button('Duplicate').click();
    await app.field('In stock').fill('7');
    await app.button('Save').last().click();
    await app.hasCount('49 records');
    expect([app.query(), await stored('products', { name: 'Fern seeds' }, 'in_stock')]).to.deep.equal([
      '?table=products&record=49',
      [7, 28],
    ]);
    expect(await stored('products_tags', { product_id: 49 }, 'tag_id')).to.have.length(2);
  });

  it('moves the datasheet to a record that a link opens, and to a duplicate, so that Delete row means that one', async () => {
    const page = await app.open('table=orders&record=10600');
    const currentRow = () => page.locator('.list [role=row][aria-current]').innerText();
    await eventually(currentRow, /10600/);
    await app.button('Duplicate').click();
    await app.hasRecord('New: Order');
    await app.button('Save').last().click();
    await eventually(currentRow, /10848/);
    await app.button('Delete row').first().click();
    expect(await page.getByRole('dialog').innerText()).to.contain('Delete Order 10848?');
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
    await app.hasCount('600 records');
  });

  it('says what goes with a delete, or what stands in its way', async () => {
    const page = await app.open('table=Employees&record=2');
    const dialog = page.getByRole('dialog');
    await app.button('Delete').click();
    expect(await dialog.innerText()).to.match(/Björn Åberg \(Employee 2\) cannot be deleted[^]*Orders: 120/);
    await page.goto(`${app.served.url}/?table=orders&record=10248`);
    await app.button('Delete').click();
    expect(await dialog.innerText()).to.match(
      /deleted too:\s+Order lines: 3\s[^]*reference:\s+Order notes: 1/,
    );
    await page.keyboard.press('Enter');
    await app.cell('10249').click();
    await app.cell('10251').click({ modifiers: ['Shift'] });
    await page.keyboard.press('Control+Delete');
    expect(await dialog.innerText()).to.match(/Delete 3 records\?[^]*Order lines: 7/);
    await dialog.getByRole('button', { name: 'Delete' }).click();
    await app.hasCount('597 records');
    await app.cell('10248').click();
    await app.hasRecord('Order 10248');
    await app.button('Delete').click();
    await dialog.getByRole('button', { name: 'Delete' }).click();
    await app.hasCount('596 records');
    await app.hasRecord(undefined);
  });

  it('stays on a record that cannot be saved, also against Back', async () => {
    const page = await app.open('table=tags');
    await page.getByRole('link', { name: 'Products', exact: true }).click();
    await app.cell('Elm seeds').click();
    await app.field('In stock').fill('many');
    await page.goBack();
    await eventually(() => page.innerText('.status'), /whole number|a number/);
    await eventually(() => app.query(), '?table=products&record=4');
    expect(await app.field('In stock').inputValue()).to.equal('many');
  });
});
