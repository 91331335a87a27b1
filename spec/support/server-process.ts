import { createServer } from 'node:http';
import { connect, createHandler, toNodeListener } from 'formbinding/server';
import { Customer } from '../store/contract-models.js';

const handler = createHandler({
  knex: connect(process.env.DATABASE_URL),
  models: [Customer],
  authorize: () => true,
});
const server = createServer(toNodeListener(handler)).listen(0, '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${server.address().port}`),
);
