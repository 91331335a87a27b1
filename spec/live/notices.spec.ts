import { createServer } from 'node:http';
import { once } from 'node:events';
import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { createHandler, ensureSchema, hooksFor, Repository, toNodeListener } from 'formbinding/server';
import { eventually } from '../support/chromium.js';
import { DATABASES, useDatabase } from '../support/databases.js';
import { apiOf } from '../support/http.js';
import { Bill, change, Client, empty, Item, listenTo, make, models, pause, Tag } from './live-kit.js';

const NOTHING = { records: [], lookups: [] };

/** Gives a suite live handlers whose streams end with each spec. */
function useLive(database) {
  let ending;
  before(() => database.knex && ensureSchema(database.knex, models));
  beforeEach(() => ((ending = new AbortController()), empty(database.knex)));
  afterEach(() => ending.abort());
  return (options = {}) => {
    const api = apiOf({ knex: database.knex, models, live: { signal: ending.signal }, ...options });
    const open = (headers = {}) => api.fetch('http://localhost/api/$live', { headers });
    return {
      ...api,
      open,
      listen: async (headers) => listenTo(await open(headers)),
      end: () => ending.abort(),
    };
  };
}

for (const kind of DATABASES) {
  describe(`notices on ${kind}`, () => {
    const [database, other] = [useDatabase(kind), useDatabase(kind)];
    const liveApi = useLive(database);

    it('name what shows a record, a detail row, a link or a lookup, and nothing else', async () => {
      const { storeOf, listen } = liveApi();
      const [bills, items] = [storeOf(Bill, 'bills'), storeOf(Item, 'items')];
      const tag = await storeOf(Tag, 'tags').save(make(Tag, { name: 'Urgent' }));
      const bill = await bills.save(make(Bill, { items: [make(Item, { article: 'Bolt' })] }));
      const listener = await listen();
      const expectAfter = async (job, records, lookups = []) => {
        listener.forget();
        await job();
        await eventually(listener.heard, { records, lookups });
      };
      await expectAfter(() => change(bills, bill.id, { title: 'May' }), ['bills']);
      await expectAfter(() => change(bills, bill.id, (own) => own.items[0].quantity++), ['bills', 'items']);
      await expectAfter(() => change(items, bill.items[0].id, { quantity: 9 }), ['bills', 'items']);
      await expectAfter(() => change(bills, bill.id, { tags: [tag.id] }), ['bills']);
      await expectAfter(() => storeOf(Client, 'clients').save(new Client()), ['bills', 'clients'], ['bills']);
      await expectAfter(() => bills.delete(bill), ['bills', 'items']);
    });

    it("come only after the caller's transaction has committed, and never for one that is rolled back", async () => {
      const listener = await liveApi().listen();
      const save = (trx, Model) => new Repository(trx, Model, { live: true }).save(new Model());
      await database.knex
        .transaction(async (trx) => {
          await save(trx, Client);
          throw new Error('No.');
        })
        .catch(() => {});
      await new Repository(database.knex, Tag).save(new Tag());
      await database.knex.transaction(async (trx) => {
        await save(trx, Bill);
        await pause(100);
        expect(listener.heard()).to.deep.equal(NOTHING);
      });
      await eventually(listener.heard, { records: ['bills'], lookups: [] });
    });

    it("do not reach another tenant's pages", async () => {
      await ensureSchema(other.knex, models);
      const knex = (request) => (request.headers.get('tenant') === 'a' ? database.knex : other.knex);
      const { storeOf, listen } = liveApi({ knex });
      const [ofA, ofB] = [await listen({ tenant: 'a' }), await listen({ tenant: 'b' })];
      await storeOf(Item, 'items', { headers: { tenant: 'a' } }).save(new Item());
      await storeOf(Bill, 'bills', { headers: { tenant: 'b' } }).save(new Bill());
      await eventually(() => [ofA.heard().records, ofB.heard().records], [['bills', 'items'], ['bills']]);
    });
  });
}

describe('the stream of notices', () => {
  const database = useDatabase('SQLite');
  const liveApi = useLive(database);
  const repositoryOf = (Model) => new Repository(database.knex, Model, { live: true });

  it('has no key and no value, and is silent about rows and tables that may not be read', async () => {
    const authorize = (request, Model) => {
      const owner = Number(request.headers.get('owner'));
      return Model === Bill ? { where: { owner } } : Model === Item || owner === 1;
    };
    const { listen } = liveApi({ authorize, models: [Bill, Client, Tag] });
    const [first, second] = [await listen({ owner: '1' }), await listen({ owner: '2' })];
    const bills = repositoryOf(Bill);
    await repositoryOf(Client).save(new Client());
    await repositoryOf(Tag).save(make(Tag, { id: 5 }));
    await bills.saveAll([make(Bill, { id: 987654, title: 'Secret', tags: [5], items: [new Item()] })]);
    await eventually(first.heard, { records: ['bills', 'clients', 'tags'], lookups: ['bills'] });
    await pause(100);
    expect(first.text).not.to.match(/987654|Secret/);
    expect(second.heard()).to.deep.equal(NOTHING);

    // A row that changes hands concerns both.
    first.forget();
    await change(bills, 987654, { owner: 2 });
    await eventually(() => [first.heard().records, second.heard().records], [['bills'], ['bills']]);
  });

  it('follows named lookups, those over a query too', async () => {
    const fields = {
      id: { key: true },
      title: { default: '', options: 'byModel' },
      city: { default: '', options: 'byQuery' },
    };
    const lookups = {
      byModel: { model: Tag },
      byQuery: (knex) => knex('clients').select('id as value', 'name as text'),
    };
    const listener = await liveApi({
      models: [defineModel('Short', fields, { table: 'bills' }), Client],
      lookups,
    }).listen();
    for (const Model of [Tag, Client]) {
      listener.forget();
      await repositoryOf(Model).save(new Model());
      await eventually(() => listener.heard().lookups, ['bills']);
    }
  });

  it('says nothing of a save that fails', async () => {
    const saved = () => Promise.reject(new Error('No.'));
    const { call, listen } = liveApi({ hooks: [hooksFor(Bill, { saved })] });
    const listener = await listen();
    expect((await call('POST', 'bills', {})).status).to.equal(500);
    await call('POST', 'tags', {});
    await eventually(() => listener.heard().lookups, ['bills']);
    expect(listener.text.match(/event: change/g)).to.have.length(1);
  });

  it('is refused as authorize refuses, before a tenant is looked for, and is not there without live', async () => {
    const knex = () => expect.fail();
    const statusOf = async (options) => (await liveApi(options).open()).status;
    expect(await statusOf({ knex, authorize: () => false })).to.equal(403);
    expect(await statusOf({ knex, authorize: () => new Response(null, { status: 401 }) })).to.equal(401);
    expect(await statusOf({ live: false })).to.equal(404);
    expect((await liveApi().call('POST', '$live', {})).status).to.equal(405);
  });

  it('merges a burst', async () => {
    const listener = await liveApi().listen();
    const started = Date.now();
    for (let count = 0; count < 60; count++) await repositoryOf(Tag).save(new Tag());
    await eventually(() => listener.heard().records, ['bills', 'tags']);
    expect(listener.text.match(/event: change/g).length).to.be.at.most((Date.now() - started) / 45 + 1);
  });

  it('has a limit, and frees the place of a page that has gone', async () => {
    const { handler, open } = liveApi({ limits: { listeners: 1 } });
    const server = createServer(toNodeListener(handler)).listen(0, '127.0.0.1');
    try {
      await once(server, 'listening');
      const first = listenTo(await fetch(`http://127.0.0.1:${server.address().port}/api/$live`));
      const refusal = await open();
      expect([refusal.status, await refusal.text()].join()).to.match(/^503,.*listeners is 1/);
      await first.stop();
      await eventually(async () => (await open()).status, 200);
    } finally {
      server.close();
      server.closeAllConnections();
    }
  });

  it('drops a reader that does not read', async () => {
    const { open } = liveApi({ limits: { listeners: 1 } });
    const unread = await open();
    const hasRoom = async () => (await repositoryOf(Tag).save(new Tag()), (await open()).status);
    await eventually(hasRoom, 200, 20_000);
    expect(await unread.text().catch((error) => error.message)).to.match(/too far behind/);
  });

  it('ends when its signal aborts', async () => {
    const { listen, open, end } = liveApi();
    const listener = await listen();
    end();
    await eventually(() => listener.isOver, true);
    expect((await open()).status).to.equal(503);
  });

  it('names what is wrong with its options', () => {
    const { knex } = database;
    const create = (live) => () => createHandler({ knex, models, authorize: () => true, live });
    expect(create('redis://127.0.0.1')).to.throw(/live must be true, or an object/);
    expect(create({ url: '127.0.0.1:6379' })).to.throw(/live.url must be the URL of a Redis server/);
  });
});
