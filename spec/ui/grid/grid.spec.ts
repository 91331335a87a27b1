import { expect } from 'chai';
import { eventually, expectAccessible, useChromium } from '../../support/chromium.js';

/** Runs in the page: a grid over `count` items, in a list or in a store. */
async function setUp({ count = 50, inStore = false, ...options }) {
  window.Item = defineModel('Item', {
    id: { key: true },
    name: { default: '', rules: [IsNotEmpty()] },
    price: { type: 'decimal', scale: 2 },
    size: { type: { Small: 's', Large: 'l' }, default: 's' },
    done: { default: false },
  });
  window.items = Array.from({ length: count }, (_, at) =>
    Object.assign(new Item(), { id: inStore ? undefined : at + 1, name: `Item ${at}`, price: `${at}.00` }),
  );
  if (inStore) await (window.store = new MemoryStore(Item)).saveAll(items);
  window.source = new BindingSource(window.store ?? items, { pageSize: 20, Model: Item });
  window.grid = new Grid($('#host'), source, options);
  await source.ready;
}

describe('Grid, in Chromium', () => {
  const kit = useChromium();
  let page;
  const HOST =
    '<main><h1>Items</h1><div id="host" style="height:300px;width:700px"></div><textarea aria-label="Sheet"></textarea></main>';
  const open = async (argument = {}, options = {}) =>
    void (page = await kit.open(HOST, setUp, { argument, ...options }));
  const cell = (row, column) =>
    page.locator(`[aria-rowindex="${row + 2}"] > [aria-colindex="${column + 1}"]`);
  const run = (job, argument = undefined) => page.evaluate(job, argument);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const focused = () =>
    run(
      () =>
        `${document.activeElement.parentNode.ariaRowIndex - 2},${document.activeElement.ariaColIndex - 1}`,
    );

  it('takes its columns from the model, or from rows that have none', async () => {
    await open();
    expect(await page.getByRole('columnheader').allInnerTexts()).to.deep.equal([
      'Id',
      'Name',
      'Price',
      'Size',
      'Done',
    ]);
    expect(await page.locator('[aria-rowindex="2"] > *').allInnerTexts()).to.deep.equal([
      '1',
      'Item 0',
      '0.00',
      'Small',
      'No',
    ]);
    await run(() => (grid.dispose(), void new Grid($('#host'), [{ 'a.b': '<b>x</b>' }, { first_name: 2 }])));
    expect([
      await page.getByRole('columnheader').allInnerTexts(),
      await cell(0, 0).innerText(),
    ]).to.deep.equal([['A b', 'First name'], '<b>x</b>']);
  });

  it('draws and observes only what is in view, and reaches the last of a million rows', async () => {
    page = await kit.open(HOST, () => {
      window.rows = Array.from({ length: 1e6 }, (_, n) => ({ n }));
      new Grid($('#host'), rows, {
        canAdd: false,
        columns: Array.from({ length: 200 }, (_, at) => ({ path: 'n', label: `C${at}` })),
      });
    });
    expect(await page.getByRole('gridcell').count()).to.be.below(150);
    expect(
      await run(() => rows.filter((row) => Object.getOwnPropertyDescriptor(row, 'n').get).length),
    ).to.be.below(20);
    await run(() => $('[role=grid]').scrollTo(1e9, 1e9));
    await eventually(() => cell(999_999, 199).innerText(), '999999');
    await cell(999_999, 199).click();
    await press('ArrowUp', 'PageUp', 'Control+Home');
    expect([await focused(), await run(() => $('[role=grid]').scrollTop)]).to.deep.equal(['0,0', 0]);
    await press('Control+End');
    const [box, area] = [await cell(999_999, 199).boundingBox(), await page.getByRole('grid').boundingBox()];
    expect(box.y + box.height).to.be.within(area.y + 100, area.y + area.height + 1);
  });

  it('changes only the edited record, though the grid is scrolled or sorted meanwhile', async () => {
    await open({ count: 500 });
    await cell(1, 1).click();
    await page.keyboard.type('Edit');
    await run(() => $('[role=grid]').scrollTo(0, 5000));
    await page.keyboard.type('ed');
    await run(() => source.sortBy('id', 'desc'));
    await page.keyboard.type('!\n');
    await cell(-1, 2).click();
    expect(
      await run(() => items.filter(({ name }, at) => name !== `Item ${at}`).map(({ id, name }) => id + name)),
    ).to.deep.equal(['2Edited!']);
  });

  it('has the keys of a spreadsheet', async () => {
    await open();
    await cell(0, 1).click();
    await press(
      'F2',
      'x',
      'Tab',
      '5',
      'Tab',
      'Enter',
      'L',
      'Enter',
      'ArrowRight',
      ' ',
      'ArrowLeft',
      'ArrowLeft',
      'Delete',
      'ArrowLeft',
      'y',
      'Escape',
    );
    expect(await run(() => items.slice(0, 2).map((item) => Object.values(item).join()))).to.deep.equal([
      '1,Item 0x,5.00,l,false',
      '2,Item 1,,s,true',
    ]);
    await press('Control+z');
    expect([await run(() => items[1].price), await focused()]).to.deep.equal(['1.00', '1,1']);
    await press('ArrowUp', 'Escape', 'ArrowUp', 'Enter', 'Enter');
    expect([
      await run(() => items[0].name),
      await cell(-1, 1).getAttribute('aria-sort'),
      await cell(0, 1).innerText(),
      await focused(),
    ]).to.deep.equal(['Item 0', 'descending', 'Item 9', '-1,1']);
    await press('Tab');
    expect(await run(() => document.activeElement.type)).to.equal('search');
  });

  it('holds text that does not convert, and marks dirty and invalid cells', async () => {
    await open();
    await cell(0, 2).click();
    await page.keyboard.type('1.005\n');
    await cell(3, 1).click();
    expect([await page.inputValue(':focus'), await page.innerText('.formbinding-tip')]).to.deep.equal([
      '1.005',
      'Price must have at most 2 decimal places.',
    ]);
    await press('Backspace', 'Enter', 'ArrowLeft', 'Delete');
    await eventually(
      async () => [
        await cell(0, 2).getAttribute('data-dirty'),
        await cell(1, 1).getAttribute('aria-invalid'),
        await page.innerText('.formbinding-message'),
      ],
      ['true', 'true', 'Name is required.'],
    );
  });

  it('shows changes that code makes', async () => {
    await open();
    await run(() => ((items[0].name = 'By code'), items.splice(1, 1)));
    expect([
      await cell(0, 1).innerText(),
      await cell(1, 1).innerText(),
      await page.getByRole('grid').getAttribute('aria-rowcount'),
    ]).to.deep.equal(['By code', 'Item 2', '51']);
  });

  it('copies and pastes ranges as a spreadsheet has them, all or nothing', async () => {
    await open({ count: 3 });
    await run(() => void (items[0].name = '=1+1'));
    await cell(0, 1).click();
    await press('Shift+ArrowDown', 'Shift+ArrowRight', 'Control+c');
    expect(await run(() => navigator.clipboard.readText())).to.match(/^'=1\+1\t0\.00\r?\nItem 1\t1\.00$/);
    const paste = async (text) => (
      await run((given) => navigator.clipboard.writeText(given), text),
      await cell(2, 1).click(),
      press('Control+v')
    );
    await paste('A\t1\nB\tx\n');
    await eventually(
      () => page.innerText('.formbinding-message'),
      'Row 4: Price must be a number. Nothing was changed.',
    );
    await paste('"two\nlines"\t1,000.5\tLarge\r\n\'=B\t2\tSmall\r\n');
    await eventually(
      () => run(() => items.slice(2).map(({ name, price, size }) => [name, price, size])),
      [
        ['two\nlines', '1000.50', 'l'],
        ['=B', '2.00', 's'],
      ],
    );
    await press('Control+z');
    expect(await run(() => items.map(({ name }) => name))).to.deep.equal(['=1+1', 'Item 1', 'Item 2']);
  });

  it('adds, deletes, and saves in one batch', async () => {
    await open({ count: 3, inStore: true });
    await cell(3, 1).click();
    await page.keyboard.type('Added\n');
    await cell(0, 1).click();
    await press('Control+Delete', 'Control+Delete', 'Control+z');
    const stored = () => run(async () => (await store.find()).map(({ name }) => name).join());
    expect(await stored()).to.equal('Item 0,Item 1,Item 2');
    await page.click('text=Save');
    await eventually(stored, 'Item 1,Item 2,Added');
    await eventually(
      () => page.locator('[role=gridcell][aria-colindex="1"]').allInnerTexts(),
      ['2', '3', '4', ''],
    );
  });

  it('does not store a discarded row that undo has touched', async () => {
    await open({ count: 1, inStore: true });
    await cell(1, 1).click();
    await press('D', 'Tab', '5', 'F2', 'Escape', 'Control+z');
    expect(await run(async () => [await grid.save(), await store.count()])).to.deep.equal([true, 1]);
  });

  it("keeps each cell's own type where rows have no class, and a quote in pasted text", async () => {
    page = await kit.open(
      HOST,
      () => void new Grid($('#host'), (window.rows = [{ v: 1 }, { v: '007' }, { v: '' }])),
    );
    await cell(1, 0).click();
    await run(() => navigator.clipboard.writeText('"Hello"'));
    await press('F2', '1', 'Enter', 'Control+v');
    await eventually(() => run(() => rows.map(({ v }) => v)), [1, '0071', '"Hello"']);
  });

  it('saves a row on leaving it, by an option', async () => {
    await open({ inStore: true, save: 'row' });
    await cell(0, 1).click();
    await page.keyboard.type('First');
    await press('Tab');
    expect(await run(async () => (await store.get(1)).name)).to.equal('Item 0');
    await press('ArrowDown', '7');
    await page.click('textarea');
    await eventually(
      () => run(async () => [(await store.get(1)).name, (await store.get(2)).price]),
      ['First', '7.00'],
    );
  });

  it('pages, searches and filters through a store', async () => {
    await open({ count: 300, inStore: true, filters: true });
    await run(() => $('[role=grid]').scrollTo(0, 1e6));
    await eventually(() => cell(300, 1).innerText(), 'Item 299');
    await page.getByLabel('Filter: Price').fill('>=290');
    await eventually(() => page.innerText('.formbinding-message'), '10 records');
    await page.getByPlaceholder('Search').fill('95.00');
    await eventually(() => cell(1, 1).innerText(), 'Item 295');
  });

  it('takes editors and templates by column and by cell, lookups, and pinned rows', async () => {
    page = await kit.open(HOST, () => {
      window.rows = [
        { kind: 'day', value: '2024-02-29', owner: 7 },
        { kind: 'text', value: 'x', owner: 8 },
      ];
      window.pinned = { kind: 'all' };
      new Grid($('#host'), rows, {
        pinned: [{ record: pinned, label: 'Default' }],
        lookup: async () => ({
          choices: [
            { value: 7, text: 'Seven' },
            { value: 8, text: 'Eight' },
          ],
        }),
        columns: [
          { path: 'kind', template: (row) => row.kind.toUpperCase() },
          { path: 'value', editor: (row) => (row.kind === 'day' ? 'date' : 'text') },
          { path: 'owner', options: 'owners', format: undefined },
        ],
      });
    });
    await eventually(
      () => page.locator('[aria-rowindex="3"] > *').allInnerTexts(),
      ['DAY', '2024-02-29', 'Seven'],
    );
    await cell(1, 1).dblclick();
    expect(await page.getAttribute(':focus', 'type')).to.equal('date');
    await page.getByLabel('Default: Kind').fill('changed');
    expect(await run(() => [pinned.kind, rows.length])).to.deep.equal(['changed', 2]);
  });

  it('resizes a column by pointer and by key', async () => {
    await open();
    const before = await cell(-1, 1).boundingBox();
    await page.mouse.move(before.x + before.width - 3, before.y + 10);
    await page.mouse.down();
    await page.mouse.move(before.x + before.width + 47, before.y + 10);
    await page.mouse.up();
    await cell(0, 1).click();
    await press('ArrowUp', 'Shift+ArrowRight');
    expect([
      (await cell(0, 1).boundingBox()).width,
      await cell(-1, 1).getAttribute('aria-sort'),
    ]).to.deep.equal([before.width + 66, null]);
  });

  it('has loading, error and empty states', async () => {
    await open({ count: 0, inStore: true });
    const notice = () => page.innerText('.formbinding-notice');
    await run(
      () => void ((store.count = () => new Promise((_, reject) => (window.fail = reject))), source.refresh()),
    );
    expect(await notice()).to.equal('Loading…');
    await run(() => void (fail(new Error('Away.')), delete store.count));
    expect([await notice(), await page.innerText('.formbinding-message')]).to.deep.equal([
      'The records could not be loaded.',
      'Away.',
    ]);
    await page.click('text=Try again');
    await eventually(notice, 'No records');
  });

  for (const colorScheme of ['light', 'dark']) {
    it(`gives axe-core nothing to find, in ${colorScheme}`, async () => {
      await open({ inStore: true, filters: true }, { colorScheme });
      await cell(1, 1).click();
      await press('Delete', 'ArrowDown', 'Enter');
      await expectAccessible(page);
    });
  }
});
