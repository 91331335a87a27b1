import { expect } from 'chai';
import { IsCreditCard, IsOptional } from 'class-validator';
import { bindable, model } from 'formbinding';
import { make, rejection } from '../support/expectations.js';

class Card {
  @bindable({ type: 'string' }) holder: string | null = null;
  @bindable({ type: 'string' }) number: string | null = null;
}

@model({ table: 'postings' })
export class Posting {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'integer' }) ledgerId?: number;
  @bindable({ type: 'decimal', scale: 2 }) amount = '0.00';
  @bindable() pin = '';
}

@model({ table: 'ledgers', history: true })
export class Ledger {
  @bindable({ key: true }) id?: number;
  @bindable({ unique: true }) name = '';
  @bindable({ type: 'datetime' }) closed: Date | null = null;
  @bindable({ type: 'bigint' }) serial: bigint | null = null;
  @bindable({ list: () => Posting }) postings: Posting[] = [];
  @bindable() passwordHash = '';
  @bindable({ type: 'string' }) @IsOptional() @IsCreditCard() payment: string | null = null;
  @bindable({ type: () => Card }) card = new Card();
  @bindable({ type: 'json' }) settings: unknown = null;
  @bindable({ stamp: 'createdBy' }) creator?: string;
  @bindable({ stamp: 'updatedBy' }) editor?: string;
}

@model({ table: 'rates', history: true })
export class Rate {
  @bindable({ key: true }) region = '';
  @bindable({ key: true, type: 'date' }) since = '2024-01-01';
  @bindable({ type: 'integer' }) percent = 0;
}

/** `storeOf` gives a store whose user is `session.user`, whoever that is at the time. */
export function historyContract(storeOf, session) {
  const as = (id) => (session.user = id && { id });
  const ledger = (name, ...amounts) =>
    make(Ledger, { name, postings: amounts.map((amount) => make(Posting, { amount })) });
  const outline = (entries) => entries.map(({ action, user }) => `${action} ${user}`);

  it('tells who changed what and when, newest first, details included', async () => {
    as('ada');
    const started = Date.now();
    const store = storeOf(Ledger);
    const record = await store.save(ledger('a', '1.00', '2.00'));
    const [first, second] = record.postings.map(({ id }) => ({ id, ledgerId: record.id }));
    as('bob');
    Object.assign(record, { name: 'b', closed: new Date(5000), serial: 2n ** 60n });
    record.postings.shift();
    record.postings[0].amount = '2.50';
    record.postings.push(make(Posting, { amount: '3.00' }));
    await store.save(record);
    const entries = await store.history(record.id);
    expect(outline(entries)).to.deep.equal(['update bob', 'create ada']);
    expect(+entries[1].at).to.be.within(started, +entries[0].at);
    expect(entries[0].changes).to.deep.equal([
      { path: 'name', from: 'a', to: 'b' },
      { path: 'closed', from: null, to: new Date(5000) },
      { path: 'serial', from: null, to: 2n ** 60n },
      { path: 'postings[0]', from: { ...first, amount: '1.00' }, to: null },
      { path: 'postings[0].amount', from: '2.00', to: '2.50' },
      { path: 'postings[1]', from: null, to: { ...second, id: record.postings[1].id, amount: '3.00' } },
    ]);
    expect(entries[1].changes.map(({ path }) => path)).to.deep.equal([
      'id',
      'name',
      'postings[0]',
      'postings[1]',
    ]);
    expect(entries[0].record).to.deep.equal(record);
    expect(entries[1].record.postings.map(({ amount }) => amount)).to.deep.equal(['1.00', '2.00']);
  });

  it('keeps nothing of a save that fails or changes nothing, or of another record', async () => {
    as(undefined);
    const store = storeOf(Ledger);
    const [record] = await store.saveAll([ledger('a'), ledger('b')]);
    await store.save(record);
    await rejection(store.saveAll([Object.assign(record, { name: 'c' }), ledger('b')]));
    expect(outline(await store.history(record.id))).to.deep.equal(['create null']);
    expect([await store.history(record.id + 5), await store.history('no key')]).to.deep.equal([[], []]);
  });

  it('never holds a password or a card, at any depth', async () => {
    const store = storeOf(Ledger);
    const secrets = (mark) => ({
      passwordHash: `secret${mark}`,
      payment: mark ? '4111111111111111' : '5555555555554444',
      card: make(Card, { holder: 'A', number: `secret${mark}` }),
      settings: { mail: [{ smtp_password: `secret${mark}` }] },
    });
    const record = Object.assign(ledger('a', '1.00'), secrets(0));
    record.postings[0].pin = 'secret';
    await store.save(record);
    await store.save(Object.assign(record, secrets(1)));
    await store.save(Object.assign(record, secrets(0), { name: 'b' }));
    const { id } = record;
    await store.delete(record);
    const entries = await store.history(id);
    expect(entries.map(({ action }) => action)).to.deep.equal(['delete', 'update', 'create']);
    expect(JSON.stringify(entries))
      .to.include('"holder":"A"')
      .and.not.match(/secret|4111|5555/);
  });

  it('brings a deleted record back with its key, its details and who created it', async () => {
    as('ada');
    const store = storeOf(Ledger);
    const [record, other] = await store.saveAll([ledger('a', '1.00', '2.00'), ledger('b')]);
    const stored = await store.get(record.id);
    await store.delete(record);
    await store.delete(other);
    expect((await store.deleted()).map((entry) => entry.record.name)).to.deep.equal(['b', 'a']);
    as('bob');
    const back = await store.undelete(stored.id);
    expect(back).to.deep.equal(Object.assign(stored, { editor: 'bob' }));
    expect(await store.undelete(stored.id)).to.deep.equal(back);
    await store.save(Object.assign(back, { name: 'c' }));
    expect(outline(await store.history(stored.id))).to.deep.equal([
      'update bob',
      'create bob',
      'delete ada',
      'create ada',
    ]);
    expect((await store.deleted()).map((entry) => entry.record.name)).to.deep.equal(['b']);
    expect((await store.save(ledger('d'))).id).to.be.above(other.id);
  });

  it('says why a record cannot come back', async () => {
    const store = storeOf(Ledger);
    const record = await store.save(ledger('a'));
    const { id } = record;
    await store.delete(record);
    await store.save(ledger('a'));
    expect((await rejection(store.undelete(id))).issues[0]).to.include({ path: 'name', code: 'unique' });
    expect(await rejection(store.undelete(id + 9))).to.include({ status: 404 });
  });

  it('follows a record whose key changes, through a long history', async () => {
    const store = storeOf(Rate);
    const rate = await store.save(make(Rate, { region: 'a,b' }));
    for (rate.percent = 1; rate.percent < 55; rate.percent++) await store.save(rate);
    await store.save(Object.assign(rate, { region: 'c' }));
    const entries = await store.history({ region: 'c', since: '2024-01-01' });
    expect(entries.map(({ record }) => record.percent)).to.deep.equal([...Array(56).keys()].reverse());
    expect(await store.history(['a,b', '2024-01-01'])).to.deep.equal([]);
  });
}
