import { expect } from 'chai';
import fc from 'fast-check';
import { createHandler, modelsFromDatabase, toNodeListener } from 'formbinding/server';
import { eventually, useChromium } from '../support/chromium.js';
import { DATABASES, useDatabase } from '../support/databases.js';
import { COLUMN_TYPES, DECLARATIONS } from './column-types.js';

/** Each shows the row, and gives the control in which a column is edited. */
const SCREENS = {
  'a generated form': {
    async show() {
      const Model = await loadModel('/api/kinds');
      const store = new HttpStore(Model, '/api/kinds');
      window.form = renderForm(Model, { store, record: await store.get(1) });
      $('main').append(form);
    },
    controlFor: async (page, at) => page.locator(`[name=c${at}]`),
    readOnlyText: (page, at) => page.locator(`[name=c${at}][readonly]`).inputValue(),
    save: (page) => page.keyboard.press('Control+s'),
  },
  'a grid': {
    async show() {
      const Model = await loadModel('/api/kinds');
      window.source = new BindingSource(new HttpStore(Model, '/api/kinds'));
      window.grid = new Grid($('main'), source);
      await source.ready;
    },
    async controlFor(page, at) {
      await page.locator(`[aria-rowindex="2"] > [aria-colindex="${at + 2}"]`).click();
      await page.keyboard.press('F2');
      return page.locator('[role=gridcell] :is(input, textarea, select)');
    },
    readOnlyText: (page, at) =>
      page.locator(`[aria-rowindex="2"] > [aria-colindex="${at + 2}"][aria-readonly=true]`).textContent(),
    async save(page) {
      await page.keyboard.press('Tab');
      await page.evaluate(() => source.save());
    },
  },
};

/** The expression for a column's exact content, as text. */
function textOf(kind, type, name) {
  if (kind !== 'PostgreSQL' && /blob|binary/.test(type)) return `hex(${name})`;
  if (kind !== 'MariaDB') return `cast(${name} as text)`;
  if (/^geom|point|linestring|polygon/.test(type))
    return `replace(concat('SRID=', st_srid(${name}), ';', st_astext(${name})), 'SRID=0;', '')`;
  return `cast(${type.startsWith('bit') ? `${name} + 0` : name} as char)`;
}

async function enter(control, typed) {
  const type = await control.evaluate((element) => element.type);
  await control.focus();
  if (type === 'checkbox') await control.setChecked(typed);
  else if (type === 'select-one') await control.selectOption(`${typed}`);
  else await control.fill(typed);
}

for (const kind of DATABASES) {
  describe(`a table of every column type on ${kind}, in Chromium`, function () {
    this.timeout(120_000);
    const database = useDatabase(kind);
    const kit = useChromium();
    const columns = COLUMN_TYPES[kind];
    const storedTexts = async () => {
      const texts = columns.map(([type], at) =>
        database.knex.raw(`${textOf(kind, type, `c${at}`)} as c${at}`),
      );
      return database.knex.transaction(async (transaction) => {
        if (kind === 'PostgreSQL') await transaction.raw("set local time zone 'UTC'");
        return { ...(await transaction('kinds').first(texts)) };
      });
    };

    before(async () => {
      for (const declaration of DECLARATIONS[kind] ?? []) await database.knex.raw(declaration);
      await database.knex.raw(
        `create table kinds (id int primary key, ${columns.map(([type], at) => `c${at} ${type}`)})`,
      );
    });
    beforeEach(async () => {
      await database.knex('kinds').delete();
      await database.knex.raw(`insert into kinds values (1, ${columns.map(([, stored]) => stored)})`);
      const { kinds } = await modelsFromDatabase(database.knex, { zoneless: 'local' });
      kit.api = toNodeListener(
        createHandler({ knex: database.knex, models: [kinds], authorize: () => true }),
      );
    });

    if (kind === 'PostgreSQL') {
      it('has every type that the server lists, but for those that only it can write', async () => {
        const { rows } = await database.knex.raw(`select typname from pg_type
          where typnamespace = 'pg_catalog'::regnamespace and typtype in ('b', 'r', 'm') and typname !~ '^_'
            and oid not in (select atttypid from pg_attribute where attrelid = 'kinds'::regclass)`);
        const internal = /^(pg_(node_tree|ndistinct|dependencies|mcv_list|brin_\w+)|gtsvector)$/;
        expect(rows.filter(({ typname }) => !internal.test(typname))).to.deep.equal([]);
      });
    }

    for (const [name, screen] of Object.entries(SCREENS)) {
      it(`has exactly the cell changed that is edited in ${name}`, async () => {
        const page = await kit.open('<main style="height:400px"></main>', screen.show, {
          timezoneId: 'America/New_York',
          viewport: { width: 20_000, height: 600 },
        });
        const places = [...columns.keys()];
        const [order] = fc.sample(fc.shuffledSubarray(places, { minLength: places.length }), {
          seed: 14,
          numRuns: 1,
        });
        const expected = await storedTexts();
        for (const at of order) {
          const [type, , typed, stored = typed] = columns[at];
          if (typed === undefined) {
            expect(await screen.readOnlyText(page, at), type).to.match(/^\d+ bytes/);
            continue;
          }
          const control = await screen.controlFor(page, at);
          expect(await control.inputValue(), `what a column of ${type} shows`).not.to.equal('');
          await enter(control, typed);
          await screen.save(page);
          expected[`c${at}`] = stored;
          await eventually(storedTexts, expected);
        }
      });
    }
  });
}
