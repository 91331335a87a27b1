import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { text as textOf } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { ensureSchema, toNodeListener } from 'formbinding/server';
import { useDatabase } from '../../support/databases.js';
import { apiOf } from '../../support/http.js';

describe('toNodeListener with a handler of the library', () => {
  const database = useDatabase('SQLite');
  const Memo = defineModel('Memo', { id: { key: true }, text: { default: '' } }, { table: 'memos' });
  const servers = [];
  before(() => ensureSchema(database.knex, [Memo]));
  after(() => servers.forEach((server) => server.close().closeAllConnections()));
  const api = (options = {}) => apiOf({ knex: database.knex, models: [Memo], ...options });
  async function listen(handler) {
    const server = createServer(toNodeListener(handler)).listen(0, '127.0.0.1');
    servers.push(server);
    await once(server, 'listening');
    return `http://127.0.0.1:${server.address().port}/api/memos`;
  }
  const JSON_TYPE = { 'content-type': 'application/json' };
  const post = (url, text) =>
    fetch(url, { method: 'POST', headers: JSON_TYPE, body: JSON.stringify({ text }) });

  it('sends just what it sends for a wrapper round that handler, which gets a Response', async () => {
    const { handler } = api({ allowedOrigins: ['https://app.example'] });
    const wrapper = async (request) => (await handler(request)).clone();
    const urls = [await listen(handler), await listen(wrapper)];
    await post(urls[0], 'Åsa 😀');
    for (const [method, path] of [
      ['GET', ''],
      ['GET', '/1'],
      ['HEAD', '/1'],
      ['GET', '/404'],
      ['PUT', ''],
    ]) {
      const replies = urls.map(async (url) => {
        const reply = await fetch(url + path, { method, headers: { origin: 'https://app.example' } });
        return [reply.status, [...reply.headers].filter(([name]) => name !== 'date'), await reply.text()];
      });
      expect(await replies[0]).to.deep.equal(await replies[1]);
    }
  });

  it('reads a body that comes whole, in pieces, or with no length', async () => {
    const url = await listen(api().handler);
    const body = Buffer.from('{"text":"😀"}');
    const length = { 'content-length': body.length };
    for (const [headers, cut] of [
      [length, body.length],
      [length, 11],
      [{}, 11],
    ]) {
      const request = send(url, { method: 'POST', headers: { ...JSON_TYPE, ...headers } });
      const replied = once(request, 'response');
      request.write(body.subarray(0, cut));
      await pause(20);
      request.end(body.subarray(cut));
      expect(JSON.parse(await textOf((await replied)[0])).text).to.equal('😀');
    }
  });

  it('lets authorize read a copy of a small body, and holds that to bodySize', async () => {
    const authorize = async (request, _, action) =>
      action === 'read' || (await request.clone().json()).text !== 'no';
    const url = await listen(api({ authorize, limits: { bodySize: 100 } }).handler);
    const replies = await Promise.all(['yes', 'no', 'x'.repeat(100)].map((text) => post(url, text)));
    expect(replies.map(({ status }) => status)).to.deep.equal([201, 403, 413]);
  });

  it('gives authorize a Request whose copy can be sent on, and a wrapper one that can be copied', async () => {
    const seen = [];
    const authorize = async (request, _, action) => {
      if (action === 'read') return true;
      const copy = new Request(request.clone());
      seen.push([
        request instanceof Request,
        copy.method,
        copy.headers.get('content-type'),
        await copy.text(),
      ]);
      return true;
    };
    expect((await post(await listen(api({ authorize }).handler), 'own')).status).to.equal(201);
    expect(seen[0]).to.deep.equal([true, 'POST', 'application/json', '{"text":"own"}']);
    const { handler } = api();
    const reply = await post(await listen((request) => handler(new Request(request))), 'wrapped');
    expect((await reply.json()).text).to.equal('wrapped');
  });

  it("never gives one request another's permissions", async () => {
    const ANSWERS = {
      all: () => true,
      hidden: () => ({ hide: ['text'] }),
      blind: (action) => action !== 'read',
    };
    const { call } = api({ authorize: (request, _, action) => ANSWERS[request.headers.get('who')](action) });
    for (const who of ['all', 'blind', 'hidden', 'all', 'hidden', 'blind']) {
      const { body } = await call('POST', 'memos', {}, { who });
      expect(Object.keys(body)).to.deep.equal(who === 'all' ? ['id', 'text'] : ['id']);
    }
  });
});
