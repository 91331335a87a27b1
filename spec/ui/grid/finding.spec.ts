import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { createHandler, ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { eventually, expectAccessible, useChromium } from '../../support/chromium.js';
import { useDatabase } from '../../support/databases.js';

const Client = defineModel('Client', { id: { key: true }, name: { default: '' } }, { table: 'clients' });
const Bill = defineModel(
  'Bill',
  {
    id: { key: true },
    clientId: { references: () => Client },
    amount: { type: 'decimal', scale: 2 },
    sent: { type: 'localdatetime' },
    password: { type: 'string' },
  },
  { table: 'bills' },
);
const HOST = '<main><h1>Bills</h1><div id="host" style="height:400px;width:900px"></div></main>';

async function setUp({ isList, ...options }) {
  const store = new HttpStore(await loadModel('/api/bills'), '/api/bills');
  const data = isList ? await store.find() : store;
  const lookup = isList ? store.lookup.bind(store) : undefined;
  window.start = () => {
    window.grid?.dispose();
    window.grid = new Grid($('#host'), data, {
      filters: true,
      totals: { amount: 'sum' },
      lookup,
      ...options,
    });
  };
  start();
}

describe('finding records in a grid, in Chromium', () => {
  const kit = useChromium();
  const database = useDatabase('SQLite');
  let page;
  const open = async (argument = {}) => {
    page = await kit.open(HOST, setUp, { argument });
    await eventually(footer, /Sum \d/);
  };
  const column = (at) => page.locator(`.formbinding-body [aria-colindex="${at}"]`).allInnerTexts();
  const firstOf = async (at, count = 2) => (await column(at)).slice(0, count);
  const footer = () => page.innerText('.formbinding-totals');
  const headers = () => page.getByRole('columnheader').allInnerTexts();

  before(async () => {
    const { knex } = database;
    await ensureSchema(knex, [Client, Bill]);
    const make = (Model, values) =>
      new Repository(knex, Model).saveAll(
        Array.from({ length: 300 }, (_, at) => Object.assign(new Model(), values(at))),
      );
    // The clients' names sort the other way from their keys, and are too many for one lookup.
    await make(Client, (at) => ({ name: `Firm ${999 - at}` }));
    await make(Bill, (at) => ({
      clientId: at + 1,
      amount: at === 7 ? '4321.10' : '0.10',
      sent: at < 2 ? '2024-02-29T09:30' : null,
      password: 'hush',
    }));
    kit.api = toNodeListener(createHandler({ knex, models: [Client, Bill], authorize: () => true }));
  });

  for (const isList of [false, true]) {
    it(`goes by a reference's text, finds numbers and totals what is found, in a ${isList ? 'list' : 'store'}`, async () => {
      await open({ isList });
      expect(await footer()).to.contain('4,351.00');
      await page.getByRole('columnheader', { name: 'Client' }).click();
      await eventually(() => firstOf(2), ['Firm 700', 'Firm 701']);
      await page.getByLabel('Filter: Client').fill('firm 99');
      await eventually(footer, /Sum 4,322\.20/);
      await page.getByLabel('Filter: Client').fill('');
      for (const [search, ids] of Object.entries({
        '4321': ['8'],
        'firm 850': ['150'],
        '2/29/2024': ['2', '1'],
        hush: [],
      })) {
        await page.getByLabel('Search', { exact: true }).fill(search);
        await eventually(async () => (await column(1)).filter(Boolean), ids);
      }
    });
  }

  it('asks once for the texts of the rows in view, and does not wait for the count', async () => {
    page = await kit.open(HOST);
    const lookups = [];
    page.on('request', (request) => request.url().includes('$lookup') && lookups.push(request));
    await page.route(/\$count/, () => {});
    await page.evaluate(setUp, {});
    await eventually(() => firstOf(2), ['Firm 999', 'Firm 998']);
    expect([lookups.length, await page.innerText('.formbinding-message')]).to.deep.equal([1, 'Counting…']);
  });

  it('starts from a view, takes a day for all of it, and finds blanks', async () => {
    const view = { search: '', filters: { sent: '2/29/2024' }, sort: { path: 'clientId', direction: 'asc' } };
    await open({ view });
    expect([await firstOf(1), await page.evaluate(() => grid.view)]).to.deep.equal([['2', '1'], view]);
    await page.getByLabel('Filter: Sent').fill('=');
    await eventually(() => page.innerText('.formbinding-message'), '298 records');
  });

  it('masks a password, also on the clipboard', async () => {
    await open();
    await page.getByRole('gridcell', { name: '••••••••' }).first().click();
    await page.keyboard.press('Control+c');
    expect(await page.evaluate(() => navigator.clipboard.readText())).to.not.contain('hush');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Control+v');
    expect(await page.evaluate(() => grid.source.isDirty)).to.equal(false);
  });

  it('remembers hidden, moved and frozen columns, and keeps the frozen in view', async () => {
    await open({
      remember: 'bills',
      columns: ['id', 'clientId', 'amount', 'sent', { path: 'password', width: 2000 }],
    });
    await page.getByRole('button', { name: 'Columns' }).click();
    await page.getByRole('checkbox', { name: 'Sent', exact: true }).uncheck();
    await page.getByLabel('Freeze Amount').check();
    await page.getByLabel('Total of Amount').selectOption('Max');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Done' }).click();
    await page
      .getByRole('columnheader', { name: 'Client' })
      .dragTo(page.getByRole('columnheader', { name: 'Id' }));
    await page.evaluate(() => start());
    expect(await headers()).to.deep.equal(['Amount', 'Client', 'Id', 'Password']);
    await eventually(footer, /Max 4,321\.10/);
    await page.evaluate(() => $('[role=grid]').scrollTo(1200, 0));
    await eventually(headers, ['Amount', 'Password']);
    expect((await page.getByRole('columnheader', { name: 'Amount' }).boundingBox()).x).to.be.within(0, 20);
    await expectAccessible(page);
  });

  it('changes several rows that are not neighbours at once', async () => {
    await open({ save: 'row' });
    const amounts = page.locator('.formbinding-body [aria-colindex="3"]');
    await amounts.nth(0).click();
    await amounts.nth(2).click({ modifiers: ['Control'] });
    await page.getByRole('button', { name: 'Change 2 rows…' }).click();
    await page.getByLabel('New value').fill('5');
    await page.getByRole('button', { name: 'Change', exact: true }).click();
    await eventually(footer, /4,360\.80/);
    expect(await firstOf(3, 3)).to.deep.equal(['5.00', '0.10', '5.00']);
  });
});
