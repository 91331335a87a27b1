import { expect } from 'chai';
import { eventually, useChromium } from '../../support/chromium.js';

const HOST = '<div id="host" style="height:300px;width:700px"></div>';

/** Runs in the page: a grid over six items, in a list or in a store. */
async function setUp({ inStore = false, inShadow = false, ...options }) {
  const Place = defineModel('Place', { id: { key: true }, name: { default: '' } });
  const places = ['2', 'Attic', 'Cellar'].map((text, at) => ({ value: at + 1, text }));
  window.Item = defineModel('Item', {
    id: { key: true },
    name: { default: '' },
    placeId: { references: () => Place },
    weight: { type: 'number' },
  });
  const names = ['ant', 'bee', 'cat x', 'dog x', 'eel x', 'fox x'];
  window.items = names.map((name, at) =>
    Object.assign(new Item(), { id: inStore ? undefined : at + 1, name }),
  );
  if (inStore) await (window.store = new MemoryStore(Item)).saveAll(items);
  window.source = new BindingSource(window.store ?? items, {
    Model: Item,
    lookup: async () => ({ choices: places }),
  });
  const host = inShadow ? $('#host').attachShadow({ mode: 'open' }) : $('#host');
  const inner = host.appendChild(Object.assign(document.createElement('div'), { style: 'height:300px' }));
  if (inShadow) host.append($('link').cloneNode());
  window.grid = new Grid(inner, source, options.grid);
  await source.ready;
}

describe("a grid's records and clipboard, in Chromium", () => {
  const kit = useChromium();
  let page;
  const open = async (argument = {}, options = {}) => {
    page = await kit.open(HOST, setUp, { argument, ...options });
    page.on('dialog', (dialog) => dialog.accept());
  };
  const cell = (row, column) =>
    page.locator(`[aria-rowindex="${row + 2}"] > [aria-colindex="${column + 1}"]`);
  const run = (job, argument = undefined) => page.evaluate(job, argument);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const paste = async (text, row, column) => {
    await run((given) => navigator.clipboard.writeText(given), text);
    await cell(row, column).click();
    await press('Control+v');
  };
  const names = () => run(() => items.map(({ name }) => name));

  const rearrangements = {
    filter: () => source.filter({ name: { contains: 'x' } }),
    sort: () => source.sortBy('name', 'desc'),
  };
  for (const [name, rearrange] of Object.entries(rearrangements)) {
    it(`deletes the selected records, wherever a ${name} has put them`, async () => {
      await open();
      await cell(3, 1).click();
      await press('Shift+ArrowDown');
      await run(rearrange);
      await page.getByRole('button', { name: 'Delete row' }).click();
      await eventually(names, ['ant', 'bee', 'cat x', 'fox x']);
    });
  }

  it('goes to the first record when a filter hides the current one', async () => {
    await open();
    await cell(1, 1).click();
    await run(() => source.filter({ name: { contains: 'x' } }));
    await eventually(() => run(() => source.current.name), 'cat x');
  });

  it('matches a pasted reference by the text that is shown', async () => {
    await open({ inStore: true });
    await paste('Attic\n2', 0, 2);
    await eventually(() => run(() => [source.at(0).placeId, source.at(1).placeId]), [2, 1]);
    await paste('3', 2, 2);
    await eventually(() => page.innerText('.formbinding-message'), /Nothing was changed/);
    expect(await run(() => source.at(2).placeId ?? null)).to.equal(null);
  });

  it("pastes a copied cell into a cell's editor as it was", async () => {
    await open();
    await run(() => void (items[0].name = '+1 555 0100'));
    await cell(0, 1).click();
    await press('Control+c');
    await cell(1, 1).click();
    await press('F2', 'Control+a', 'Control+v', 'Enter');
    await eventually(() => run(() => items[1].name), '+1 555 0100');
  });

  it('stores every pasted row where rows are saved one by one', async () => {
    await open({ inStore: true, grid: { save: 'row' } });
    await paste('one\ntwo\nthree', 0, 1);
    await eventually(() => cell(2, 1).innerText(), 'three');
    await cell(4, 1).click();
    await eventually(
      () =>
        run(async () => (await Promise.all([1, 2, 3].map((id) => store.get(id)))).map(({ name }) => name)),
      ['one', 'two', 'three'],
    );
  });

  it('takes typing in a shadow root', async () => {
    await open({ inShadow: true });
    await cell(0, 1).click();
    await page.keyboard.type('typed\n');
    await eventually(() => run(() => items[0].name), 'typed');
  });

  it('takes text from an input method, and shortcuts from a Cyrillic layout', async () => {
    await open();
    await cell(0, 1).click();
    const devtools = await page.context().newCDPSession(page);
    await devtools.send('Input.imeSetComposition', { text: 'にほ', selectionStart: 2, selectionEnd: 2 });
    await devtools.send('Input.imeSetComposition', { text: 'にほん', selectionStart: 3, selectionEnd: 3 });
    await devtools.send('Input.insertText', { text: '日本' });
    await press('Enter');
    await eventually(() => run(() => items[0].name), '日本');
    await devtools.send('Input.dispatchKeyEvent', {
      type: 'rawKeyDown',
      key: 'я',
      code: 'KeyZ',
      modifiers: 2,
    });
    await eventually(() => run(() => items[0].name), 'ant');
  });

  it('reads a number in the language that it shows it in', async () => {
    await open({}, { lang: 'de' });
    await cell(0, 3).click();
    await page.keyboard.type('1,5\n');
    await eventually(() => run(() => items[0].weight), 1.5);
    expect(await cell(0, 3).innerText()).to.equal('1,5');
  });

  it('shows a Map as rows, and plain values in it as a key and a value', async () => {
    page = await kit.open(HOST, () => {
      window.map = new Map([['zip', 'bad']]);
      window.grid = new Grid($('#host'), map);
    });
    expect(await page.getByRole('columnheader').allInnerTexts()).to.deep.equal(['Key', 'Value']);
    await cell(0, 1).click();
    await page.keyboard.type('good\n');
    await eventually(() => run(() => [...map]), [['zip', 'good']]);
    await run(() => {
      grid.dispose();
      const orders = new BindingSource([{ lines: new Map([['a', { item: 'Bolt' }]]) }]);
      window.grid = new Grid($('#host'), orders.detail('lines'));
    });
    await eventually(() => cell(0, 0).innerText(), 'Bolt');
  });
});
