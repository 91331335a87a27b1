import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createHandler, ensureSchema, toNodeListener } from 'formbinding/server';
import knexFactory from 'knex';
import config from '../knexfile.js';
import { allModels, seeds } from './database/seed-data.js';
import { invoicingApi } from './invoices/api.js';
import { startPage } from './invoices/sign-in.js';
import { toDatabaseApplication } from './legacy-database/serve.js';
import { models } from './models.js';
import { signUp } from './no-script/sign-up.js';
import { sampleFile } from './pages.js';

const knex = knexFactory(config);
await ensureSchema(knex, allModels, { seeds });

// The samples listen on loopback only, and let everyone there do everything.
const api = createHandler({ knex, models, authorize: () => true, live: true });
const invoicing = invoicingApi(knex);

function route(request: Request): Response | Promise<Response> {
  const { hostname, pathname } = new URL(request.url);
  if (!['127.0.0.1', 'localhost'].includes(hostname)) return new Response('Use localhost.', { status: 403 });
  if (pathname.startsWith('/api/')) return api(request);
  if (pathname.startsWith('/invoices/api/')) return invoicing(request);
  if (pathname === '/invoices/') return startPage(request);
  if (pathname === '/legacy-database/') return toDatabaseApplication();
  return pathname === '/no-script/' ? signUp(request, knex) : sampleFile(pathname);
}

const server = createServer(toNodeListener(route)).listen(
  Number(process.env.PORT ?? 3000),
  '127.0.0.1',
  () => {
    console.log(`The samples are at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  },
);
