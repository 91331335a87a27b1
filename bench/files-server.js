// It runs the built package with no loader, whose own memory would be counted too.
import { createServer } from 'node:http';
import { defineModel } from '../dist/index.js';
import { connect, createHandler, readForm, Repository, toNodeListener } from '../dist/server/index.js';

export const Film = defineModel(
  'Film',
  { id: { key: true }, reel: { type: 'attachment' } },
  { table: 'films' },
);

if (process.env.LISTEN) {
  const knex = connect(process.env.DATABASE_URL);
  const files = process.env.FOLDER ? { folder: process.env.FOLDER } : undefined;
  const handler = createHandler({ knex, models: [Film], files, authorize: () => true });
  let peak = 0;
  setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 10);
  const route = async (request) => {
    if (request.url.endsWith('/peak')) return Response.json(peak / 1e6);
    if (!request.url.endsWith('/own')) return handler(request);
    const { record } = await readForm(request, Film);
    return Response.json(await new Repository(knex, Film, { files }).save(record));
  };
  const server = createServer(toNodeListener(route)).listen(0, '127.0.0.1', () =>
    console.log(`http://127.0.0.1:${server.address().port}`),
  );
}
