import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, createHandler, toNodeListener } from 'formbinding/server';
import { models } from './live-kit.js';

// One of several processes. A request's `tenant` header picks one of the databases.

const PAGE = `<!doctype html><meta charset="utf-8"><script src="/formbinding.min.js" data-live></script>
  <form data-formbinding="/api/bills"><input id="title"><input id="city"><button id="btnSave">Save</button></form>`;

const tenants = JSON.parse(process.env.DATABASE_URLS).map((url) => connect(url));
const api = toNodeListener(
  createHandler({
    knex: (request) => tenants[Number(request.headers.get('tenant'))],
    models,
    authorize: () => true,
    live: { url: process.env.REDIS_URL },
    onError: (error) => console.error(error.message),
  }),
);
const server = createServer((request, response) => {
  if (request.url.startsWith('/api/')) return api(request, response);
  const isScript = /^\/[\w-]+\.min\.js$/.test(request.url);
  response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
  response.end(isScript ? readFileSync(`dist${request.url}`) : PAGE);
}).listen(Number(process.env.PORT), '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${server.address().port}`),
);
