import { expect } from 'chai';
import puppeteer from 'puppeteer-core';
import { eventually, messageAt } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { findProgram, missing } from '../support/needs.js';
import { LOADER, startServer } from '../support/processes.js';

describe("the samples' main journeys, in Firefox", function () {
  this.timeout(90_000);
  const database = useDatabase('SQLite');
  const errors = [];
  let browser, server, page;
  const get = async (path) => (await fetch(`${server.url}/api/${path}`)).json();
  const textOf = (selector) => page.$eval(selector, (element) => element.innerText);
  const visit = async (path, ready) => {
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(server.url + path);
    await page.waitForSelector(ready, { timeout: 15_000 });
  };
  const chord = async (modifier, key) => {
    await page.keyboard.down(modifier);
    await page.keyboard.press(key);
    await page.keyboard.up(modifier);
  };

  before(async function () {
    const executablePath = findProgram('FIREFOX_PATH', ['firefox-esr', 'firefox']);
    if (!executablePath) return missing(this, 'Firefox', 'Put it on PATH, or set FIREFOX_PATH.');
    server = await startServer([...LOADER, 'samples/server.ts'], { env: { DATABASE_URL: database.url } });
    browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath,
      defaultViewport: { width: 1200, height: 900 },
    });
  });
  after(async () => {
    await browser?.close();
    await server?.stop();
    expect(errors).to.deep.equal([]);
  });

  it('mends, saves and finds a customer', async () => {
    await visit('/', '#cbState [value=OR]');
    for (const [id, text] of Object.entries({ tbFirstName: 'Test', tbEmail: 'fox@', tbLastName: 'Fox' }))
      await page.type(`#${id}`, text);
    await eventually(() => messageAt(page, '#tbEmail'), /valid e-mail/);
    await page.type('#tbEmail', 'example.com');
    await page.select('#cbState', 'OR');
    await chord('Control', 's');
    await eventually(() => textOf('#status'), 'Saved');
    await visit('/', '#cbState [value=OR]');
    await page.type('#tbFind', 'fox\n');
    await eventually(() => page.evaluate(() => [tbEmail.value, cbState.value]), ['fox@example.com', 'OR']);
  });

  it('edits a line of an invoice in the grid', async () => {
    await visit('/invoices/', '[value=clerk]');
    await page.click('[value=clerk]');
    await page.waitForSelector('#lineGrid [aria-rowindex="3"]');
    await page.click('#lineGrid [aria-rowindex="2"] [aria-colindex="2"]');
    await page.keyboard.type('20\n');
    await eventually(() => textOf('#amountDue'), '960.00');
    await page.click('#tools .formbinding-save');
    await eventually(() => textOf('#updatedBy'), 'clerk');
  });

  it('stores a letter', async () => {
    await visit('/letter/', '#customerList [value="2"]');
    await page.select('#customerList', '2');
    await page.type('#txtBody', 'Text');
    await page.type('#txtSubject', 'Hello\n');
    await eventually(() => textOf('#outcome'), 'Order 1 is stored.');
  });

  it('imports a file', async () => {
    await visit('/import/', '[type=file]');
    await (await page.$('[type=file]')).uploadFile('samples/import/customers.csv');
    await page.waitForSelector('.formbinding-import .formbinding-save[aria-disabled=false]');
    await page.click('.formbinding-import .formbinding-save');
    await eventually(() => textOf('.formbinding-import p[role=status]'), /^Stored: 2 \(rows 4, 6\)/);
  });

  it('edits through the drop-in script', async () => {
    await visit('/drop-in/?id=3', '#ctl00_Main_ddlState [value=TX]');
    await page.click('#ctl00_Main_chkNewsletter');
    await page.click('[value=Save]');
    await eventually(async () => (await get('customers/3')).sendNewsletter, false);
  });
});
