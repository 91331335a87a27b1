import { expect } from 'chai';
import { ConflictError, ValidationError } from 'formbinding';
import { brief, make, rejection } from '../support/expectations.js';
import { Customer, Line, Note, Order, Versioned } from './contract-models.js';

const order = (note, ...quantities) =>
  make(Order, { note, lines: quantities.map((quantity) => make(Line, { quantity })) });
const outline = ({ orders }) =>
  orders.map(({ note, lines }) => `${note}:${lines.map(({ quantity }) => quantity)}`);

export function savingContract(storeOf) {
  /** A stored record, as two people have loaded it. */
  const twice = async (Model, values) => {
    const store = storeOf(Model);
    const { id } = await store.save(make(Model, values));
    return [store, await store.get(id), await store.get(id)];
  };

  it('gives each new detail row its own key, to any depth', async () => {
    const store = storeOf(Customer);
    const customer = make(Customer, {
      name: 'Ada',
      orders: [order('a', 1, 2, 3), order('b', 4), order('c')],
    });
    const [first] = customer.orders;
    await store.save(customer);
    expect(customer.orders[0]).to.equal(first);
    expect(new Set(first.lines.map(({ id }) => id)).size).to.equal(3);
    expect(first.customerId).to.equal(customer.id);
    expect(await store.get(customer.id)).to.deep.equal(customer);
  });

  it('saves added, changed and removed rows together', async () => {
    const [store, customer] = await twice(Customer, {
      name: 'Ada',
      orders: [order('a', 1, 2), order('b', 3)],
    });
    customer.orders[0].lines[1].quantity = 9;
    customer.orders[0].lines.shift();
    customer.orders.splice(1, 1, order('c', 5));
    await store.save(customer);
    expect(outline(await store.get(customer.id))).to.deep.equal(['a:9', 'c:5']);
    expect(await store.get(customer.id)).to.deep.equal(customer);
  });

  it('leaves the store and the record as they were when a row is refused', async () => {
    const [store, customer] = await twice(Customer, { name: 'Ada', orders: [order('a', 1)] });
    customer.name = 'Changed';
    customer.orders.push(order('b', 1, 0));
    const error = await rejection(store.save(customer));
    expect(error).to.be.instanceOf(ValidationError);
    expect(brief(error.issues)).to.deep.equal(['orders[1].lines[1].quantity min']);
    customer.orders[1].lines.forEach((line) => Object.assign(line, { quantity: 1, serial: 'twin' }));
    expect(brief((await rejection(store.save(customer))).issues)).to.deep.equal([
      'orders[1].lines[1].serial unique',
    ]);
    expect([customer.orders[1].id, (await store.get(customer.id)).name]).to.deep.equal([undefined, 'Ada']);
  });

  it('saves all of a batch or none, and names the record that is refused', async () => {
    const store = storeOf(Customer);
    const known = await store.save(make(Customer, { name: 'Known', email: 'a@example.com' }));
    const batch = [
      known,
      make(Customer, { name: 'B' }),
      make(Customer, { name: 'C', email: 'a@example.com' }),
    ];
    const { issues } = await rejection(store.saveAll(batch));
    expect(issues).to.deep.equal([
      { path: '[2].email', code: 'unique', message: 'Email is already in use.' },
    ]);
    expect([await store.count(), batch[1].id]).to.deep.equal([1, undefined]);
    batch[2].email = null;
    await store.saveAll(batch);
    expect((await store.find()).map(({ id }) => id)).to.deep.equal(batch.map(({ id }) => id));
  });

  it('lets two people who edit different fields both win', async () => {
    const [store, mine, theirs] = await twice(Note, { title: 't', body: 'b' });
    await store.save(Object.assign(theirs, { title: 'theirs' }));
    await store.save(Object.assign(mine, { body: 'mine' }));
    expect(mine).to.include({ title: 'theirs', body: 'mine' });
    expect(await store.get(mine.id)).to.deep.equal(mine);
  });

  it('merges edits to different rows and nested fields', async () => {
    const [store, mine, theirs] = await twice(Customer, {
      name: 'Ada',
      orders: [order('a', 1), order('b', 2)],
    });
    theirs.address.city = 'Oslo';
    theirs.orders.splice(0, 1);
    theirs.orders.push(order('theirs', 3));
    await store.save(theirs);
    const added = order('mine', 4);
    mine.address.street = 'High Street';
    mine.orders[1].lines[0].quantity = 7;
    mine.orders.push(added);
    await store.save(mine);
    const stored = await store.get(mine.id);
    expect(outline(stored)).to.deep.equal(['b:7', 'theirs:3', 'mine:4']);
    expect(outline(mine)).to.have.members(outline(stored));
    expect([added.id, mine.address.city]).to.deep.equal([stored.orders[2].id, 'Oslo']);
  });

  for (const theirTitle of ['TITLE', 'title ', 'mine']) {
    it(`is a conflict when someone else has changed the same field, to "${theirTitle}"`, async () => {
      const [store, mine, theirs] = await twice(Note, { title: 'title' });
      await store.save(Object.assign(theirs, { title: theirTitle }));
      const error = await rejection(store.save(Object.assign(mine, { title: 'mine', body: 'more' })));
      expect(error).to.be.instanceOf(ConflictError);
      expect([error.paths, error.stored.title, error.stored.body, mine.title]).to.deep.equal([
        ['title'],
        theirTitle,
        '',
        'mine',
      ]);
    });
  }

  it('is a conflict to remove a row that someone changed, or change one that someone removed', async () => {
    const [store, mine, theirs] = await twice(Customer, { name: 'Ada', orders: [order('a'), order('b')] });
    theirs.orders.shift();
    theirs.orders[0].note = 'changed';
    await store.save(theirs);
    mine.orders.pop();
    mine.orders[0].note = 'changed';
    expect((await rejection(store.save(mine))).paths).to.have.length(2);
  });

  it('makes any concurrent change a conflict where there is a version', async () => {
    const [store, mine, theirs] = await twice(Versioned, { title: 't' });
    await store.save(Object.assign(theirs, { title: 'theirs' }));
    expect([mine.version, theirs.version]).to.deep.equal([1, 2]);
    expect((await rejection(store.save(Object.assign(mine, { body: 'mine' })))).paths).to.deep.equal([
      'version',
    ]);
    expect(await rejection(store.delete(mine))).to.be.instanceOf(ConflictError);
  });

  it('does not bring back a record that was deleted', async () => {
    const [store, mine, theirs] = await twice(Customer, { name: 'Ada', orders: [order('a', 1)] });
    await store.delete(theirs);
    const error = await rejection(store.save(Object.assign(mine, { name: 'Late' })));
    expect([error.name, error.stored, await store.count()]).to.deep.equal(['ConflictError', undefined, 0]);
    await store.delete(mine);
  });

  it('inserts once when one record is saved twice at the same time', async () => {
    const [store, note] = [storeOf(Note), new Note()];
    await Promise.all([store.save(note), store.save(note)]);
    const twin = new Note();
    await store.saveAll([twin, twin]);
    expect(await store.count()).to.equal(2);
  });

  it('applies two copies of one row in a batch as two saves, all or none', async () => {
    const [store, one, other] = await twice(Note, { title: 't', body: 'b' });
    const error = await rejection(
      store.saveAll([Object.assign(one, { title: '1' }), Object.assign(other, { title: '2' })]),
    );
    expect([error.paths, error.index, (await store.get(one.id)).title]).to.deep.equal([['title'], 1, 't']);
    await store.saveAll([one, Object.assign(other, { title: 't', body: '2' })]);
    expect([one, other, await store.get(one.id)].map(({ title, body }) => title + body)).to.deep.equal([
      '12',
      '12',
      '12',
    ]);
  });

  it('keeps an edit that is made while the save is under way', async () => {
    const [store, note] = await twice(Note, { title: 'a' });
    const saving = store.save(Object.assign(note, { title: 'b' }));
    note.title = 'c';
    await saving;
    expect([note.title, (await store.get(note.id)).title]).to.deep.equal(['c', 'b']);
    expect((await store.get((await store.save(note)).id)).title).to.equal('c');
  });
}
