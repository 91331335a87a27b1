import { expect } from 'chai';
import { statementsOf } from '../support/databases.js';
import { brief, make, rejection } from '../support/expectations.js';
import { invoicesIn, refusalOf } from './relations-contract.js';
import { Agent, Client, Invoice, Region, Tag } from './relations-models.js';

/** What needs several models, and so a database. */
export function referencesContract(storeOf, database) {
  const saveAll = (Model, rows) => storeOf(Model).saveAll(rows.map((row) => make(Model, row)));
  const fill = async () => {
    await saveAll(Region, [
      { code: 'N', name: 'North' },
      { code: 'S', name: 'South' },
    ]);
    await saveAll(Client, [
      { id: 1, name: 'Zenith', credit: '9.00', region: 'N', markets: ['S'] },
      { id: 2, name: 'acme', credit: '10.00', region: 'S' },
      { id: 3, name: 'Birch', parentId: 1 },
    ]);
    await saveAll(Agent, [
      { id: 1, firstName: 'Ann', lastName: 'Young' },
      { id: 2, firstName: 'Ann', lastName: 'Lee', deputies: [1] },
    ]);
    return invoicesIn(storeOf, {
      z: { clientId: 1, agentId: 1, tags: [1, 2], total: '1.10' },
      a: { clientId: 2, agentId: 2, tags: [4], total: '2.20', items: [{ tags: [3] }] },
      b: { clientId: 3, total: '4.40' },
      none: {},
    });
  };

  // MySQL checks each row as it empties a table.
  const unlinkClients = () => database.knex('clients').update({ parentId: null });
  const unlinkAgents = () => database.knex('agent_deputies').delete();
  const unlink = () => Promise.all([unlinkClients(), unlinkAgents()]);

  describe('a path across references', () => {
    afterEach(unlink);

    it('filters, to any depth and within one table', async () => {
      const { store, titles } = await fill();
      const found = [
        [{ 'clientId.name': 'acme' }, 'a'],
        [{ 'clientId.name': { contains: 'IT' } }, 'z'],
        [{ 'clientId.credit': { gt: 9 } }, 'a'],
        [{ 'clientId.region.name': 'North' }, 'z'],
        [{ 'clientId.parentId.region.name': 'North' }, 'b'],
        [{ 'clientId.markets': { has: 'S' } }, 'z'],
        [{ 'agentId.deputies.lastName': 'Young' }, 'a'],
        [{ tags: { some: { name: { contains: 'gre' } } } }, 'z a'],
        [{ items: { some: { 'tags.name': 'blue' } } }, 'a'],
        [{ $or: [{ 'clientId.name': 'Birch' }, { title: 'none' }] }, 'b none'],
      ];
      for (const [where, wanted] of found)
        expect(await titles({ where })).to.equal(wanted, JSON.stringify(where));
      expect(await store.totals({ where: { 'clientId.credit': { gt: 0 } } }, { total: 'sum' })).to.deep.equal(
        { total: '3.30' },
      );
    });

    it('is blank where there is no record', async () => {
      const { titles } = await fill();
      expect(await titles({ where: { 'clientId.credit': null } })).to.equal('b none');
      expect(await titles({ where: { 'clientId.name': { ne: 'acme' } } })).to.equal('z b none');
      expect(await titles({ where: { 'clientId.name': { ne: null } } })).to.equal('z a b');
      expect(await titles({ where: { 'clientId.region.name': { ne: 'North' } } })).to.equal('a b none');
      expect(await titles({ where: { 'clientId.region.name': { ne: 'North', gt: 'A' } } })).to.equal('a');
    });

    it('sorts as its type, with blanks first', async () => {
      const { store, titles } = await fill();
      expect(await titles({ orderBy: { 'clientId.name': 'asc' } })).to.equal('none a b z');
      expect(await titles({ orderBy: { 'clientId.credit': 'desc' } })).to.equal('a z none b');
      expect(await titles({ orderBy: { 'clientId.region.name': 'desc', title: 'asc' } })).to.equal(
        'a z b none',
      );
      expect(await store.find({ orderBy: { 'clientId.name': 'asc' }, offset: 1000 })).to.deep.equal([]);
    });

    it('is searched, each word in any of the paths', async () => {
      const { titles } = await fill();
      const searchIn = ['total', 'clientId.name', 'clientId.credit', 'tags.name'];
      expect(await titles({ search: 'ACME', searchIn })).to.equal('a');
      expect(await titles({ search: 'gre 1.1', searchIn })).to.equal('z');
      expect(await titles({ search: '9.00 red', searchIn })).to.equal('z');
    });

    it('may end in $text, which is what the lookup shows', async () => {
      const { store, titles } = await fill();
      expect(await titles({ orderBy: { 'agentId.$text': 'asc' } })).to.equal('b none a z');
      expect(await titles({ where: { 'agentId.$text': { contains: 'ann le' } } })).to.equal('a');
      expect(await titles({ where: { 'clientId.$text': 'Birch' } })).to.equal('b');
      expect(await titles({ search: 'young red', searchIn: ['agentId.$text', 'tags.$text'] })).to.equal('z');
      expect(await refusalOf(store.find({ where: { 'agentId.$text': 'Ann Lee' } }))).to.include(
        'only "contains"',
      );
    });

    it('is refused where it leads nowhere, or too far', async () => {
      const store = storeOf(Invoice);
      const up = (levels) => ({ where: { [`clientId.${'parentId.'.repeat(levels)}name`]: 'a' } });
      expect(await store.count(up(5))).to.equal(0);
      for (const levels of [6, 300])
        expect(await refusalOf(store.count(up(levels)))).to.include('depth may be at most 6');
      for (const path of ['clientId.nmae', 'clientId.', 'clientId.__proto__'])
        expect(await refusalOf(store.find({ orderBy: { [path]: 'asc' } }))).to.include(`"${path}"`);
    });

    it('costs no statement for each row', async () => {
      const { store } = await fill();
      await saveAll(
        Invoice,
        Array.from({ length: 15 }, () => ({ clientId: 2, tags: [1] })),
      );
      const query = { where: { 'clientId.name': { ne: 'x' } }, orderBy: { 'clientId.name': 'asc' } };
      await store.find(query);
      const countOf = async (more) =>
        (await statementsOf(database.knex, () => store.find({ ...query, ...more }))).length;
      expect([await countOf({}), await countOf({ details: false })]).to.deep.equal([4, 2]);
    });
  });

  describe('a link table', () => {
    afterEach(unlink);
    const pairs = async () =>
      (await database.knex('invoice_tags').orderBy('tag_id')).map((row) => Number(row.tag_id));

    it('takes no key that no record has, and then nothing of the save is stored', async () => {
      const { store, saved } = await fill();
      Object.assign(saved[1], { title: 'changed', tags: [1, 99] });
      saved[0].tags = [3];
      expect(brief((await rejection(store.saveAll(saved))).issues)).to.deep.equal(['[1].tags foreignKey']);
      expect([await pairs(), await store.count({ where: { title: 'changed' } })]).to.deep.equal([
        [1, 2, 4],
        0,
      ]);
    });

    it('loses the links of a record and of its details with them', async () => {
      const { store, saved } = await fill();
      await store.delete(saved[1]);
      expect([await pairs(), await database.knex('item_tags'), await storeOf(Tag).count()]).to.deep.equal([
        [1, 2],
        [],
        4,
      ]);
    });

    it('keeps a linked record from being deleted', async () => {
      await fill();
      const tags = storeOf(Tag);
      expect(brief((await rejection(tags.delete(await tags.get(1)))).issues)).to.deep.equal([' inUse']);
    });

    it('gets the additions of saves that run at once', async () => {
      const { store, saved } = await fill();
      const copies = await Promise.all(
        [1, 2, 3, 4, 4].map(async (key) => Object.assign(await store.get(saved[3].id), { tags: [key] })),
      );
      await Promise.all(copies.map((copy) => store.save(copy)));
      expect((await store.get(saved[3].id)).tags).to.deep.equal([1, 2, 3, 4]);
    });

    it('takes the links of many records at once', async () => {
      const { store } = await fill();
      const records = await saveAll(
        Invoice,
        Array.from({ length: 16 }, () => ({})),
      );
      await Promise.all(records.map((record) => store.save(Object.assign(record, { tags: [3] }))));
      expect(await store.count({ where: { tags: { has: 3 } } })).to.equal(16);
    });

    it('gives its list a lookup', async () => {
      const { store } = await fill();
      expect((await store.lookup('tags', { search: 'gre' })).choices).to.deep.equal([
        { value: 2, text: 'green' },
        { value: 4, text: 'grey' },
      ]);
    });
  });
}
