import { expect } from 'chai';
import { createHandler, ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { eventually, expectAccessible, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { Bill, change, Client, empty, Item, make, models, pause, Tag } from './live-kit.js';

const FIELDS = `<label>Title <input id="title"></label> <label>City <input id="city"></label>
  <label>Owner <input id="owner"></label> <label>Notes <textarea id="notes" rows="2"></textarea></label>
  <label>Client <select id="clientId"><option></option></select></label>
  <label>Tags <select id="tags" multiple></select></label>
  <template id="items"><p><input name="article" aria-label="Article"><input name="quantity" aria-label="Quantity"></p></template>
  <button id="btnSave">Save</button>`;
const FORM = `<main><h1>Bill</h1><form>${FIELDS}</form></main>`;
const GRID = '<div id="grid" style="height:300px"></div>';
const SLOW = 10_000;

describe('live pages', () => {
  const [kit, database] = [useChromium(), useDatabase('SQLite')];
  let bills, clients, requests, streams, client;
  before(async () => {
    await ensureSchema(database.knex, models);
    [bills, clients] = [Bill, Client].map((Model) => new Repository(database.knex, Model, { live: true }));
    const listener = toNodeListener(
      createHandler({ knex: database.knex, models, authorize: () => true, live: true }),
    );
    kit.api = (request, response) => {
      requests.push(request.url);
      const own = streams;
      if (request.url.endsWith('$live')) own.add(response.on('close', () => own.delete(response)));
      return listener(request, response);
    };
  });
  beforeEach(async () => {
    [requests, streams] = [[], new Set()];
    await empty(database.knex);
    client = await clients.save(make(Client, { name: 'Acme' }));
    const items = ['Bolt', 'Nut'].map((article) => make(Item, { article }));
    await bills.saveAll([make(Bill, { id: 1, title: 'May', city: 'Oslo', clientId: client.id, items })]);
  });

  const listening = () => eventually(() => streams.size, 1, SLOW);
  const openEditor = async (options = {}) => {
    const setup = async (more) => {
      const Bill = await loadModel('/api/bills');
      window.binder = new FormBinder($('form'), Bill, new HttpStore(Bill, '/api/bills', more), {
        live: true,
      });
      await binder.load(1);
    };
    const page = await kit.open(FORM, setup, { argument: options });
    await eventually(() => streams.size > 0, true, SLOW);
    return page;
  };
  const openGrid = async (markup = '') => {
    const page = await kit.open(GRID + markup, async () => {
      const Bill = await loadModel('/api/bills');
      const store = new HttpStore(Bill, '/api/bills');
      window.source = new BindingSource(store, { live: true });
      window.grid = new Grid($('#grid'), source, { columns: ['title', 'city', 'clientId'] });
      if ($('form')) source.bind((window.binder = new FormBinder($('form'), Bill, store)));
      await source.ready;
    });
    await listening();
    return page;
  };
  const shows = (page, selector, value) => eventually(() => page.inputValue(selector), value, SLOW);
  const notesOf = (page) => page.locator('.formbinding-live-note').allInnerTexts();
  const cell = (page, name) => page.getByRole('gridcell', { name, exact: true });
  const caretOf = (page) =>
    page.evaluate(() => {
      const { id, name, value, selectionStart, selectionEnd } = document.activeElement;
      return [id || name, value, selectionStart, selectionEnd];
    });
  const addBills = (count, prefix) =>
    bills.saveAll(Array.from({ length: count }, (_, at) => make(Bill, { title: `${prefix} ${at}` })));

  it('update and briefly mark what is untouched, and leave typing and caret alone', async () => {
    const page = await openEditor();
    await page.click('#title');
    await page.keyboard.type(' bill');
    await page.evaluate(() => $('#title').setSelectionRange(1, 3));
    await change(bills, 1, { city: 'Bergen' });
    await shows(page, '#city', 'Bergen');
    expect(await page.getAttribute('#city', 'data-formbinding-live')).to.equal('changed');
    expect(await caretOf(page)).to.deep.equal(['title', 'May bill', 1, 3]);
    expect(
      await page.evaluate(() => ['title', 'city'].map((path) => binder.isFieldDirty(path))),
    ).to.deep.equal([true, false]);
    await eventually(() => page.getAttribute('#city', 'data-formbinding-live'), null, SLOW);

    // Once it is saved, the field that still has the focus is like any other.
    await page.keyboard.press('Control+s');
    await eventually(() => page.evaluate(() => binder.status), 'saved');
    await change(bills, 1, { title: 'June bill' });
    await eventually(() => caretOf(page), ['title', 'June bill', 1, 3], SLOW);
    expect([await notesOf(page), await page.evaluate(() => binder.isDirty)]).to.deep.equal([[], false]);
  });

  it('keep the scrolling of a text that changes', async () => {
    await change(bills, 1, { notes: 'line\n'.repeat(50) });
    const page = await openEditor();
    await page.evaluate(() => ($('#notes').focus(), ($('#notes').scrollTop = 200)));
    await change(bills, 1, { notes: 'other\n'.repeat(50) });
    await shows(page, '#notes', 'other\n'.repeat(50));
    expect(await page.evaluate(() => $('#notes').scrollTop)).to.equal(200);
  });

  it('mark a clash at once, and settle it in the dialog', async () => {
    const page = await openEditor();
    await page.fill('#title', 'Mine');
    await change(bills, 1, { title: '<b>Theirs</b>' });
    await eventually(() => notesOf(page), ['Someone else has changed this to “<b>Theirs</b>”.'], SLOW);
    await expectAccessible(page);
    await page.click('#btnSave');
    await page.click('dialog >> text=Save');
    await eventually(async () => [(await bills.get(1)).title, await notesOf(page)], ['Mine', []]);
  });

  it('keep text that does not convert, and take the stored value when an edit is undone', async () => {
    const page = await openEditor();
    await page.fill('#owner', '1x');
    await page.fill('#title', 'Mine');
    await change(bills, 1, { owner: 2, title: 'Theirs' });
    await eventually(async () => (await notesOf(page)).length, 2, SLOW);
    expect(await page.inputValue('#owner')).to.equal('1x');
    await page.evaluate(() => binder.undo());
    await shows(page, '#owner', '2');
    await shows(page, '#title', 'Theirs');
    expect([await notesOf(page), await page.evaluate(() => binder.isDirty)]).to.deep.equal([[], false]);
  });

  it('become clean when both have made the same change', async () => {
    const page = await openEditor();
    await page.fill('#title', 'Same');
    await change(bills, 1, { title: 'Same' });
    await eventually(() => page.evaluate(() => binder.isDirty), false, SLOW);
    expect(await notesOf(page)).to.deep.equal([]);
  });

  it('say that a record was deleted, and can still save it as new', async () => {
    const page = await openEditor();
    await page.fill('#city', 'Mine');
    await bills.delete(await bills.get(1));
    await eventually(() => notesOf(page), ['Someone else has deleted this record.'], SLOW);
    await page.click('#btnSave');
    await page.click('text=Save as new');
    await eventually(
      async () => [await bills.count({ where: { city: 'Mine' } }), await notesOf(page)],
      [1, []],
    );
  });

  it('add and remove detail rows around the one that is being typed in', async () => {
    const page = await openEditor();
    const articles = () => page.$$eval('[aria-label=Article]', (all) => all.map(({ value }) => value));
    await page.getByLabel('Article').nth(1).click();
    await page.keyboard.type('s');
    await change(
      bills,
      1,
      (bill) => bill.items.splice(0, 1) && bill.items.push(make(Item, { article: 'Pin' })),
    );
    await eventually(articles, ['Nuts', 'Pin'], SLOW);
    expect((await caretOf(page)).slice(1)).to.deep.equal(['Nuts', 4, 4]);
    await change(bills, 1, (bill) => bill.items.shift());
    await eventually(() => notesOf(page), ['Someone else has removed this row.'], SLOW);
    await page.evaluate(() => binder.undo());
    await eventually(articles, ['Pin']);
  });

  it("follow lookups, and merge other people's links with one's own", async () => {
    const tags = await new Repository(database.knex, Tag).saveAll(
      ['a', 'b'].map((name) => make(Tag, { name })),
    );
    const page = await openEditor();
    const chosen = (id) =>
      page.$eval(id, ({ selectedOptions }) => [...selectedOptions].map(({ text }) => text));
    await page.selectOption('#tags', 'a');
    await change(clients, client.id, { name: 'Acme Ltd' });
    await eventually(() => chosen('#clientId'), ['Acme Ltd'], SLOW);
    const other = await clients.save(make(Client, { name: 'Zenith' }));
    await change(bills, 1, { clientId: other.id, tags: [tags[1].id] });
    await eventually(
      async () => [await chosen('#clientId'), await chosen('#tags')],
      [['Zenith'], ['a', 'b']],
      SLOW,
    );
    expect(await notesOf(page)).to.deep.equal([]);
  });

  it('read again after a lost connection, and on being shown', async () => {
    const page = await openEditor();
    await pause(300);
    await database.knex('bills').update({ city: 'Unannounced' });
    for (const stream of streams) stream.destroy();
    await shows(page, '#city', 'Unannounced');
    await page.evaluate(() => document.dispatchEvent(new Event('freeze')));
    await eventually(() => streams.size, 0);
    await change(bills, 1, { city: 'While asleep' });
    await page.evaluate(() => document.dispatchEvent(new Event('resume')));
    await shows(page, '#city', 'While asleep');
  });

  it('share one connection among ten tabs, pass it on, and let go of it', async () => {
    const pages = [];
    for (let count = 0; count < 10; count++) pages.push(await openEditor());
    await listening();
    await change(bills, 1, { city: 'Bergen' });
    for (const page of pages) await shows(page, '#city', 'Bergen');
    for (const page of pages.splice(1)) await page.close();
    await change(bills, 1, { city: 'Bodø' });
    await shows(pages[0], '#city', 'Bodø');
    await pages[0].evaluate(() => binder.dispose());
    await eventually(() => streams.size, 0);
  });

  it('hold at most three connections for tabs that each have their own token', async () => {
    const pages = [];
    for (let count = 0; count < 5; count++) pages.push(await openEditor({ headers: { token: `${count}` } }));
    await eventually(() => streams.size, 3, SLOW);
    await change(bills, 1, { city: 'Bergen' });
    for (const page of pages) await shows(page, '#city', 'Bergen');
  });

  it('work from the one script tag under a strict policy, which fetches the code only for data-live', async () => {
    const policy = { 'content-security-policy': "default-src 'self'; require-trusted-types-for 'script'" };
    const page = await kit.newPage();
    const fetched = [];
    page.on('request', (request) => fetched.push(request.url()));
    const visit = async (attribute) => {
      const html = `<script src="/formbinding.min.js" ${attribute}></script><form data-formbinding="/api/bills">${FIELDS}</form>`;
      await page.goto(`${kit.serve(`<!doctype html><meta charset="utf-8">${html}`, policy)}?id=1`);
      await shows(page, '#city', 'Oslo');
    };
    await visit('');
    expect(fetched.join()).not.to.include('live');
    await visit('data-live');
    await page.fill('#title', 'Mine');
    await change(bills, 1, { city: 'Bergen', title: 'Theirs' });
    await shows(page, '#city', 'Bergen');
    expect(await notesOf(page)).to.deep.equal(['Someone else has changed this to “Theirs”.']);
  });

  it("update a grid's cells, rows and lookups around an open cell", async () => {
    const page = await openGrid();
    await cell(page, 'May').dblclick();
    await page.keyboard.type(' bill');
    await change(bills, 1, { title: 'Theirs', city: 'Bergen' });
    await cell(page, 'Bergen').waitFor();
    expect(await cell(page, 'Bergen').getAttribute('data-formbinding-live')).to.equal('changed');
    await change(clients, client.id, { name: 'Acme Ltd' });
    await addBills(1, 'New');
    await cell(page, 'Acme Ltd').waitFor();
    await cell(page, 'New 0').waitFor();
    expect((await caretOf(page)).slice(1)).to.deep.equal(['May bill', 8, 8]);
    expect(await page.getAttribute('[data-formbinding-live=clash]', 'title')).to.include('“Theirs”');
    await page.keyboard.press('Escape');
    await cell(page, 'Theirs').waitFor();
    expect(await page.evaluate(() => source.isDirty)).to.equal(false);
  });

  it('do not scroll a grid, even when its current record goes', async () => {
    await addBills(500, 'Bill');
    const page = await openGrid();
    await page.evaluate(() => void ($('[role=grid]').scrollTop = 32 * 350));
    await cell(page, 'Bill 352').waitFor();
    const [record] = await bills.find({ where: { title: 'Bill 352' } });
    await change(bills, record.id, { title: 'Renamed' });
    await cell(page, 'Renamed').waitFor();
    await bills.delete(await bills.get(1));
    await eventually(() => page.evaluate(() => source.count), 500, SLOW);
    expect(await page.evaluate(() => $('[role=grid]').scrollTop)).to.equal(32 * 350);
  });

  it("keep a source's form on its record when that moves far away or is deleted", async () => {
    const page = await openGrid(FORM);
    await page.evaluate(() => source.sortBy('title'));
    await page.fill('#city', 'Typed');
    await addBills(300, 'Earlier');
    await eventually(() => page.evaluate(() => source.count > 300), true, SLOW);
    await bills.delete(await bills.get(1));
    await eventually(() => notesOf(page), ['Someone else has deleted this record.'], SLOW);
    expect(await caretOf(page)).to.deep.equal(['city', 'Typed', 5, 5]);
    expect(await bills.count({ where: { city: 'Typed' } })).to.equal(0);
    await page.evaluate(async () => (await binder.undo(), source.moveTo(1)));
    await eventually(
      () => page.evaluate(() => [source.count, source.current.title]),
      [300, 'Earlier 0'],
      SLOW,
    );
  });

  it('read a handful of times for an import of 10,000 rows', async () => {
    const page = await openGrid();
    await pause(300);
    requests.length = 0;
    const started = Date.now();
    for (let batch = 0; batch < 40; batch++) await addBills(250, 'Imported').then(() => pause(30));
    const extraForSlowness = Math.floor((Date.now() - started) / 5000);
    await eventually(() => page.evaluate(() => source.count), 10_001, SLOW);
    expect(requests.filter((url) => url.includes('$count')).length).to.be.at.most(5 + extraForSlowness);
  });
});
