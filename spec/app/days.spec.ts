import { expect } from 'chai';
import { eventually, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { startServer } from '../support/processes.js';

describe('a DATETIME column that is used for days, in the database application', function () {
  this.timeout(40_000);
  let server;
  after(() => server?.stop());
  const database = useDatabase('SQLite');
  const kit = useChromium();
  const stored = (...ids) => database.knex('parcels').whereIn('id', ids).orderBy('id').pluck('sent');
  const sent = () => kit.page.locator('.record').getByLabel('Sent', { exact: true });
  const open = async (query) => {
    const page = await kit.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(`${server.url}/?table=parcels&${query}`);
    return page;
  };

  before(async () => {
    const { knex } = database;
    await knex.raw('create table parcels (id integer primary key, sent datetime)');
    await knex('parcels').insert(Array.from({ length: 201 }, () => ({ sent: '2024-03-01 00:00:00' })));
    await knex('parcels').where({ id: 1 }).update({ sent: null });
    await knex('parcels').where({ id: 201 }).update({ sent: '2024-03-01 14:30:00' });
    server = await startServer(['dist/cli/main.js', 'serve', '--db', database.url]);
  });

  it('takes and prints a day with no time', async () => {
    const page = await open('record=1');
    await sent().fill('2024-05-07');
    await page.keyboard.press('Control+s');
    await eventually(() => stored(1), ['2024-05-07 00:00:00']);
    await page.evaluate(() => (window.print = () => {}));
    await page.getByRole('button', { name: 'Print', exact: true }).click();
    expect(await page.locator('.printed dd').last().textContent()).to.equal('05/07/2024');
  });

  it('shows the time of a later row that has one', async () => {
    const page = await open('record=201');
    await eventually(() => sent().inputValue(), '2024-03-01T14:30');
    await page.getByRole('gridcell', { name: '03/01/2024 14:30' }).waitFor();
  });

  it('changes several rows on Enter, and takes a time that is typed in the datasheet', async () => {
    const page = await open('');
    const cell = (name) => page.getByRole('gridcell', { name, exact: true });
    await cell('3').click();
    await cell('4').click({ modifiers: ['Shift'] });
    await page.getByRole('button', { name: 'Change 2 rows' }).click();
    await page.getByLabel('New value').fill('2024-06-01');
    await page.keyboard.press('Enter');
    await eventually(() => stored(3, 4), ['2024-06-01 00:00:00', '2024-06-01 00:00:00']);
    await cell('06/01/2024').first().click();
    await page.keyboard.type('06/02/2024 09:15\n');
    await eventually(() => stored(3), ['2024-06-02 09:15:00']);
  });
});
