import { addRows } from '../../samples/legacy-database/rows.js';
import { createBrokenView, createTables } from '../../samples/legacy-database/tables.js';
import { eventually, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { startServer } from '../support/processes.js';

/** Gives a suite the sample's database, and `formbinding serve` on it. */
export function useServedSample(kind) {
  const served = { database: undefined, url: undefined };
  let server;
  // The server lets go of the database before that is dropped.
  after(() => server?.stop());
  const database = useDatabase(kind);
  before(async () => {
    await createTables(database.knex);
    await addRows(database.knex);
    if (kind !== 'PostgreSQL') await createBrokenView(database.knex);
    else await database.knex.raw('create view old_suppliers as select 1 / (id - 1) as ratio from tags');
    server = await startServer(['dist/cli/main.js', 'serve', '--db', database.url]);
    Object.assign(served, { knex: database.knex, url: server.url });
  });
  return served;
}

/** The same, with what opens the application in Chromium and finds its parts. */
export function useApplication() {
  const served = useServedSample('SQLite');
  const kit = useChromium();
  const app = {
    served,
    async open(query, options = {}) {
      const page = await kit.newPage({ viewport: { width: 1280, height: 800 }, ...options });
      app.requests = [];
      page.on('request', (request) => app.requests.push(request.url()));
      await page.goto(`${served.url}/?${query}`);
      return page;
    },
    requests: [],
    button: (name) => kit.page.getByRole('button', { name, exact: true }),
    cell: (name) => kit.page.locator('.list').getByRole('gridcell', { name, exact: true }).first(),
    field: (label) => kit.page.locator('.record').getByLabel(label, { exact: true }),
    query: () => decodeURIComponent(new URL(kit.page.url()).search),
    hasCount: (text) => eventually(() => kit.page.innerText('.list .formbinding-message'), text),
    hasRecord: (title) =>
      eventually(() => kit.page.locator('.record h2').allInnerTexts(), title ? [title] : []),
  };
  return app;
}
