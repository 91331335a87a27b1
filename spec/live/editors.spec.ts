import { expect } from 'chai';
import { defineModel, FormBinder, HttpStore, MemoryStore } from 'formbinding';
import { createHandler, ensureSchema, Repository } from 'formbinding/server';
import { eventually } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { formWith } from '../support/happy-dom.js';
import { warningsOf } from '../support/http.js';
import { change, make, pause } from './live-kit.js';

const text = { default: '' };
const Place = defineModel('Place', { street: text, town: text });
const Paper = defineModel(
  'Paper',
  {
    id: { key: true },
    version: { version: true },
    updated: { stamp: 'updatedAt' },
    title: text,
    secret: text,
    place: { type: () => Place },
    scan: { type: 'attachment' },
  },
  { table: 'papers' },
);
const MARKUP =
  '<input id="title"><input id="secret" type="password"><input name="place.street"><input name="place.town">';

describe('a live editor', () => {
  const database = useDatabase('SQLite');
  let papers, paper, binder, form, $, fetch, requests, isDown;
  before(() => ensureSchema(database.knex, [Paper]));
  beforeEach(async () => {
    papers = new Repository(database.knex, Paper, { live: true });
    paper = await papers.save(make(Paper, { title: 'First', place: new Place() }));
    [requests, isDown] = [[], () => false];
    ({ form, $ } = formWith(MARKUP));
  });
  afterEach(() => binder.dispose());

  const open = async (options = {}, live = true) => {
    const handler = createHandler({ knex: database.knex, models: [Paper], authorize: () => true, live });
    fetch = async (url, init) => {
      requests.push(url);
      const response = await handler(new Request(url, init));
      if (isDown(init)) throw new Error('The reply was lost.');
      return response;
    };
    const store = new HttpStore(Paper, 'http://localhost/api/papers', { fetch });
    binder = new FormBinder(form, Paper, store, {
      live: true,
      resolveConflict: () => expect.fail(),
      ...options,
    });
    await binder.load(paper.id);
  };
  const type = (selector, value) => {
    $(selector).value = value;
    $(selector).dispatchEvent(new form.ownerDocument.defaultView.Event('input', { bubbles: true }));
  };
  const notes = () =>
    [...form.querySelectorAll('.formbinding-live-note')].map(({ textContent }) => textContent);

  it('takes in versions, stamps and parts of a nested object, and then saves with no conflict', async () => {
    await open();
    type('[name="place.street"]', 'Mine');
    const theirs = await change(papers, paper.id, ({ place }) => (place.town = 'Theirs'));
    await eventually(() => $('[name="place.town"]').value, 'Theirs');
    expect([binder.record.version, binder.record.updated, notes()]).to.deep.equal([2, theirs.updated, []]);
    expect(await binder.save()).to.equal(true);
    expect({ ...(await papers.get(paper.id)).place }).to.deep.equal({ street: 'Mine', town: 'Theirs' });
  });

  it('keeps a file that has been chosen, and shows one that someone else has attached', async () => {
    await open();
    const file = new File(['mine'], 'mine.txt');
    binder.record.scan = file;
    await change(papers, paper.id, { title: 'Second', scan: new File(['theirs'], 'theirs.txt') });
    await eventually(() => $('#title').value, 'Second');
    expect(binder.record.scan).to.equal(file);
    await binder.undo();
    await eventually(() => [binder.record.scan?.name, binder.isDirty], ['theirs.txt', false]);
  });

  it('leaves alone text that is not in the record yet, and never spells out a password', async () => {
    await open({ updateModel: 'flush' });
    type('#secret', 'mine');
    await change(papers, paper.id, { secret: 'theirs' });
    await eventually(notes, ['Someone else has changed this too.']);
    expect([$('#secret').value, binder.record.secret]).to.deep.equal(['mine', '']);
  });

  it('takes what was filled in with no event as an edit', async () => {
    await open();
    $('#title').value = 'Filled in';
    await change(papers, paper.id, { title: 'Theirs' });
    await eventually(notes, ['Someone else has changed this to “Theirs”.']);
    expect($('#title').value).to.equal('Filled in');
  });

  it('reads a record once if nothing has changed, and again if it did before the stream was open', async () => {
    await pause(50);
    await open();
    await pause(200);
    expect(requests.filter((url) => url.includes('papers'))).to.have.length(1);
    const { store } = binder;
    binder.dispose();
    const early = await store.get(paper.id);
    await change(papers, paper.id, { title: 'In between' });
    binder = new FormBinder(form, Paper, store, { live: true });
    await binder.open(early);
    await eventually(() => $('#title').value, 'In between');
  });

  it('reads again after a read has failed', async () => {
    await open();
    await pause(100);
    isDown = () => true;
    await change(papers, paper.id, { title: 'Second' });
    await pause(200);
    isDown = () => false;
    await eventually(() => [$('#title').value, binder.issues], ['Second', []]);
  });

  it('shows what is stored once a save that got no reply has been undone', async () => {
    await open();
    isDown = ({ method }) => method === 'PATCH';
    type('#title', 'Stored after all');
    expect(await binder.save()).to.equal(false);
    await binder.undo();
    await eventually(() => [$('#title').value, binder.isDirty], ['Stored after all', false]);
  });

  it('shares one connection with the other stores of its page', async () => {
    await open();
    const store = new HttpStore(Paper, 'http://localhost/api/papers/', { fetch });
    const second = new FormBinder(formWith(MARKUP).form, Paper, store, { live: true });
    await second.load(paper.id);
    await change(papers, paper.id, { title: 'Second' });
    await eventually(() => [binder.record.title, second.record.title], ['Second', 'Second']);
    second.dispose();
    expect(requests.filter((url) => url.endsWith('$live'))).to.have.length(1);
  });

  it('says what is missing where the handler is not live, and works on a store with no notices', async () => {
    const warnings = await warningsOf(() => open({}, false).then(() => pause(200)));
    expect(warnings.join()).to.include('Give createHandler live: true');
    binder.dispose();
    binder = new FormBinder(form, Paper, new MemoryStore(Paper), { live: true });
    type('#title', 'In memory');
    expect(await binder.save()).to.equal(true);
  });
});
