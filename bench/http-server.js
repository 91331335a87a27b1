// Serves the table of people in the way that CONTENDER names. All three stand on node:http and the same Knex set-up.
import { createServer } from 'node:http';
import { connect, createHandler, toNodeListener } from '../dist/server/index.js';

const knex = connect(process.env.DATABASE_URL);

function readJson(request) {
  return new Promise((resolve) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => resolve(JSON.parse(Buffer.concat(chunks))));
  });
}

function send(response, status, body) {
  response.statusCode = status;
  response.setHeader('content-type', 'application/json');
  response.end(JSON.stringify(body));
}

async function formbinding() {
  const { Person } = await import('./person.js');
  return toNodeListener(createHandler({ knex, models: [Person], authorize: () => true }));
}

/** No rules, no permissions, no check for others' changes, and no log of requests. */
function handWritten() {
  return async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    if (request.method === 'GET') {
      const page = knex('people')
        .orderBy('id')
        .limit(Number(searchParams.get('limit')));
      return send(response, 200, await page.offset(Number(searchParams.get('offset'))));
    }
    const id = Number(pathname.split('/').at(-1));
    const { visits } = await readJson(request);
    await knex('people').where({ id }).update({ visits });
    send(response, 200, await knex('people').where({ id }).first());
  };
}

async function remult() {
  const { createRemultServer } = await import('remult/server');
  const { KnexDataProvider } = await import('remult/remult-knex');
  const { RemultPerson } = await import('./remult-person.js');
  const dataProvider = new KnexDataProvider(knex);
  const api = createRemultServer({
    entities: [RemultPerson],
    dataProvider,
    ensureSchema: false,
    logApiEndPoints: false,
  });
  return async (request, response) => {
    if (request.method !== 'GET') request.body = await readJson(request);
    const { statusCode, data } = await api.handle(request);
    send(response, statusCode, data);
  };
}

const listener = await { formbinding, 'hand-written': handWritten, Remult: remult }[process.env.CONTENDER]();
const server = createServer((request, response) =>
  request.url === '/cpu' ? send(response, 200, process.cpuUsage()) : listener(request, response),
);
server.keepAliveTimeout = 0;
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
process.on('SIGTERM', () => process.exit());
