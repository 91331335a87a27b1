import { expect } from 'chai';
import { loadModel } from 'formbinding';
import { ensureSchema, modelsFromDatabase, Repository } from 'formbinding/server';
import { Client, Invoice, Item, relatedModels, relatedTables, Tag } from '../../store/relations-models.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, make } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

for (const kind of DATABASES) {
  describe(`relations under authorize, on ${kind}`, () => {
    const database = useDatabase(kind);
    const saveAll = (Model, rows) =>
      new Repository(database.knex, Model).saveAll(rows.map((row) => make(Model, row)));
    const storedTags = async () => (await new Repository(database.knex, Invoice).get(1)).tags;

    /** `grants` are by class name, and may be functions of the action. */
    const apiWith = (grants, options = {}) => {
      const authorize = (_, { name }, action) =>
        typeof grants[name] === 'function' ? grants[name](action) : (grants[name] ?? true);
      const api = apiOf({ knex: database.knex, models: relatedModels, authorize, ...options });
      const store = api.storeOf(Invoice, 'invoices');
      const titles = (query) =>
        store.find(query).then(
          (found) => found.map(({ title }) => title).join(' '),
          ({ status }) => status,
        );
      return { ...api, store, titles };
    };

    before(() => ensureSchema(database.knex, relatedModels));
    beforeEach(async () => {
      for (const table of relatedTables) await database.knex(table).delete();
      await saveAll(
        Tag,
        ['open', 'secret', 'free', 'unused'].map((name, at) => ({ id: at + 1, name })),
      );
      await saveAll(Client, [
        { id: 1, name: 'Zenith', credit: '5.00' },
        { id: 2, name: 'Acme', credit: '7.00' },
      ]);
      await saveAll(Invoice, [
        {
          id: 1,
          title: 'z',
          clientId: 1,
          total: '1.00',
          tags: [1, 2],
          items: [make(Item, { text: 'secret', quantity: 9 })],
        },
        { id: 2, title: 'a', clientId: 2, total: '2.00', items: [make(Item, { text: 'open' })] },
      ]);
    });

    it('takes a record that may not be read for missing', async () => {
      const { titles } = apiWith({
        Client: { where: { name: 'Acme' } },
        Item: { where: { text: 'open' } },
        Tag: { where: { name: 'open' } },
      });
      expect(await titles({ where: { 'clientId.name': 'Zenith' } })).to.equal('');
      expect(await titles({ where: { 'clientId.name': null } })).to.equal('z');
      expect(await titles({ orderBy: { 'clientId.name': 'asc' } })).to.equal('z a');
      expect(await titles({ where: { items: { some: {} } } })).to.equal('a');
      expect(await titles({ search: 'secret', searchIn: ['items.text', 'tags.name'] })).to.equal('');
    });

    it('refuses a hidden path just as one that does not exist, and skips it where it is optional', async () => {
      const cases = [
        [{ Client: false }, 'clientId.name'],
        [{ Client: { hide: ['name'] } }, 'clientId.name'],
        [{ Client: { hide: ['id'] } }, 'clientId.name'],
        [{ Invoice: { hide: ['clientId'] } }, 'clientId.name'],
        [{ Invoice: { hide: ['items.text'] } }, 'items.text'],
        [{ Invoice: { hide: ['items'] } }, 'items.text'],
        [{ Invoice: { hide: ['tags'] } }, 'tags.name'],
      ];
      for (const [grants, path] of cases) {
        const { call, titles } = apiWith(grants);
        for (const parameter of [
          `where={"${path}":"e"}`,
          `orderBy={"${path}":"asc"}`,
          `searchIn=["${path}"]`,
        ]) {
          const { status, body } = await call('GET', `invoices?${parameter}`);
          expect([status, body.detail]).to.deep.equal([400, `Invoice cannot be queried by "${path}".`]);
        }
        expect(await titles({ search: 'e', searchIn: ['title', `${path}?`] })).to.equal('');
      }
    });

    it('lets a query see no more of a model without a route than its lookup shows', async () => {
      const { titles } = apiWith({}, { models: [Invoice] });
      expect(await titles({ orderBy: { 'clientId.name': 'asc' } })).to.equal('a z');
      expect(await titles({ where: { 'clientId.credit': { gt: 6 } } })).to.equal(400);
      expect(await titles({ where: { 'clientId.region.name': null } })).to.equal(400);
    });

    it('totals only what may be read', async () => {
      const { store, call } = apiWith({ Invoice: { where: { title: 'a' }, hide: ['number'] } });
      const where = { $or: [{ title: 'z' }, { title: 'a' }] };
      expect(await store.totals({ where }, { total: 'sum' })).to.deep.equal({ total: '2.00' });
      expect((await call('GET', 'invoices/$totals?totals={"number":"max"}')).status).to.equal(400);
      expect((await apiWith({ Invoice: false }).call('GET', 'invoices/$totals?totals={}')).status).to.equal(
        403,
      );
    });

    it('neither adds nor loses a link to a record that may not be read', async () => {
      const { call } = apiWith({ Tag: { where: { name: { in: ['open', 'free'] } } } });
      expect((await call('PATCH', 'invoices/1', { tags: [3] })).body.tags).to.deep.equal([2, 3]);
      for (const key of [4, 99])
        expect(brief((await call('PATCH', 'invoices/1', { tags: [key] })).body.issues)).to.deep.equal([
          'tags foreignKey',
        ]);
      const blind = apiWith({ Tag: false });
      expect((await blind.call('PATCH', 'invoices/1', { tags: [] })).status).to.equal(200);
      expect((await blind.call('POST', 'invoices', { items: [{ tags: [1] }] })).status).to.equal(422);
      expect(await storedTags()).to.deep.equal([2, 3]);
    });

    it('keeps links that are hidden or locked', async () => {
      for (const limit of ['hide', 'lock'])
        await apiWith({ Invoice: { [limit]: ['tags'] } }).call('PATCH', 'invoices/1', {
          title: limit,
          tags: [3],
        });
      expect(await storedTags()).to.deep.equal([1, 2]);
    });

    it("holds a list of links to the limits on its table's own class", async () => {
      const models = await modelsFromDatabase(database.knex);
      const tagsUnder = async (grants) =>
        (await apiWith(grants, { models }).call('PATCH', 'invoices/1', { tags: [3] })).body.tags?.map(Number);
      expect(await tagsUnder({ InvoiceTag: false })).to.equal(undefined);
      expect(await tagsUnder({ InvoiceTag: { where: { tagId: 1 } } })).to.equal(undefined);
      expect(await tagsUnder({ Invoice: { hide: ['invoiceTags'] } })).to.equal(undefined);
      expect(await tagsUnder({ InvoiceTag: (action) => action === 'read' })).to.deep.equal([1, 2]);
      expect(await tagsUnder({})).to.deep.equal([3]);
    });

    it('takes $or in a grant, for reading and for writing', async () => {
      const { titles, call, errors } = apiWith({
        Invoice: { where: { $or: [{ title: 'a' }, { total: { gt: 5 } }] } },
      });
      expect(await titles({})).to.equal('a');
      const patch = async (key, values) => (await call('PATCH', `invoices/${key}`, values)).status;
      expect([
        await patch(1, { title: 'a' }),
        await patch(2, { title: 'b' }),
        await patch(2, { title: 'b', total: 6 }),
      ]).to.deep.equal([404, 403, 200]);
      expect(errors).to.deep.equal([]);
    });

    it('fails, and shows nothing, under a grant that it could not enforce', async () => {
      for (const where of [
        { 'clientId.name': 'Acme' },
        { tags: { has: 1 } },
        { $or: [{}] },
        { $or: [{ titel: 'a' }] },
        { $or: [{ title: {} }] },
      ]) {
        const { titles, errors } = apiWith({ Invoice: { where } });
        expect([await titles({}), errors[0].message.startsWith('authorize gave')]).to.deep.equal([500, true]);
      }
    });

    it('describes links and texts, so that a class from the description merges them', async () => {
      const { call, fetch, storeOf } = apiWith({ Agent: false });
      const { tags, clientId, agentId } = (await call('GET', 'invoices/$model')).body.fields;
      expect(tags).to.include({ list: true, through: 'invoice_tags', options: '', hasText: true });
      expect([clientId.hasText, agentId.hasText]).to.deep.equal([true, undefined]);
      const store = storeOf(await loadModel('http://localhost/api/invoices', { fetch }), 'invoices');
      const mine = await store.get(1);
      await call('PATCH', 'invoices/1', { tags: [2, 4] });
      mine.tags.unshift(3);
      expect((await store.save(mine)).tags).to.deep.equal([2, 3, 4]);
    });

    it('takes links from a posted form', async () => {
      const { call } = apiWith({});
      const { body } = await call('POST', 'invoices', 'title=posted&tags=3&tags=1', {
        'content-type': 'application/x-www-form-urlencoded',
      });
      expect(body.tags).to.deep.equal([1, 3]);
    });
  });
}
