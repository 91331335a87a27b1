// A large file up and down through a server with a 256 MB heap. FILE_MB sets its size.
import { createHash, randomBytes } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { appendFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HttpStore } from '../dist/index.js';
import { connect, ensureSchema } from '../dist/server/index.js';
import { DATABASES, scratchDatabase } from '../spec/support/databases.js';
import { startServer } from '../spec/support/processes.js';
import { Film } from './files-server.js';
import { table } from './report.js';

const MEGABYTES = Number(process.env.FILE_MB ?? 200);

async function hashOf(bytes) {
  const hash = createHash('sha256');
  for await (const part of bytes) hash.update(part);
  return hash.digest('hex');
}

async function timed(job) {
  const start = performance.now();
  const result = await job();
  return { result, seconds: (performance.now() - start) / 1000 };
}

async function post(url, file) {
  const body = new FormData();
  body.append('reel', file);
  return (await fetch(url, { method: 'POST', body })).json();
}

/** Each stores a file, and gives its record. */
const WAYS = {
  HttpStore: (url, reel) => new HttpStore(Film, `${url}/api/films`).save(Object.assign(new Film(), { reel })),
  'a posted form': (url, file) => post(`${url}/api/films`, file),
  '`readForm`': (url, file) => post(`${url}/own`, file),
};

async function measure({ kind, way, folder }, file, hash) {
  const database = await scratchDatabase(kind);
  const knex = connect(database.url);
  await ensureSchema(knex, [Film]).finally(() => knex.destroy());
  const { url, stop } = await startServer(['--max-old-space-size=256', 'bench/files-server.js'], {
    env: { DATABASE_URL: database.url, LISTEN: '1', FOLDER: folder ?? '' },
  });
  try {
    const peak = async () => (await fetch(`${url}/peak`)).json();
    await WAYS[way](url, new File(['small'], 'small'));
    const idle = await peak();
    const up = await timed(() => WAYS[way](url, file));
    const afterUp = await peak();
    const down = await timed(async () =>
      hashOf((await fetch(`${url}/api/films/$file?key=${up.result.id}&path=reel`)).body),
    );
    if (down.result !== hash) throw new Error(`The file came back changed from ${kind}.`);
    return [folder ? 'a folder' : kind, way, up.seconds, down.seconds, idle, afterUp, await peak()];
  } finally {
    await stop();
    await database.drop();
  }
}

export default async function files() {
  const scratch = await mkdtemp(join(tmpdir(), 'formbinding-'));
  try {
    const path = join(scratch, 'reel');
    for (let count = 0; count < MEGABYTES; count++) await appendFile(path, randomBytes(1e6));
    const file = new File([await openAsBlob(path)], 'reel.bin');
    const hash = await hashOf(file.stream());
    const cases = [
      ...DATABASES.map((kind) => ({ kind, way: 'HttpStore' })),
      ...Object.keys(WAYS).map((way) => ({ kind: 'SQLite', way, folder: join(scratch, 'files') })),
    ];
    const rows = [];
    for (const each of cases) rows.push(await measure(each, file, hash));
    const header = ['stored in', 'sent by', 's up', 's down', 'MB before', 'MB after up', 'MB after down'];
    table(`A file of ${MEGABYTES} MB: seconds, and the server's peak RSS`, header, rows);
  } finally {
    await rm(scratch, { recursive: true });
  }
}
