import { expect } from 'chai';
import { BindingSource } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { eventually } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { apiOf } from '../support/http.js';
import { Bill, change, empty, Item, make, models } from './live-kit.js';

describe('a live source', () => {
  const database = useDatabase('SQLite');
  let bills, source;
  before(() => ensureSchema(database.knex, models));
  beforeEach(async () => {
    await empty(database.knex);
    bills = new Repository(database.knex, Bill, { live: true });
    await bills.saveAll(
      [...'abcd'].map((title, at) => make(Bill, { id: at + 1, title, items: [new Item()] })),
    );
  });
  afterEach(() => source.dispose());

  const open = (options = {}) => {
    const store = apiOf({ knex: database.knex, models, live: true }).storeOf(Bill, 'bills');
    source = new BindingSource(store, { live: true, ...options });
    return source.ready;
  };
  const titles = () => Array.from({ length: source.count }, (_, at) => source.at(at)?.title).join('');
  const remove = async (key) => bills.delete(await bills.get(key));

  it('keeps its records the same objects, and its position on its record', async () => {
    await open();
    await source.sortBy('title');
    await source.moveTo(1);
    const { current } = source;
    await change(bills, 2, { title: 'z' });
    await eventually(titles, 'acdz');
    expect([source.current === current, source.position, source.isDirty]).to.deep.equal([true, 3, false]);
  });

  it('shows a row that has the key of one that it deleted, and not one that it has yet to delete', async () => {
    await open();
    source.remove(source.at(1));
    await source.save();
    await eventually(titles, 'acd');
    source.remove(source.at(2));
    await bills.save(make(Bill, { id: 2, title: 'z' }));
    await eventually(titles, 'azc');
  });

  it('lets go of a record that leaves its filter, unless that has edits', async () => {
    await open({ where: { owner: 1 } });
    source.at(1).city = 'Mine';
    await bills.saveAll((await bills.find({ limit: 2 })).map((bill) => Object.assign(bill, { owner: 2 })));
    await eventually(titles, 'cbd');
    expect(await source.save()).to.equal(true);
    await source.moveTo(0);
    await eventually(titles, 'cd');
    expect(await bills.get(2)).to.include({ city: 'Mine', owner: 2 });
  });

  it('keeps showing an edited record that was deleted, until it is saved as new', async () => {
    await open();
    source.at(1).title = 'B';
    await remove(2);
    await change(bills, 1, { title: 'A' });
    await eventually(titles, 'ABcd');
    expect(await source.save()).to.equal(false);
    await eventually(titles, 'AcdB');
    expect(await source.save()).to.equal(true);
    await change(bills, 3, { title: 'C' });
    await eventually(titles, 'ACdB');
  });

  it('keeps unsaved additions and removals, and follows a record that was added here', async () => {
    await open();
    const added = source.add(make(Bill, { title: 'e' }));
    source.remove(source.at(0));
    await change(bills, 2, { title: 'B' });
    await eventually(titles, 'Bcde');
    await source.save();
    await change(bills, added.id, { title: 'E' });
    await eventually(titles, 'BcdE');
    await remove(added.id);
    await eventually(titles, 'Bcd');
  });

  it("updates its details when a row is changed through that row's own table", async () => {
    await open();
    const items = source.detail('items');
    await change(new Repository(database.knex, Item, { live: true }), items.current.id, { quantity: 7 });
    await eventually(
      () => [items.current.quantity, items.isChanged(items.current), source.isDirty],
      [7, false, false],
    );
  });
});
