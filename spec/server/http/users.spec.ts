import { createServer } from 'node:http';
import { expect } from 'chai';
import { bindable, model } from 'formbinding';
import { ensureSchema, toNodeListener } from 'formbinding/server';
import { useChromium } from '../../support/chromium.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { apiOf } from '../../support/http.js';

@model({ table: 'memos' })
class Memo {
  @bindable({ key: true }) id?: number;
  @bindable() text = '';
  @bindable({ stamp: 'createdBy' }) owner?: string;
}

const models = [Memo];
const user = async (request) =>
  request.headers.has('user') ? { id: request.headers.get('user') } : undefined;

describe('the user of a request', () => {
  const database = useDatabase('SQLite');
  before(() => ensureSchema(database.knex, models));
  beforeEach(() => database.knex('memos').delete());

  it('is asked for once, and given to authorize', async () => {
    let asked = 0;
    const { call } = apiOf({
      knex: database.knex,
      models,
      user: (request) => (asked++, user(request)),
      authorize: (_request, _model, _action, who) => !!who && { where: { owner: who.id } },
    });
    expect((await call('POST', 'memos', { text: 'a', owner: 'bob' }, { user: 'ada' })).body.owner).to.equal(
      'ada',
    );
    expect(asked).to.equal(1);
    expect((await call('GET', 'memos', undefined, { user: 'bob' })).body).to.deep.equal([]);
    expect((await call('GET', 'memos')).status).to.equal(403);
  });

  it('keeps two users’ requests apart, though their Idempotency-Key is the same', async () => {
    const { call } = apiOf({ knex: database.knex, models, user });
    const post = async (name) =>
      (await call('POST', 'memos', { text: 'a' }, { user: name, 'idempotency-key': 'k' })).body.owner;
    expect([await post('ada'), await post('bob'), await post('ada')]).to.deep.equal(['ada', 'bob', 'ada']);
    expect((await call('GET', 'memos/$count')).body).to.equal(2);
  });

  it('must have an id', async () => {
    const { call, errors } = apiOf({ knex: database.knex, models, user: () => 'ada' });
    expect((await call('POST', 'memos', {})).status).to.equal(500);
    expect(errors[0].message).to.include('A user must be an object with an id');
  });
});

for (const kind of DATABASES) {
  describe(`a Knex for each request, on ${kind}`, () => {
    const tenants = { ada: useDatabase(kind), bob: useDatabase(kind) };
    before(() => Promise.all(Object.values(tenants).map(({ knex }) => ensureSchema(knex, models))));

    it('keeps each tenant’s records and retries in its own database', async () => {
      const { call, errors } = apiOf({
        knex: async (_, who) => tenants[who.id].knex,
        models,
        user,
        authorize: (_request, _model, _action, who) => !!who,
      });
      for (const name of ['ada', 'bob', 'ada', 'bob'])
        await call('POST', 'memos', { text: 'a' }, { user: name, 'idempotency-key': 'k' });
      for (const [name, { knex }] of Object.entries(tenants)) {
        expect(await knex('memos').pluck('owner')).to.deep.equal([name]);
        expect(await knex('formbinding_requests')).to.have.length(1);
      }
      expect([(await call('GET', 'memos')).status, errors]).to.deep.equal([403, []]);
    });
  });
}

describe('allowedOrigins, in Chromium', () => {
  const kit = useChromium();
  const database = useDatabase('SQLite');
  const allowedOrigins = ['https://elsewhere.example'];
  let server, url;
  before(async () => {
    await ensureSchema(database.knex, models);
    const authorize = (request) =>
      request.headers.get('cookie') === 'in=1' || new Response('Sign in.', { status: 401 });
    const { handler } = apiOf({
      knex: database.knex,
      models,
      allowedOrigins,
      authorize,
      limits: { pageSize: 1 },
    });
    server = createServer(toNodeListener(handler));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    url = `http://127.0.0.1:${server.address().port}/api/memos`;
  });
  after(() => server?.close().closeAllConnections());

  const useStore = async (url) => {
    const options = { credentials: 'include', headers: { 'x-own': '1' } };
    try {
      const Memo = await loadModel(url, options);
      const store = new HttpStore(Memo, url, options);
      const [first] = await store.saveAll([new Memo(), new Memo(), new Memo()]);
      await store.save(Object.assign(first, { text: 'a' }));
      await store.delete(first);
      return (await store.find()).length;
    } catch (error) {
      return `${error.status} ${error.message}`;
    }
  };

  it('lets those pages read, write and see refusals, and no others', async () => {
    const page = await kit.open('');
    kit.allowed = /CORS|Failed to load resource/;
    expect(await page.evaluate(useStore, url)).to.equal('0 The server gave no usable answer.');
    allowedOrigins.push(new URL(page.url()).origin);
    expect(await page.evaluate(useStore, url)).to.equal('401 Sign in.');
    await page.evaluate(() => (document.cookie = 'in=1'));
    expect(await page.evaluate(useStore, url)).to.equal(2);
  });
});
