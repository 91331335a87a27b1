import { expect } from 'chai';
import { eventually } from '../support/chromium.js';
import { useApplication } from './app-kit.js';

describe("other people's changes in the database application, in Chromium", function () {
  this.timeout(60_000);
  const app = useApplication();

  it('reach the datasheet and the open record', async () => {
    const page = await app.open('table=orders');
    await app.hasCount('600 records');
    const url = `${app.served.url}/api/orders`;
    const [{ id }] = await (await fetch(`${url}?limit=1`)).json();
    const other = await app.open(`table=orders&record=${id}`);
    const freight = other.locator('form [name=freight]');
    await freight.waitFor();
    const init = { method: 'PATCH', headers: { 'content-type': 'application/json' } };
    const reply = await fetch(`${url}/${id}`, { ...init, body: JSON.stringify({ freight: '987.65' }) });
    expect(reply.status).to.equal(200);
    await eventually(() => freight.inputValue(), '987.65', 15_000);
    await page.getByRole('gridcell', { name: '987.65' }).waitFor();
  });
});
