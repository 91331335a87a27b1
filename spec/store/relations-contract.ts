import { expect } from 'chai';
import { brief, make, rejection } from '../support/expectations.js';
import { Basket, Invoice, Item, Tag } from './relations-models.js';

/** Invoices by their titles, with the tags 1 to 4 there to be linked. */
export async function invoicesIn(storeOf, byTitle) {
  await storeOf(Tag).saveAll(
    ['red', 'green', 'blue', 'grey'].map((name, at) => make(Tag, { id: at + 1, name })),
  );
  const store = storeOf(Invoice);
  const saved = Object.entries(byTitle).map(([title, { items = [], ...values }]) =>
    make(Invoice, { title, ...values, items: items.map((item) => make(Item, item)) }),
  );
  await store.saveAll(saved);
  const titles = async (query) => {
    const found = await store.find(query);
    expect(await store.count(query)).to.equal(found.length);
    return found.map(({ title }) => title).join(' ');
  };
  return { store, saved, titles };
}

export async function refusalOf(promise) {
  const { status, message } = await rejection(promise);
  expect(status).to.equal(400, message);
  return message;
}

/** What a store can do with one model alone. */
export function relationsContract(storeOf) {
  const THREE = {
    a: {
      number: 1042,
      total: '12.50',
      rate: '0.5',
      tags: [1, 2],
      items: [
        { text: 'Bolt', quantity: 5 },
        { text: 'Nut', tags: [3] },
      ],
    },
    b: { number: 7, total: '100.00', rate: '100', tags: [2], items: [{ text: 'Bolt' }] },
    c: {},
  };

  describe('conditions', () => {
    it('take $or and $and, within each other and beside other conditions', async () => {
      const { titles } = await invoicesIn(storeOf, THREE);
      expect(await titles({ where: { $or: [{ number: 7 }, { number: null }] } })).to.equal('b c');
      expect(
        await titles({ where: { title: { ne: 'b' }, $or: [{ number: 7 }, { number: null }] } }),
      ).to.equal('c');
      const either = (...names) => ({ $or: names.map((title) => ({ title })) });
      expect(await titles({ where: { $and: [either('a', 'b'), either('b', 'c')] } })).to.equal('b');
      expect(await titles({ where: { $or: [{ title: 'a', number: 7 }, either('c')] } })).to.equal('c');
      expect(await titles({ where: { $or: [] } })).to.equal('');
    });

    it('find a record once, by one detail that meets all of "some"', async () => {
      const { store, titles } = await invoicesIn(storeOf, THREE);
      expect(await titles({ where: { items: { some: {} } } })).to.equal('a b');
      expect(await titles({ where: { items: { some: { text: 'Bolt', quantity: 1 } } } })).to.equal('b');
      expect(await titles({ where: { 'items.text': 'Bolt', 'items.quantity': 1 } })).to.equal('a b');
      expect(await titles({ where: { items: { some: { tags: { has: 3 } } } } })).to.equal('a');
      const [found] = await store.find({ where: { items: { some: { text: 'Nut' } } } });
      expect(found.items).to.have.length(2);
    });

    it('find links with "has"', async () => {
      const { titles } = await invoicesIn(storeOf, THREE);
      expect(await titles({ where: { tags: { has: 2 } } })).to.equal('a b');
      expect(await titles({ where: { $and: [{ tags: { has: 1 } }, { tags: { has: 2 } }] } })).to.equal('a');
      expect(await titles({ where: { $or: [{ tags: { has: 4 } }, { title: 'c' }] } })).to.equal('c');
    });

    it('find an item of a list in JSON with "has" too, exactly', async () => {
      const store = storeOf(Basket);
      const full = { value: ['Red', 'a"é%'], sizes: [3, 12], prices: ['1.50'] };
      await store.saveAll([make(Basket, full), make(Basket), make(Basket, { value: null })]);
      const asked = [
        ['value', 'Red'],
        ['value', 'a"é%'],
        ['sizes', '3'],
        ['prices', 1.5],
        ['value', 'red'],
        ['value', 'R'],
        ['sizes', 1],
      ];
      const counts = await Promise.all(
        asked.map(([path, has]) => store.count({ where: { [path]: { has } } })),
      );
      expect(counts).to.deep.equal([1, 1, 1, 1, 0, 0, 0]);
    });

    it('are refused by name where they make no sense', async () => {
      const store = storeOf(Invoice);
      const wrong = [
        [{ where: { $or: { title: 'a' } } }, '$or takes a list'],
        [{ where: { $or: [null] } }, 'must be an object'],
        [{ where: { items: { some: { colour: 1 } } } }, '"colour"'],
        [{ where: { items: { has: 1 } } }, 'items is a list'],
        [{ where: { tags: 1 } }, 'tags is a list'],
        [{ where: { tags: { has: 'red' } } }, 'tags'],
        [{ where: { tags: { has: [1] } } }, 'one value'],
        [{ where: { 'title.length': 1 } }, '"title.length"'],
        [{ orderBy: { 'items.text': 'asc' } }, 'items.text is a list or lies in one'],
        [{ searchIn: ['nothing'] }, '"nothing"'],
        [{ searchIn: ['items'] }, 'texts and numbers'],
        [{ details: 0 }, 'details must be'],
      ];
      for (const [query, words] of wrong) expect(await refusalOf(store.find(query))).to.include(words);
    });

    it('are limited in depth and in number', async () => {
      const store = storeOf(Invoice);
      const nested = (depth) => (depth ? { $or: [nested(depth - 1)] } : { number: { in: [1] } });
      expect(await store.count({ where: nested(6) })).to.equal(0);
      expect(await refusalOf(store.count({ where: nested(7) }))).to.match(/depth/);
      const many = (length, branch) => ({ where: { $or: Array.from({ length }, () => branch) } });
      expect(await store.count(many(500, { number: 1 }))).to.equal(0);
      expect(await refusalOf(store.count(many(501, { number: 1 })))).to.include(
        'branches may be at most 500',
      );
      expect(await store.count(many(50, { 'items.text': 'a' }))).to.equal(0);
      expect(await refusalOf(store.count(many(51, { 'items.text': 'a' })))).to.include(
        'steps may be at most 50',
      );
    });
  });

  describe('searchIn', () => {
    it('finds numbers by their digits, which a search leaves out by default', async () => {
      const { titles } = await invoicesIn(storeOf, THREE);
      const searchIn = ['title', 'number', 'total'];
      const found = {
        42: 'a',
        '12.50': 'a',
        '12,5': 'a',
        '0.00': 'b',
        '7 B': 'b',
        '7 a': '',
        1: 'a b',
        '%': '',
      };
      for (const [search, wanted] of Object.entries(found))
        expect(await titles({ search, searchIn })).to.equal(wanted, search);
      expect(await titles({ search: '00', searchIn: ['rate'] })).to.equal('b');
      expect(await titles({ search: '42' })).to.equal('');
    });

    it('looks only where it says, details included, and skips an optional path that leads nowhere', async () => {
      const { titles } = await invoicesIn(storeOf, THREE);
      expect(await titles({ search: 'nut bolt', searchIn: ['items.text'] })).to.equal('a');
      expect(await titles({ search: 'c', searchIn: ['items.text'] })).to.equal('');
      expect(await titles({ search: 'c', searchIn: ['title?', 'nothing?', 'items?'] })).to.equal('c');
      expect(await titles({ search: '', searchIn: [] })).to.equal('a b c');
    });
  });

  describe('a record that was found without its details', () => {
    it('has its links, and keeps its details through a save', async () => {
      const { store } = await invoicesIn(storeOf, THREE);
      const [a, b] = await store.find({ details: false });
      expect([a.items, a.tags]).to.deep.equal([[], [1, 2]]);
      a.title = 'changed';
      b.items.push(make(Item, { text: 'Washer' }));
      await store.saveAll([a, b]);
      a.number = 1;
      await store.save(a);
      const stored = await store.find({ limit: 2 });
      expect(stored.map(({ items }) => items.map(({ text }) => text))).to.deep.equal([
        ['Bolt', 'Nut'],
        ['Bolt', 'Washer'],
      ]);
      expect([stored[0].title, stored[0].tags, stored[0].items[1].tags]).to.deep.equal([
        'changed',
        [1, 2],
        [3],
      ]);
    });

    it('is deleted with them', async () => {
      const { store, titles } = await invoicesIn(storeOf, THREE);
      await store.delete((await store.find({ details: false }))[0]);
      expect(await titles({})).to.equal('b c');
    });
  });

  describe('a list of links', () => {
    it('holds each key once, in order', async () => {
      const { store, saved } = await invoicesIn(storeOf, { a: { tags: [3, 1, 3] }, b: { tags: null } });
      expect((await store.find()).map(({ tags }) => tags)).to.deep.equal([[1, 3], []]);
      saved[0].tags = [];
      expect((await store.get((await store.save(saved[0])).id)).tags).to.deep.equal([]);
    });

    it("merges two people's additions and removals", async () => {
      const { store, saved } = await invoicesIn(storeOf, { a: { tags: [1, 2] } });
      const [mine, theirs] = [await store.get(saved[0].id), await store.get(saved[0].id)];
      theirs.tags = [2, 3];
      mine.tags = [1, 3, 4];
      await store.save(theirs);
      await store.save(mine);
      expect([mine.tags, (await store.get(mine.id)).tags]).to.deep.equal([
        [3, 4],
        [3, 4],
      ]);
    });

    it("keeps another's addition while it is edited during a save", async () => {
      const { store, saved } = await invoicesIn(storeOf, { a: { tags: [1] } });
      const [mine] = saved;
      await store.save(Object.assign(await store.get(mine.id), { tags: [1, 2] }));
      mine.tags.push(3);
      const saving = store.save(mine);
      mine.tags.push(4);
      await saving;
      await store.save(mine);
      expect((await store.get(mine.id)).tags).to.deep.equal([1, 2, 3, 4]);
    });

    it('refuses what is no list of keys', async () => {
      const { store, saved } = await invoicesIn(storeOf, { a: { tags: [1] } });
      for (const tags of [['red'], [null], 2, [[1]]]) {
        const { issues } = await rejection(store.save(Object.assign(saved[0], { tags })));
        expect(brief(issues).join()).to.match(/^tags \w+$/);
      }
      expect((await store.get(saved[0].id)).tags).to.deep.equal([1]);
    });
  });
}
