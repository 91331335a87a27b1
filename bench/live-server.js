import { createServer } from 'node:http';
import { defineModel } from 'formbinding';
import { connect, createHandler, hooksFor, toNodeListener } from 'formbinding/server';

export const Note = defineModel('Note', { id: { key: true }, text: { default: '' } }, { table: 'notes' });

/** In milliseconds, on a clock that all processes of the machine share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

if (process.env.LISTEN) {
  let committingAt;
  const api = toNodeListener(
    createHandler({
      knex: connect(process.env.DATABASE_URL),
      models: [Note],
      authorize: () => true,
      live: { url: process.env.REDIS_URL },
      // The last thing before COMMIT, so the commit itself is counted too.
      hooks: [hooksFor(Note, { saved: () => void (committingAt = now()) })],
    }),
  );
  const server = createServer((request, response) => {
    if (request.url.startsWith('/api/')) return api(request, response);
    if (request.url === '/commit') return response.end(`${committingAt}`);
    globalThis.gc();
    response.end(JSON.stringify(process.memoryUsage()));
  }).listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
}
