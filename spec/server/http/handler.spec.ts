import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect as dial, createServer as createProxy } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { expect } from 'chai';
import express from 'express';
import { HttpStore } from 'formbinding';
import { connect, createHandler, ensureSchema, toNodeListener } from 'formbinding/server';
import { Hono } from 'hono';
import { Customer, models } from '../../store/contract-models.js';
import { useDatabase } from '../../support/databases.js';
import { brief, make } from '../../support/expectations.js';

const JSON_TYPE = { 'content-type': 'application/json' };

describe('the HTTP handler', () => {
  const database = useDatabase('SQLite');
  const logged = [];
  let handler;
  const call = async (path, init = {}) => {
    const reply = await handler(new Request(`http://localhost/api/${path}`, init));
    return { status: reply.status, headers: reply.headers, body: await reply.json().catch(() => undefined) };
  };
  const post = (body, headers = {}) =>
    call('customers', {
      method: 'POST',
      body: typeof body === 'string' ? body : JSON.stringify(body),
      headers: { ...JSON_TYPE, ...headers },
    });
  before(async () => {
    await ensureSchema(database.knex, models);
    handler = createHandler({
      knex: database.knex,
      models,
      authorize: () => true,
      limits: { bodySize: 50_000, listLength: 100, pageSize: 50 },
      onError: (error) => logged.push(error),
    });
  });

  it('refuses to start without authorize', () =>
    expect(() => createHandler({ knex: database.knex, models })).to.throw(/needs authorize/));

  const HOSTS = {
    'node:http': () => toNodeListener(handler),
    Express: () => express().use('/api', toNodeListener(handler)),
    'Express with its body parsers': () =>
      express()
        .use(express.json(), express.urlencoded({ extended: true }))
        .use('/api', toNodeListener(handler)),
    Hono: () =>
      getRequestListener(new Hono().all('/api/*', (context) => handler(context.req.raw)).fetch, {
        overrideGlobalObjects: false,
      }),
  };
  for (const [name, listener] of Object.entries(HOSTS)) {
    it(`works under ${name}`, async () => {
      const server = createServer(listener()).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const url = `http://127.0.0.1:${server.address().port}/api/customers`;
      try {
        const store = new HttpStore(Customer, url);
        const customer = await store.save(make(Customer, { name: 'Åse' }));
        await store.save(Object.assign(customer, { visits: 2 }));
        expect(await store.get(customer.id)).to.deep.equal(customer);
        await store.delete(customer);
        const posted = await fetch(url, {
          method: 'POST',
          body: new URLSearchParams({ 'customer[name]': 'Posted', 'customer[orders][0][note]': 'n' }),
        });
        expect((await posted.json()).orders[0].note).to.equal('n');
        const large = await fetch(url, {
          method: 'POST',
          headers: JSON_TYPE,
          body: JSON.stringify({ name: 'x'.repeat(90_000) }),
        });
        expect(large.status).to.equal(413);
      } finally {
        server.close();
        server.closeAllConnections();
      }
    });
  }

  it('answers a bad record with a 422 problem document that names the field', async () => {
    const { status, headers, body } = await post({
      name: '',
      visits: 'many',
      orders: [{ lines: [{ quantity: 0 }] }],
    });
    expect([status, headers.get('content-type'), body.status]).to.deep.equal([
      422,
      'application/problem+json',
      422,
    ]);
    expect(brief(body.issues)).to.deep.equal([
      'visits isNumber',
      'name isNotEmpty',
      'orders[0].lines[0].quantity min',
    ]);
  });

  it('answers any misshapen body with a 4xx', async () => {
    const bodies = [
      '',
      '{',
      'null',
      '5',
      '[5]',
      '{"name":{"a":1}}',
      '{"name":"a","orders":{}}',
      '{"name":"a","orders":[null]}',
      '{"name":"a","address":[]}',
      '{"name":"a","$was":1}',
      '[{"$key":1}]',
    ];
    for (const body of bodies) expect((await post(body)).status, body).to.be.oneOf([400, 422]);
    for (const path of [
      'customers?where={',
      'customers?limit=x',
      'customers?city=Oslo',
      'customers/%E0',
      'customers?where=null',
    ])
      expect((await call(path)).status, path).to.equal(400);
    expect([
      (await call('nope')).status,
      (await call('customers/1', { method: 'PUT' })).status,
      (await post({}, { 'content-type': 'text/plain' })).status,
    ]).to.deep.equal([404, 405, 415]);
  });

  it('writes neither a generated key nor what is undeclared, and takes a plain PATCH', async () => {
    const { body, headers, status } = await post(
      '{"id":9999,"name":"Plain","admin":true,"__proto__":{"polluted":1}}',
    );
    expect([status, body.id < 9999, 'admin' in body, {}.polluted, headers.get('location')]).to.deep.equal([
      201,
      true,
      false,
      undefined,
      `/api/customers/${body.id}`,
    ]);
    const patched = await call(`customers/${body.id}`, {
      method: 'PATCH',
      headers: JSON_TYPE,
      body: '{"id":5000,"address":{"city":"Oslo"}}',
    });
    expect(patched.body).to.deep.equal({ ...body, address: { street: '', city: 'Oslo' } });
  });

  it('answers the same request, sent many times at once, with one insert', async () => {
    const replies = await Promise.all(
      [1, 2, 3].map(() => post({ name: 'Once', email: 'once@example.com' }, { 'idempotency-key': 'k1' })),
    );
    expect(new Set(replies.map(({ status, body }) => `${status} ${body.id}`)).size).to.equal(1);
    expect((await call('customers/$count?search=once')).body).to.equal(1);
  });

  it('refuses writes from another site', async () => {
    for (const headers of [
      { origin: 'https://other.example' },
      { origin: 'null' },
      { 'sec-fetch-site': 'same-site', origin: 'http://localhost' },
    ])
      expect((await post({ name: 'X' }, headers)).status).to.equal(403);
    expect((await post({ name: 'X' }, { origin: 'http://localhost' })).status).to.equal(201);
  });

  it('names the limit that a request is over', async () => {
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    const replies = [
      await post({ name: 'x'.repeat(60_000) }),
      await post(`{"name":${'['.repeat(20_000)}${']'.repeat(20_000)}}`),
      await post({ orders: Array(101).fill({}) }),
      await post('orders[999999999][note]=x', form),
      await call('customers?limit=51'),
    ];
    expect(replies.map(({ status, body }) => `${status} ${body.limit}`)).to.deep.equal([
      '413 bodySize',
      '400 depth',
      '400 listLength',
      '400 listLength',
      '400 pageSize',
    ]);
  });

  it('describes each model, and all of them as OpenAPI', async () => {
    const { body } = await call('customers/$model');
    expect(body.fields.name).to.deep.equal({
      type: 'string',
      default: '',
      rules: [{ name: 'isNotEmpty', constraints: [] }],
    });
    const { openapi, paths, components } = (await call('openapi.json')).body;
    expect([
      openapi,
      Object.keys(paths['/customers/{key}']),
      components.schemas.customers.required,
    ]).to.deep.equal(['3.1.0', ['parameters', 'get', 'patch', 'delete'], ['name']]);
    for (const [, name] of JSON.stringify([paths, components]).matchAll(/#\/components\/schemas\/([^"]+)/g))
      expect(components.schemas).to.have.property(name);
  });

  it('reveals no SQL when something breaks', async () => {
    await call('notes');
    await database.knex.schema.dropTable('notes');
    const { status, body } = await call('notes');
    expect([status, body.detail, logged.length]).to.deep.equal([
      500,
      'The server failed to answer this request.',
      1,
    ]);
  });
});

for (const kind of ['MariaDB', 'PostgreSQL']) {
  describe(`the HTTP handler when ${kind} goes away`, () => {
    const database = useDatabase(kind);

    it('answers 503, and serves again when it is back', async () => {
      await ensureSchema(database.knex, [Customer]);
      const [target, sockets] = [new URL(database.url), new Set()];
      const proxy = createProxy((near) => {
        const far = dial(target.port, target.hostname);
        for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
        near.pipe(far).pipe(near);
      }).listen(0, '127.0.0.1');
      await once(proxy, 'listening');
      const { port } = proxy.address();
      const knex = connect(Object.assign(new URL(database.url), { hostname: '127.0.0.1', port }).href);
      const handler = createHandler({ knex, models: [Customer], authorize: () => true, onError() {} });
      const write = async () =>
        (
          await handler(
            new Request('http://localhost/api/customers', {
              method: 'POST',
              headers: { ...JSON_TYPE, 'idempotency-key': `${Math.random()}` },
              body: '{"name":"A"}',
            }),
          )
        ).status;
      const statuses = [await write()];
      proxy.close();
      for (const socket of sockets) socket.destroy();
      statuses.push(await write(), await write());
      await once(proxy.listen(port, '127.0.0.1'), 'listening');
      statuses.push(await write());
      await knex.destroy();
      proxy.close();
      expect(statuses).to.deep.equal([201, 503, 503, 201]);
    });
  });
}
