import { expect } from 'chai';
import { eventually, expectAccessible, messageAt, useChromium } from '../../support/chromium.js';
import { setUpEditor } from './editor-page.js';

/** Runs in the page: an editor of the model that `makeFields` gives, open on a stored record. */
async function edit({ values, options }) {
  const Thing = defineModel('Thing', { id: { key: true }, note: { default: '' }, ...makeFields() });
  window.store = new MemoryStore(Thing);
  await store.save(Object.assign(new Thing(), values));
  window.binder = new FormBinder($('form'), Thing, store, options);
  await binder.load(1);
}

describe('a record editor on pages as they are, in Chromium', () => {
  const kit = useChromium();
  const open = (html, fields, values = {}, options = {}) =>
    kit.open(
      `<form><input id="note" aria-label="Note">${html}</form><script>makeFields = ${fields}</script>`,
      edit,
      {
        argument: { values, options },
      },
    );
  const stored = (name) => kit.page.evaluate(async (key) => (await store.get(1))[key], name);
  const messages = () => kit.page.evaluate(() => binder.issues.map(({ message }) => message));

  describe('Enter in a field', () => {
    const ROWS = `<input id="name"><table><template id="lines"><tr><td><input name="item"><td><button data-remove>Remove</button></template></table>
      <button data-add="lines">Add</button>`;

    for (const buttons of ['', '<button id="delete">Delete</button><button name="save">Save</button>'])
      it(`saves, and neither removes nor adds a row, ${buttons ? 'with' : 'without'} other buttons`, async () => {
        const page = await kit.open(`<form>${ROWS}${buttons}</form>`, setUpEditor);
        await page.evaluate(() => binder.load(1));
        await page.fill('#name', 'Eve');
        await page.keyboard.press('Enter');
        await eventually(() => stored('name'), 'Eve');
        for (const item of ['Tea', 'Jam']) {
          await page.click('[data-add]');
          await page.keyboard.type(item);
        }
        await page.keyboard.press('Enter');
        await eventually(async () => (await stored('lines')).map(({ item }) => item), ['Tea', 'Jam']);
        expect(await page.$eval('[data-add]', (add) => [add.title, add.ariaDisabled])).to.deep.equal([
          '',
          null,
        ]);
        await page.locator('[data-remove]').first().press('Enter');
        expect(await page.locator('tr').count()).to.equal(1);
      });

    it('posts a form that has no editor, by its own button', async () => {
      const page = await kit.open(
        `<form action="/done">${ROWS}<button name="go" value="1">Go</button></form>`,
        () => {
          FormBinding.bind($('form'), { lines: [{ item: 'Tea' }] });
        },
      );
      await page.press('#name', 'Enter');
      await eventually(() => decodeURIComponent(page.url()), /done\?lines\[0\]\[item\]=Tea&go=1$/);
    });
  });

  describe('a row that is marked for deletion', () => {
    const ROWS = [0, 1]
      .map(
        (at) =>
          `<p><input name="lines-${at}-item" required><input type="checkbox" name="lines-${at}-DELETE"></p>`,
      )
      .join('');

    it("goes on saving, by Django's box too, unless the mark is taken off", async () => {
      const page = await kit.open(`<form>${ROWS}</form>`, setUpEditor);
      await page.evaluate(() => binder.load(1));
      await page.fill('[name=lines-0-item]', 'Tea');
      await page.fill('[name=lines-1-item]', 'Jam');
      await page.evaluate(() => binder.save());
      for (const at of [0, 1, 1]) await page.click(`[name=lines-${at}-DELETE]`);
      await page.keyboard.press('Control+S');
      await eventually(async () => (await stored('lines')).map(({ item }) => item), ['Jam']);
    });

    it('is posted with its mark, unchecked, by a form that has no editor', async () => {
      const page = await kit.open(`<form action="/done">${ROWS}<button>Go</button></form>`, () => {
        FormBinding.bind($('form'), { lines: [{ item: '' }, { item: 'Jam' }] });
      });
      await page.check('[name=lines-0-DELETE]');
      await page.click('button');
      await eventually(() => page.url(), /done\?lines-0-item=&lines-0-DELETE=on&lines-1-item=Jam$/);
    });
  });

  describe('a select that depends on another', () => {
    const SELECTS =
      '<select id="region"><option>N<option>S<option>W</select><select id="city"></select><select id="tags" multiple></select>';
    const CITIES = `<script>cities = { N: ['Oslo', 'Both'], S: ['Rome'], W: ['Both'] }</script>`;
    const SOURCES = {
      'a function': () => ({
        region: { default: '' },
        city: { type: 'string', options: ({ region }) => cities[region] ?? [] },
      }),
      'a slow answer': () => ({
        region: { default: '' },
        city: {
          type: 'string',
          options: ({ region }) => new Promise((resolve) => setTimeout(resolve, 150, cities[region] ?? [])),
        },
      }),
      "the page's script": () => {
        const fill = (region) =>
          $('#city').replaceChildren(...cities[region].map((city) => new Option(city)));
        fill('N');
        $('#region').onchange = ({ target }) => fill(target.value);
        return { region: { default: '' }, city: { type: 'string' } };
      },
    };
    const saveWith = async (fields, city, region) => {
      const page = await open(SELECTS + CITIES, fields, { region: 'N', city });
      await page.waitForSelector('#city option', { state: 'attached' });
      await page.locator('#region').press(region);
      await page.keyboard.press('Control+S');
      await eventually(() => stored('region'), region);
      return stored('city');
    };

    for (const [name, fields] of Object.entries(SOURCES)) {
      it(`is cleared when ${name} takes its option away`, async () =>
        expect(await saveWith(fields, 'Oslo', 'S')).to.equal(null));
      it(`keeps a value that ${name} still offers`, async () =>
        expect(await saveWith(fields, 'Both', 'W')).to.equal('Both'));
    }

    it('keeps a stored value that it never showed, and gets its value back by Undo', async () => {
      const page = await open(SELECTS + CITIES, SOURCES['a function'], { region: 'S', city: 'Oslo' });
      await page.fill('#note', 'Seen');
      await page.evaluate(() => binder.save());
      await page.selectOption('#region', 'N');
      await page.evaluate(() => binder.undo());
      expect(await page.evaluate(async () => [await binder.undo(), binder.record.city])).to.deep.equal([
        false,
        'Oslo',
      ]);
    });

    it('loses only those of several values that are no longer offered', async () => {
      const fields = () => ({
        region: { default: '' },
        tags: { list: 'string', options: ({ region }) => cities[region] ?? [] },
      });
      const page = await open(SELECTS + CITIES, fields, { region: 'N', tags: ['Oslo', 'Both'] });
      await page.selectOption('#region', 'W');
      expect(await page.evaluate(() => binder.record.tags)).to.deep.equal(['Both']);
    });
  });

  it('takes a paste whole, and says that it is too long', async () => {
    const page = await open('<input id="code"><textarea id="text"></textarea>', () => ({
      code: { default: '', rules: [MaxLength(8)] },
      text: { default: '', rules: [Length(0, 8)] },
    }));
    await page.evaluate(() => navigator.clipboard.writeText('AB-1234567'));
    for (const id of ['#code', '#text']) await page.press(id, 'Control+V');
    expect(
      await page.evaluate(async () => [await binder.save(), binder.record.code, binder.issues.length]),
    ).to.deep.equal([false, 'AB-1234567', 2]);
  });

  it('says that there is no such record, whatever rule the blank one breaks', async () => {
    const page = await open('', () => ({ owner: { default: '', rules: [IsNotEmpty()] } }), { owner: 'Ada' });
    await page.evaluate(() => binder.addNew().then(() => binder.load(99)));
    expect(await messages()).to.deep.equal(['There is no such record.']);
  });

  describe('a picked file', () => {
    const pick = async (options) => {
      const page = await open(
        '<input type="file" id="photo">',
        () => ({ photo: { type: 'file' } }),
        {},
        options,
      );
      await page.setInputFiles('#photo', { name: 'me.png', mimeType: 'image/png', buffer: Buffer.from('x') });
      return page;
    };

    it('is said not to be stored, while the rest is', async () => {
      const page = await pick();
      await page.fill('#note', 'Seen');
      await page.keyboard.press('Control+S');
      await eventually(() => messageAt(page, '#photo'), /^Photo: me.png is not stored/);
      expect([await stored('note'), await page.evaluate(() => binder.addNew())]).to.deep.equal([
        'Seen',
        true,
      ]);
    });

    it('stops leaving once', async () => {
      const page = await pick();
      expect(
        await page.evaluate(async () => [await binder.addNew(), binder.issues.length, await binder.addNew()]),
      ).to.deep.equal([false, 1, true]);
    });

    it('is not mentioned where the page stores it', async () => {
      const page = await pick({ storesFiles: true });
      expect([await page.evaluate(() => binder.save()), await messages()]).to.deep.equal([true, []]);
    });
  });

  it('names both a select and its search box, within one label', async () => {
    const page = await kit.open(
      '<main><h1>Order</h1><form><label>Client <select name="client"></select></label></form></main>',
      () => {
        const Order = defineModel('Order', { client: { type: 'integer', options: 'clients' } });
        FormBinding.bind($('form'), new Order(), {
          lookup: async () => ({ choices: [{ value: 1, text: 'Ada' }], more: true }),
        });
      },
    );
    await page.getByRole('searchbox', { name: 'Search Client', exact: true }).waitFor();
    await page.getByRole('combobox', { name: 'Client', exact: true }).waitFor();
    expect(await page.$eval('label', ({ control }) => control.name)).to.equal('client');
    await expectAccessible(page);
  });

  it('turns off the rules and attributes within an object or a list whose @ValidateIf is false', async () => {
    const html =
      '<input type="checkbox" id="ships"><input name="address.city"><template id="lines"><p><input name="item"></p></template>';
    const page = await open(html, () => {
      const required = { default: '', rules: [IsNotEmpty()] };
      const rules = [ValidateIf(({ ships }) => ships)];
      window.Address = defineModel('Address', { city: required });
      window.Line = defineModel('Line', { item: required, unseen: required });
      return {
        ships: { default: false },
        address: { type: () => Address, rules },
        lines: { list: () => Line, rules },
      };
    });
    await page.evaluate(
      () => void Object.assign(binder.record, { address: new Address(), lines: [new Line()] }),
    );
    const state = () =>
      page.evaluate(async () => [
        await binder.save(),
        binder.issues.length,
        document.querySelectorAll('[required]').length,
      ]);
    expect(await state()).to.deep.equal([true, 0, 0]);
    await page.check('#ships');
    expect(await state()).to.deep.equal([false, 3, 2]);
    await page.uncheck('#ships');
    await eventually(() => page.locator('[aria-invalid]').count(), 0);
    expect(await state()).to.deep.equal([true, 0, 0]);
  });
});
