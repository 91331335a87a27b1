import { expect } from 'chai';
import { BindingSource, FormBinder, MemoryStore } from 'formbinding';
import { fillForm } from 'formbinding/testing';
import { Customer, Line, Order } from '../../store/contract-models.js';
import { eventually } from '../../support/chromium.js';
import { brief, make } from '../../support/expectations.js';
import { formWith } from '../../support/happy-dom.js';

const people = () => ['Zoe', 'Émile', 'adam', 'Eve'].map((name, age) => ({ name, age }));
const names = (source) => Array.from({ length: source.count }, (_, at) => source.at(at)?.name).join();

describe('BindingSource', () => {
  describe('over a list', () => {
    it('sorts alphabetically and filters, keeps its current record, and never reorders the list', () => {
      const list = people();
      const source = new BindingSource(list);
      source.sortBy('name', 'asc');
      expect([names(source), source.position, source.current, list[0].name]).to.deep.equal([
        'adam,Émile,Eve,Zoe',
        3,
        list[0],
        'Zoe',
      ]);
      source.sortBy('age', 'desc');
      source.filter(({ age }) => age > 0);
      expect(names(source)).to.equal('Eve,adam,Émile');
      source.filter({ where: { age: { lt: 3 } }, search: 'E' });
      expect(names(source)).to.equal('Émile,Zoe');
    });

    it('follows changes by code, and two sources keep their own positions', () => {
      const list = people();
      const [one, two] = [new BindingSource(list), new BindingSource(list)];
      two.position = 2;
      list.unshift({ name: 'First', age: 9 });
      expect([one.position, one.current.name, two.position, two.current.name, one.count]).to.deep.equal([
        1,
        'Zoe',
        3,
        'adam',
        5,
      ]);
      one.remove(two.current);
      expect(two.current.name).to.equal('Eve');
      list.splice(0);
      expect([one.position, one.current]).to.deep.equal([-1, undefined]);
    });

    it('works over a Map', async () => {
      const map = new Map(people().map((person) => [person.name, person]));
      const source = new BindingSource(map);
      map.delete('Zoe');
      source.add({ name: 'Added', age: 1 });
      expect([
        names(source),
        source.position,
        map.size,
        (await source.find(({ name }) => name === 'adam')).age,
      ]).to.deep.equal(['Émile,adam,Eve,Added', 3, 4, 2]);
    });

    it('discards edits, additions and removals', () => {
      const list = people();
      const source = new BindingSource(list);
      source.current.name = 'Changed';
      source.remove(list[2]);
      source.add();
      expect(source.isDirty).to.equal(true);
      source.discard();
      expect([list, source.isDirty]).to.deep.equal([people(), false]);
    });

    it('is followed by a form and a select, and is held by text that does not convert', async () => {
      const [{ form, $ }, source] = [
        formWith('<div><input id="age"></div><select></select>'),
        new BindingSource(people()),
      ];
      source.bind($('div'));
      source.bind($('select'), 'name');
      source.position = 2;
      await null;
      expect([$('#age').value, $('select').selectedIndex, $('select').textContent]).to.deep.equal([
        '2',
        2,
        'ZoeÉmileadamEve',
      ]);
      await fillForm(form, { age: 'old' });
      expect([await source.moveTo(0), $('#age').value]).to.deep.equal([false, 'old']);
    });
  });

  describe('over a store', () => {
    let store, source, queries;
    beforeEach(async () => {
      store = new MemoryStore(Customer);
      const orders = (at) => [
        make(Order, { note: `order ${at}`, lines: [make(Line, { quantity: at + 1 })] }),
      ];
      await store.saveAll(
        Array.from({ length: 25 }, (_, at) => make(Customer, { name: `C${10 + at}`, orders: orders(at) })),
      );
      const find = store.find.bind(store);
      queries = [];
      store.find = (query) => (queries.push(query), find(query));
      await (source = new BindingSource(store, { pageSize: 10 })).ready;
    });

    it('pages, and sorts, filters and finds through the store', async () => {
      expect([source.count, source.current.name, queries.length]).to.deep.equal([25, 'C10', 1]);
      await source.moveTo(24);
      expect([source.current.name, queries.map(({ offset }) => offset)]).to.deep.equal(['C34', [0, 20]]);
      expect([(await source.find({ where: { id: 15 } })).name, source.position]).to.deep.equal(['C24', 14]);
      source.sortBy('name', 'desc');
      await source.filter({ search: 'c2' });
      expect([source.count, source.current.name, queries.at(-1).search]).to.deep.equal([10, 'C29', 'c2']);
      expect(() => source.filter(() => true)).to.throw(/filtered on the server/);
    });

    it('keeps edits from the store until save, through sorting and paging', async () => {
      source.current.name = 'Z edited';
      source.remove(source.at(1));
      source.add().name = 'Added';
      await source.sortBy('id', 'desc');
      await source.load(0, 25);
      expect([
        source.count,
        names(source).split(',').slice(-3),
        await store.count({ search: 'ed' }),
      ]).to.deep.equal([25, ['C12', 'Z edited', 'Added'], 0]);
      expect(await source.save()).to.equal(true);
      await source.load(0, 25);
      expect([
        source.isDirty,
        source.count,
        await store.count(),
        await store.count({ search: 'ed' }),
        await store.get(2),
      ]).to.deep.equal([false, 25, 25, 2, undefined]);
    });

    it('leaves issues with their records, and a failure as its error', async () => {
      const [first, second] = [source.at(0), source.at(1)];
      second.email = first.email = 'twin';
      await null;
      expect([await source.save(), brief(source.issuesOf(second))]).to.deep.equal([false, ['email unique']]);
      store.saveAll = () => Promise.reject(new Error('Away.'));
      expect([await source.save(), source.error.message, source.isDirty]).to.deep.equal([
        false,
        'Away.',
        true,
      ]);
    });

    it('saves an edit that code made just before', async () => {
      source.current.name = 'At once';
      await source.save();
      expect((await store.get(1)).name).to.equal('At once');
    });

    it('saves what its form shows, and nothing while that does not convert', async () => {
      const { form, $ } = formWith('<input id="name"><input id="visits">');
      source.bind(form);
      await fillForm(form, { visits: '12' });
      $('#visits').value = '12o0';
      expect([await source.save(), (await store.get(1)).visits]).to.deep.equal([false, 0]);
      $('#visits').value = '1200';
      expect([await source.save(), (await store.get(1)).visits]).to.deep.equal([true, 1200]);
    });

    it('keeps a record editor up to date when the record is saved around it', async () => {
      const { form } = formWith('<input id="name">');
      const binder = new FormBinder(form, Customer, store);
      await binder.open(source.current);
      await fillForm(form, { name: 'Z' });
      await source.save();
      await fillForm(form, { name: 'C10' });
      expect([binder.isDirty, await binder.save(), (await store.get(1)).name]).to.deep.equal([
        true,
        true,
        'C10',
      ]);
    });

    it('puts back a removed detail after its master has been away', async () => {
      const orders = source.detail('orders');
      orders.remove();
      source.position = 1;
      source.position = 0;
      orders.discard();
      expect([orders.count, source.isDirty]).to.deep.equal([1, false]);
    });

    it('has details that follow their master to any depth, and are saved with it', async () => {
      const lines = source.detail('orders').detail('lines');
      source.position = 3;
      expect(lines.current.quantity).to.equal(4);
      const added = lines.add();
      expect([
        lines.isDirty,
        lines.isNew(added),
        await lines.save(),
        lines.isNew(added),
        lines.isDirty,
      ]).to.deep.equal([true, true, true, false, false]);
      expect((await store.get(4)).orders[0].lines).to.have.length(2);
      lines.current.quantity = 50;
      source.discard();
      expect(lines.current.quantity).to.equal(1);
    });

    it('lets a record editor save before the position moves, add, and delete', async () => {
      const { form, $ } = formWith('<input id="name">');
      const binder = new FormBinder(form, Customer, store, { confirm: () => true });
      source.bind(binder);
      await eventually(() => $('#name').value, 'C10');
      await fillForm(form, { name: '' });
      expect(await source.moveTo(1)).to.equal(false);
      await fillForm(form, { name: 'Mended' });
      await source.moveTo(1);
      await eventually(
        async () => [$('#name').value, (await store.get(1)).name, source.isDirty],
        ['C11', 'Mended', false],
      );
      await binder.delete();
      await eventually(() => [$('#name').value, source.count], ['C12', 24]);
      await binder.addNew();
      await eventually(() => [source.position, source.count], [24, 25]);
      await source.moveTo(0);
      await eventually(() => [$('#name').value, source.count], ['Mended', 24]);
      await binder.load(20);
      await eventually(() => source.position, 18);
    });
  });
});
