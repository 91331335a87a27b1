import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { connect, ensureSchema, toNodeListener } from 'formbinding/server';
import Sqlite from 'libsql';
import { useCli } from '../cli/cli-kit.js';
import { eventually, useChromium } from '../support/chromium.js';
import { DATABASES, useDatabase } from '../support/databases.js';
import { apiOf } from '../support/http.js';
import { ACCOUNT, authorize, EDITOR, modelsWith, PAGE, REQUEST, seeds, sendPage } from './contents.js';

// The files in format-1/ were written by commit 4e14d3d: see make-fixtures.js.

const fixture = (name) => readFileSync(`spec/formats/format-1/${name}`, 'utf8');
const { Account } = modelsWith(defineModel);
const STORED = {
  ...ACCOUNT,
  id: 1,
  version: 1,
  lines: ACCOUNT.lines.map((line, at) => ({ ...line, id: at + 1 })),
};

async function restore({ kind, url }) {
  const dump = fixture(`${kind.toLowerCase()}.sql`);
  if (kind === 'SQLite') {
    const file = new Sqlite(url);
    file.exec(dump);
    return file.close();
  }
  const knex = connect(kind === 'MariaDB' ? `${url}?multipleStatements=true` : url);
  // Straight to the driver, since Knex would take each question mark for a value's place.
  const connection = await knex.client.acquireConnection();
  await new Promise((resolve, reject) =>
    connection.query(dump, (error) => (error ? reject(error) : resolve())),
  );
  await knex.client.releaseConnection(connection);
  await knex.destroy();
}

describe('what was stored in format 1', () => {
  const kit = useChromium();
  const cli = useCli();

  for (const kind of DATABASES) {
    describe(`on ${kind}`, () => {
      const database = useDatabase(kind);
      before(() => restore(database));
      const api = () => apiOf({ knex: database.knex, models: [Account], authorize });

      it('needs no change to its tables, and runs no seed again', async () =>
        expect(await ensureSchema(database.knex, [Account], { seeds })).to.deep.equal({
          statements: [],
          warnings: [],
          seeds: [],
        }));

      it('is read whole', async () =>
        expect((await api().call('GET', 'accounts')).body).to.deep.equal([STORED]));

      it('recognises the repeat of a request from then', async () => {
        // An entry is kept for a week.
        await database.knex('formbinding_requests').update({ created: Date.now() });
        const reply = await api().handler(REQUEST());
        expect([
          reply.status,
          await reply.json(),
          (await api().call('GET', 'accounts/$count')).body,
        ]).to.deep.equal([201, STORED, 1]);
      });

      it('is served with its page, and added to', async () => {
        const [before] = await database.knex('contact');
        cli.write('contact.html', PAGE);
        const { url } = await cli.serve('contact.html', '--db', database.url);
        const page = await kit.newPage();
        await page.goto(url, { waitUntil: 'networkidle' });
        expect(await sendPage(page)).to.equal(201);
        const [old, added] = await (await fetch(`${url}/api/contact`)).json();
        expect(Object.values(old)).to.include.members(['Zoë', '1984-02-29', 'two\nlines', 'Help', true]);
        expect(Object.values(added).slice(1, 7)).to.deep.equal(Object.values(old).slice(1, 7));
        expect(await database.knex('contact').where({ id: 1 }).first()).to.deep.include(before);
      });

      if (kind === 'SQLite') {
        it('is offered from its drafts, and saved as it was typed', async () => {
          const { handler, call } = api();
          kit.api = toNodeListener(handler);
          const address = kit.serve(EDITOR);
          for (const [query, id] of [
            ['?id=1', 1],
            ['', 2],
          ]) {
            const page = await kit.newPage();
            const drafts = JSON.parse(fixture('drafts.json'));
            await page.clock.setSystemTime(JSON.parse(Object.values(drafts)[0]).expires - 60_000);
            await page.addInitScript((entries) => Object.assign(localStorage, entries), drafts);
            await page.goto(address + query);
            await page.click('text=Restore');
            await eventually(() => page.inputValue('#integer'), '4x');
            await page.fill('#integer', '4');
            await page.click('text=Save');
            await eventually(async () => (await call('GET', `accounts/${id}`)).body.integer, 4);
          }
          const [edited, added] = (await call('GET', 'accounts')).body;
          const lines = [
            { ...STORED.lines[0], price: '0.25' },
            STORED.lines[1],
            { id: 3, item: 'Nib', price: null },
          ];
          const moved = { ...STORED.address, city: 'Bergen' };
          expect(edited).to.deep.equal({
            ...STORED,
            version: 2,
            name: 'Edited',
            integer: 4,
            boolean: false,
            address: moved,
            lines,
          });
          expect([added.name, added.boolean, added.address.city, added.lines[0].item]).to.deep.equal([
            'New',
            true,
            'Bergen',
            'Nib',
          ]);
        });
      }
    });
  }
});
