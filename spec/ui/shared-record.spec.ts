import { expect } from 'chai';
import { defineModel, FormBinder, HttpStore, loadModel } from 'formbinding';
import { createHandler, ensureSchema, Repository } from 'formbinding/server';
import { HistoryPanel } from 'formbinding/ui';
import { eventually } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { make } from '../support/expectations.js';
import { formWith } from '../support/happy-dom.js';

const Loan = defineModel(
  'Loan',
  { id: { key: true }, purpose: { default: '' }, papers: { list: 'attachment' } },
  { table: 'loans', history: true },
);
const ADDRESS = 'http://localhost/api/loans';
const file = (name) => new File([name], name);
const namesIn = ({ papers }) => papers.map(({ name }) => name);

describe('a record with files and history that others change too', () => {
  const database = useDatabase('SQLite');
  let loans, loan, binder, form;
  before(() => ensureSchema(database.knex, [Loan]));
  beforeEach(async () => {
    loans = new Repository(database.knex, Loan, { live: true });
    loan = await loans.save(make(Loan, { purpose: 'Survey', papers: ['a', 'b', 'c'].map(file) }));
  });
  afterEach(() => binder.dispose());

  const open = async (id, { isDescribed = false, ...options } = {}) => {
    const handler = createHandler({ knex: database.knex, models: [Loan], authorize: () => true, live: true });
    const fetch = (url, init) => handler(new Request(url, init));
    const Model = isDescribed ? await loadModel(ADDRESS, { fetch }) : Loan;
    ({ form } = formWith('<input name="purpose">'));
    const store = new HttpStore(Model, ADDRESS, { fetch });
    binder = new FormBinder(form, Model, store, { resolveConflict: () => expect.fail(), ...options });
    await binder.load(id);
  };

  for (const live of [false, true]) {
    it(`keeps what both did to a list of files, ${live ? 'live' : 'on saving'}`, async () => {
      await open(loan.id, { live });
      binder.record.papers = [...binder.record.papers.slice(1), file('mine')];
      await loans.save(Object.assign(loan, { papers: [...loan.papers.slice(0, 2), file('theirs')] }));
      const merged = ['b', 'theirs', 'mine'];
      if (live) await eventually(() => namesIn(binder.record), merged);
      expect(await binder.save()).to.equal(true);
      expect(namesIn(await loans.get(loan.id))).to.deep.equal(merged);
      expect(await (await loans.download(loan.id, 'papers[2]')).text()).to.equal('mine');
    });
  }

  for (const isDescribed of [false, true]) {
    it(`is brought back with its files to save an edit, with ${isDescribed ? 'loadModel' : 'its class'}`, async () => {
      const { id } = loan;
      await open(id, { isDescribed, choose: async (_, answers) => Object.keys(answers)[0] });
      binder.record.purpose = 'Film';
      await loans.delete(loan);
      expect(await binder.save()).to.equal(true);
      expect((await loans.get(id)).purpose).to.equal('Film');
      expect(await (await loans.download(id, 'papers[1]')).text()).to.equal('b');
    });
  }

  it('can be put back as it was before its history began, or as another program left it', async () => {
    const [id] = await database.knex('loans').insert({ purpose: 'Old' });
    const save = async (purpose) => loans.save(Object.assign(await loans.get(id), { purpose }));
    await save('First');
    await database.knex('loans').where({ id }).update({ purpose: 'Outside' });
    await save('Second');
    await save('Third');
    await open(id);
    const holder = form.ownerDocument.createElement('div');
    const panel = new HistoryPanel(holder, binder);
    await eventually(() => holder.querySelectorAll('li').length, 5);
    const offered = [];
    for (const button of holder.querySelectorAll('button')) {
      button.click();
      offered.push(binder.record.purpose);
      await binder.undo();
    }
    panel.dispose();
    expect(offered).to.deep.equal(['Second', 'Outside', 'First', 'Old']);
  });
});
