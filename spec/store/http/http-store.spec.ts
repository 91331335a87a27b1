import { expect } from 'chai';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { bindable, HttpStore, loadModel, model, validate } from 'formbinding';
import { createHandler, ensureSchema } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { brief, make, rejection } from '../../support/expectations.js';
import { Customer, Note, Order } from '../contract-models.js';

@model({ table: 'users' })
class User {
  @bindable({ key: true }) id?: number;
  @bindable() @Expose({ name: 'full_name' }) name = '';
  @bindable() @Transform(({ value }) => value.toLowerCase(), { toClassOnly: true }) email = '';
  @bindable() @Exclude({ toPlainOnly: true }) hint = '';
  @bindable() @Type(() => Boolean) active = true;
}

describe('HttpStore', () => {
  const database = useDatabase('SQLite');
  let handler, sent;
  const fetch = (url, init) => (sent.push(init), handler(new Request(url, init)));
  const storeWith = (options) =>
    new HttpStore(Customer, 'http://localhost/api/customers', { fetch, ...options });
  before(async () => {
    await ensureSchema(database.knex, [Customer, User]);
    handler = createHandler({ knex: database.knex, models: [Customer, User], authorize: () => true });
  });
  beforeEach(() => void (sent = []));

  it('sends only the changed fields, each with its old value, and nothing for no change', async () => {
    const store = storeWith();
    const customer = await store.save(make(Customer, { name: 'Ada' }));
    customer.address.city = 'Oslo';
    await store.save(customer);
    await store.save(customer);
    expect(sent.slice(1).map(({ body }) => JSON.parse(body))).to.deep.equal([
      { address: { city: 'Oslo' }, $was: { address: { city: '' } } },
    ]);
  });

  it('inserts once when replies are lost, even if the record is edited before the retry', async () => {
    let loses = 0;
    const store = storeWith({
      fetch: async (url, init) =>
        ((reply) => (loses-- > 0 ? expect.fail('lost') : reply))(await fetch(url, init)),
    });
    const customer = make(Customer, { name: 'Lost', orders: [make(Order, { note: 'a' })] });
    for (const note of ['b', 'c']) {
      loses = 1;
      expect((await rejection(store.save(customer))).status).to.equal(0);
      customer.orders.push(make(Order, { note }));
      await store.save(customer);
      customer.visits++;
    }
    const found = await store.find({ where: { name: 'Lost' } });
    expect(found.map(({ orders }) => orders.map(({ note }) => note))).to.deep.equal([['a', 'b', 'c']]);
    expect(customer.orders.map(({ id }) => id)).to.deep.equal(found[0].orders.map(({ id }) => id));
  });

  it('misses no row, whatever is added, deleted or edited between its pages', async () => {
    const { knex } = database;
    await ensureSchema(knex, [Note]);
    const paged = createHandler({ knex, models: [Note], authorize: () => true, limits: { pageSize: 5 } });
    const between = fc.array(
      fc.tuple(fc.constantFrom('delete', 'add', 'edit'), fc.integer({ min: 1, max: 30 }), fc.nat(8)),
      { maxLength: 8 },
    );
    const property = fc.asyncProperty(between, async (changes) => {
      await knex('notes').delete();
      await knex('notes').insert(
        Array.from({ length: 30 }, (_, at) => ({ id: at + 1, title: `${100 + at}`, body: 'old' })),
      );
      const left = [...changes];
      const fetchAndChange = async (url, init) => {
        const reply = await paged(new Request(url, init));
        const [kind, id, more] = left.shift() ?? [];
        if (kind === 'delete')
          await knex('notes')
            .whereBetween('id', [id, id + more])
            .delete();
        if (kind === 'add') await knex('notes').insert({ title: `${100 + id}a` });
        if (kind === 'edit')
          await knex('notes')
            .where({ id })
            .update({ title: `${100 + id + more}b`, body: 'edited' });
        return reply;
      };
      const found = await new HttpStore(Note, 'http://localhost/api/notes', { fetch: fetchAndChange }).find({
        orderBy: { title: 'asc' },
      });
      const ids = found.map(({ id }) => id);
      const untouched = await knex('notes').where({ body: 'old' }).orderBy('id').pluck('id');
      expect([ids.filter((id) => untouched.includes(id)), new Set(ids).size]).to.deep.equal([
        untouched,
        ids.length,
      ]);
    });
    await fc.assert(property, { seed: 11, numRuns: 60 });
  });

  it('sends its headers, and times out', async () => {
    await storeWith({ headers: async () => ({ Authorization: 'Bearer x' }) }).count();
    expect(sent[0].headers.authorization).to.equal('Bearer x');
    expect(
      (await rejection(storeWith({ fetch: () => new Promise(() => {}), timeout: 20 }).count())).message,
    ).to.match(/timed out/);
  });

  it('takes neither a login page for a save nor a wrong address for a missing record', async () => {
    const customer = make(Customer, { name: 'Ada' });
    await rejection(storeWith({ fetch: async () => new Response('<h1>Sign in</h1>') }).save(customer));
    expect(customer.id).to.equal(undefined);
    expect(
      (await rejection(new HttpStore(Customer, 'http://localhost/api/typo', { fetch }).get(1))).message,
    ).to.match(/Nothing is served/);
  });

  it('honours @Expose, @Transform and @Exclude, and does not take "false" for true', async () => {
    const body = JSON.stringify({
      full_name: 'Ada',
      email: 'ADA@example.com',
      hint: 'secret',
      active: 'false',
    });
    const reply = await fetch('http://localhost/api/users', {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json' },
    });
    expect(await reply.json()).to.deep.equal({
      id: 1,
      full_name: 'Ada',
      email: 'ada@example.com',
      active: false,
    });
    await database.knex('users').update({ email: 'Legacy@example.com' });
    const users = new HttpStore(User, 'http://localhost/api/users', { fetch });
    await users.save(
      Object.assign(await users.get(1), { name: 'Grace', email: 'new@example.com', hint: 'other' }),
    );
    expect(await database.knex('users').first()).to.include({
      name: 'Grace',
      email: 'new@example.com',
      hint: 'other',
    });
    expect((await rejection(users.find({ where: { hint: 'other' } }))).status).to.equal(400);
  });

  it("works with a class that is made from the server's description", async () => {
    const Described = await loadModel('http://localhost/api/customers', { fetch });
    const customer = new Described();
    expect(brief(await validate(customer))).to.deep.equal(['name isNotEmpty']);
    customer.name = customer.address.city = 'Described';
    await new HttpStore(Described, 'http://localhost/api/customers', { fetch }).save(customer);
    expect((await storeWith().get(customer.id)).address.city).to.equal('Described');
  });
});
