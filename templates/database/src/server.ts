import type { AddressInfo } from 'node:net';
import express from 'express';
import { createHandler, toNodeListener } from 'formbinding/server';
import { knex } from './database.js';
import { tables } from './tables.js';

const api = createHandler({
  knex,
  models: tables.map(({ Model }) => Model),
  // The default would add a table to the database, whose schema is left as it is.
  requestLog: 'memory',
  // Whoever is at this computer may do everything.
  authorize: (request, Model, action) =>
    ['127.0.0.1', 'localhost'].includes(new URL(request.url).hostname) &&
    (action === 'read' || tables.some((table) => table.Model === Model && !table.isReadOnly)),
});

const server = express()
  .use('/api', toNodeListener(api))
  .use(express.static('public'))
  .listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  });
