import type { AddressInfo } from 'node:net';
import express from 'express';
import { createHandler, ensureSchema, toNodeListener } from 'formbinding/server';
import { knex } from './database.js';
import * as models from './models.js';

// Adds the tables and columns that are missing. It drops nothing.
await ensureSchema(knex, Object.values(models));

const api = createHandler({
  knex,
  models,
  // Whoever is at this computer may do everything.
  authorize: (request) => ['127.0.0.1', 'localhost'].includes(new URL(request.url).hostname),
});

const server = express()
  .use('/api', toNodeListener(api))
  .use(express.static('public'))
  .listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  });
