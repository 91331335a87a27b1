// Writes the fixtures of a format with the release that introduced it. They are made once, and never again.
//   git worktree add /tmp/release 4e14d3d && (cd /tmp/release && npm run setup)
//   node --import @swc-node/register/esm-register spec/formats/make-fixtures.js /tmp/release spec/formats/format-1
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { launchChromium } from '../support/chromium.js';
import { DATABASES, scratchDatabase } from '../support/databases.js';
import { startServer } from '../support/processes.js';
import { authorize, EDITOR, modelsWith, PAGE, REQUEST, seeds, sendPage } from './contents.js';

const [release, folder] = process.argv.slice(2).map((path) => resolve(path));
const { defineModel } = await import(`${release}/dist/index.js`);
const { connect, createHandler, ensureSchema, toNodeListener } = await import(
  `${release}/dist/server/index.js`
);
const { Account } = modelsWith(defineModel);
const browser = await launchChromium();

const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });
const DUMPS = {
  SQLite: (url) => output('sqlite3', url, '.dump'),
  MariaDB(url) {
    const { hostname, port, username, pathname } = new URL(url);
    const dump = output(
      'mariadb-dump',
      '--compact',
      `-h${hostname}`,
      `-P${port}`,
      `-u${username}`,
      pathname.slice(1),
    );
    return `SET foreign_key_checks = 0;\n${dump.replace(/^\/\*.*\n/gm, '')}`;
  },
  PostgreSQL: (url) =>
    output('pg_dump', '--inserts', '--no-owner', url).replace(/^(--.*|\\.*|SET .*|)\n/gm, ''),
};

async function fillThroughServe(url) {
  const cwd = mkdtempSync(join(tmpdir(), 'formbinding-'));
  writeFileSync(join(cwd, 'contact.html'), PAGE);
  const server = await startServer([`${release}/dist/cli/main.js`, 'serve', 'contact.html', '--db', url], {
    cwd,
  });
  const page = await browser.newPage();
  await page.goto(server.url, { waitUntil: 'networkidle' });
  await sendPage(page);
  await server.stop();
}

async function draftsOf(handler) {
  const api = toNodeListener(handler);
  const server = createServer((request, response) => {
    if (request.url.startsWith('/api/')) return api(request, response);
    response.setHeader('content-type', request.url.endsWith('.js') ? 'text/javascript' : 'text/html');
    response.end(request.url.endsWith('.js') ? readFileSync(`${release}/dist/formbinding.min.js`) : EDITOR);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const context = await browser.newContext();
  let page;
  for (const query of ['?id=1', '']) {
    page = await context.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/${query}`, { waitUntil: 'networkidle' });
    await page.fill('#name', query ? 'Edited' : 'New');
    await page.fill('#integer', '4x');
    await page.fill('[name="address.city"]', 'Bergen');
    await page.click('#addLine');
    await page.keyboard.type('Nib');
    if (query) await page.fill('[name*=price] >> nth=0', '0.25');
    await page.click('#boolean');
  }
  const drafts = await page.evaluate(() => ({ ...localStorage }));
  await context.close();
  server.close();
  return drafts;
}

for (const kind of DATABASES) {
  const { url, drop } = await scratchDatabase(kind);
  const knex = connect(url);
  await ensureSchema(knex, [Account], { seeds });
  const handler = createHandler({ knex, models: [Account], authorize });
  await handler(REQUEST());
  await fillThroughServe(url);
  writeFileSync(join(folder, `${kind.toLowerCase()}.sql`), DUMPS[kind](url));
  if (kind === 'SQLite')
    writeFileSync(join(folder, 'drafts.json'), `${JSON.stringify(await draftsOf(handler), null, 2)}\n`);
  await knex.destroy();
  await drop();
}
await browser.close();
