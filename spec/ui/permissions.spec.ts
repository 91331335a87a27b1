import { expect } from 'chai';
import { bindable, model } from 'formbinding';
import { ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { eventually, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { make } from '../support/expectations.js';
import { apiOf } from '../support/http.js';

@model({ table: 'parts' })
class Part {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) jobId?: number;
  @bindable() name = '';
  @bindable({ type: 'integer' }) cost = 0;
}

@model({ table: 'jobs' })
class Job {
  @bindable({ key: true }) id?: number;
  @bindable() title = '';
  @bindable() isClosed = false;
  @bindable() margin = '';
  @bindable({ list: () => Part }) parts: Part[] = [];
}

const GRANTS = {
  reader: (action) => action === 'read',
  author: (action) => action === 'read' || action === 'create',
  clerk: (action) => ({
    hide: ['margin'],
    ...(action !== 'read' && { lock: ['parts.cost'], where: { isClosed: false, margin: { ne: 'secret' } } }),
  }),
};

describe('what a user may write', () => {
  const kit = useChromium();
  const database = useDatabase('SQLite');
  let role, api;
  before(async () => {
    await ensureSchema(database.knex, [Job]);
    const job = (title, isClosed) => make(Job, { title, isClosed, parts: [make(Part, { name: 'bolt' })] });
    await new Repository(database.knex, Job).saveAll([job('open', false), job('closed', true)]);
    const authorize = (_, Model, action, user) => Model !== Job || GRANTS[user.id](action);
    api = apiOf({ knex: database.knex, models: [Job], user: () => ({ id: role }), authorize });
    kit.api = toNodeListener(api.handler);
  });

  it('is in the description, which names nothing that is hidden', async () => {
    role = 'clerk';
    const fields = ['id', 'title', 'isClosed', 'parts.id', 'parts.jobId', 'parts.name'];
    const where = { isClosed: { eq: false } };
    expect((await api.call('GET', 'jobs/$model')).body.permissions).to.deep.equal({
      create: { fields },
      update: { where, fields },
      delete: { where },
    });
  });

  it('reaches a store with its first read, and again when the user changes', async () => {
    role = 'reader';
    const store = api.storeOf(Job, 'jobs');
    const [open, closed] = await store.find();
    expect([store.allows('create'), store.allows('update', open)]).to.deep.equal([false, false]);
    role = 'clerk';
    await store.count();
    const asked = [[open], [closed], [open, 'parts[0].name'], [open, 'parts[0].cost'], [open, 'margin']];
    expect(asked.map((what) => store.allows('update', ...what))).to.deep.equal([
      true,
      false,
      true,
      false,
      false,
    ]);
  });

  const disabledButtons = (page) =>
    page.$$eval('button:disabled', (all) => all.map((each) => each.textContent.trim()));

  it('locks a page’s own controls, rows and buttons, record by record', async () => {
    role = 'clerk';
    const page = await kit.open(
      `<form><input id="title"><input type="checkbox" id="isClosed">
        <template id="parts"><p><input name="name"><input name="cost"><button data-remove>Remove</button></p></template>
        <button data-add="parts">Add</button><button id="save">Save</button><button id="delete">Delete</button></form>`,
      async () => {
        const Part = defineModel('Part', { id: { key: true }, name: { default: '' }, cost: { default: 0 } });
        const fields = { id: { key: true }, title: { default: '' }, isClosed: { default: false } };
        const Job = defineModel('Job', { ...fields, parts: { list: () => Part, foreignKey: 'jobId' } });
        window.binder = new FormBinder($('form'), Job, new HttpStore(Job, '/api/jobs'));
        await binder.load(2);
      },
    );
    const locked = () => page.$$eval('input', (all) => all.map((each) => each.readOnly || each.disabled));
    await eventually(locked, [true, true, true, true]);
    expect(await disabledButtons(page)).to.deep.equal(['Remove', 'Add', 'Save', 'Delete']);
    await page.evaluate(() => binder.load(1));
    await page.click('text=Add');
    await eventually(locked, [false, false, false, true, false, true]);
    expect(await disabledButtons(page)).to.deep.equal([]);
  });

  it('lets a generated form add a record, and then no longer change it', async () => {
    role = 'author';
    const page = await kit.open('', async () => {
      const Job = await loadModel('/api/jobs');
      document.body.append(renderForm(Job, { store: new HttpStore(Job, '/api/jobs') }));
    });
    await page.getByText('New record…').waitFor();
    await page.getByLabel('Title').fill('mine');
    await page.keyboard.press('Enter');
    await eventually(() => page.getByLabel('Title').isEditable(), false);
    await eventually(() => page.getByText('New record…').count(), 0);
    expect(await disabledButtons(page)).to.deep.equal(['Save', 'Undo']);
  });

  it('keeps a grid’s cells and its delete from the rows that are refused', async () => {
    role = 'clerk';
    const page = await kit.open('<div id="grid" style="height: 300px"></div>', async () => {
      const Job = await loadModel('/api/jobs');
      new Grid($('#grid'), new HttpStore(Job, '/api/jobs'), { columns: ['title'] });
    });
    const cell = (name) => page.getByRole('gridcell', { name, exact: true });
    await cell('closed').click();
    await page.keyboard.type('x');
    await page.keyboard.press('Control+Delete');
    await page.getByText('You are not allowed to delete this.').waitFor();
    expect(await cell('closed').getAttribute('aria-readonly')).to.equal('true');
    await cell('open').click();
    await page.keyboard.type('x\n');
    await cell('x').waitFor();
  });
});
