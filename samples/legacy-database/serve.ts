import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { connect } from 'formbinding/server';
import { addRows } from './rows.js';
import { createBrokenView, createTables } from './tables.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

let address: Promise<string> | undefined;

/** Makes the database afresh, and runs `formbinding serve --db` on it for as long as this process lives. */
async function start(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'formbinding-sample-'));
  const file = join(folder, 'garden.sqlite');
  const knex = connect(file);
  for (const step of [createTables, addRows, createBrokenView]) await step(knex);
  await knex.destroy();

  const server = spawn(process.execPath, [COMMAND, 'serve', '--db', file, '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit());
  process.once('exit', () => {
    server.kill();
    rmSync(folder, { recursive: true, force: true });
  });
  for await (const line of createInterface(server.stdout)) {
    if (line.startsWith('Serving ')) return line.slice('Serving '.length);
  }
  throw new Error('formbinding serve did not start.');
}

/** Leads to the database application, which has a port of its own. */
export async function toDatabaseApplication(): Promise<Response> {
  address ??= start();
  return Response.redirect(`${await address}?table=orders`, 302);
}
