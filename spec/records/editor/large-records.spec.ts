import { expect } from 'chai';
import fc from 'fast-check';
import { eventually, useChromium } from '../../support/chromium.js';

const FORM = `<form><input name="customer"><table><tbody><template id="lines"><tr><td><input name="item">
  <td><input type="radio" name="rush" value="true"><input type="radio" name="rush" value="false">
  <td><template id="parts"><input name="n"></template></tr></template></tbody></table></form>`;

/** Runs in the page: an editor on a stored order. `work` counts the reads of rows and the runs of their rule. */
async function openOrder(rows) {
  window.work = new Set();
  const Part = defineModel('Part', { n: { default: 1 } });
  const isPositive = {
    name: 'positive',
    message: 'Too light.',
    test: (weight, line) => (work.add(line), weight > 0),
  };
  window.Line = defineModel('Line', {
    id: { key: true },
    item: { default: '', rules: [MaxLength(20)] },
    rush: { default: false },
    weight: { default: 1, rules: [isPositive] },
    parts: { list: () => Part },
  });
  window.part = (n) => Object.assign(new Part(), { n });
  window.line = (item) => Object.assign(new Line(), { item, rush: item.length % 2 > 0, parts: [part(1)] });
  const Order = defineModel('Order', {
    id: { key: true },
    customer: { default: '' },
    lines: { list: () => Line, foreignKey: 'orderId' },
  });
  window.store = new MemoryStore(Order);
  await store.save(
    Object.assign(new Order(), { lines: Array.from({ length: rows }, (_, at) => line(`item ${at}`)) }),
  );
  window.binder?.dispose();
  window.binder = new FormBinder($('form'), Order, store, { drafts: true });
  await binder.load(1);
  window.lines = binder.record.lines;
}

describe('a record with many rows, in Chromium', () => {
  const kit = useChromium();
  const open = (rows) => kit.open(FORM, openOrder, { argument: rows });

  it('looks at no other row for a keystroke or for a new row, even once validated', async () => {
    const page = await open(60);
    const touched = await page.evaluate(async () => {
      await binder.binding.validate();
      await new Promise(setTimeout);
      const [seen, rows] = [new Set(), [...lines]];
      for (const [at, row] of rows.entries()) {
        const { get, set } = Object.getOwnPropertyDescriptor(row, 'rush');
        Object.defineProperty(row, 'rush', { get: () => (seen.add(at), get()), set });
        const input = $(`[name="lines[${at}][item]"]`);
        input.getAttribute = (name) => (seen.add(at), Element.prototype.getAttribute.call(input, name));
      }
      work.clear();
      const input = $('[name="lines[7][item]"]');
      input.value = 'typed';
      input.dispatchEvent(new Event('input', { bubbles: true }));
      lines.push(line('new'));
      await new Promise(setTimeout);
      return [[...seen].filter((at) => at !== 7), [...work].map(({ item }) => item), binder.isDirty];
    });
    expect(touched).to.deep.equal([[], ['new'], true]);
    expect(await page.inputValue('[name="lines[60][item]"]')).to.equal('new');
  });

  it('follows the rules of properties that have no control, as their rows change and move', async () => {
    const page = await open(3);
    const after = async (change) => (
      await page.evaluate(change),
      page.evaluate(() => binder.issues.map(({ path }) => path))
    );
    expect([
      await after(() => binder.binding.validate()),
      await after(() => (lines[1].weight = 0)),
      await after(() => lines.shift()),
      await after(() => lines.push(Object.assign(line('new'), { weight: 0 }))),
      await after(() => lines.shift()),
      await after(() => (lines[1] = line('sound'))),
    ]).to.deep.equal([
      [],
      ['lines[1].weight'],
      ['lines[0].weight'],
      ['lines[0].weight', 'lines[2].weight'],
      ['lines[1].weight'],
      [],
    ]);
  });

  it('keeps a draft through a reload straight after a keystroke', async () => {
    const page = await open(60);
    await page.locator('[name="lines[30][item]"]').pressSequentially('!');
    const typed = await page.inputValue(':focus');
    page.once('dialog', (dialog) => dialog.accept());
    await page.reload();
    await page.evaluate(openOrder, 60);
    await page.click('text=Restore');
    await eventually(() => page.inputValue('[name="lines[30][item]"]'), typed);
  });

  it('writes the draft by itself, when the page is hidden, and when the editor is let go', async () => {
    const page = await open(60);
    await page.fill('[name=customer]', 'first');
    await eventually(() => page.evaluate(() => Object.values(localStorage).join()), /first/);
    const drafts = await page.evaluate(() =>
      [() => document.dispatchEvent(new Event('visibilitychange')), () => binder.dispose()].map((end, at) => {
        binder.record.customer = `edit ${at}`;
        end();
        return JSON.parse(Object.values(localStorage)[0]).values.customer;
      }),
    );
    expect(drafts).to.deep.equal(['edit 0', 'edit 1']);
  });

  it('shows what a fresh scan would, and is dirty just when it differs, after random changes', async () => {
    const page = await open(0);
    const names = [
      'push',
      'insert',
      'remove',
      'reverse',
      'replace',
      'type',
      'untype',
      'addPart',
      'dropPart',
      'copy',
      'undo',
      'save',
    ];
    const step = fc.record({ name: fc.constantFrom(...names), at: fc.nat(5) });
    const play = async (steps) => {
      let isDirty;
      const stop = watch(() => (isDirty = binder.isDirty));
      const spelt = ({ lines }) =>
        lines.flatMap(({ item, rush, parts }, at) => [
          `lines[${at}][item]=${item}`,
          `lines[${at}][rush]=${rush}`,
          ...parts.map(({ n }, index) => `lines[${at}][parts][${index}][n]=${n}`),
        ]);
      // The order of rows that have keys is not stored.
      const content = ({ lines }) =>
        JSON.stringify(
          lines.toSorted((a, b) => (a.id ?? 1e9) - (b.id ?? 1e9)),
          ['id', 'item', 'rush', 'parts', 'n'],
        );
      const type = (index, change) => {
        const input = $(`[name="lines[${index}][item]"]`);
        if (!input) return;
        input.value = change(input.value);
        input.dispatchEvent(new Event('input', { bubbles: true }));
      };
      const results = [];
      for (const { name, at } of steps) {
        const { record } = binder;
        const { lines } = record;
        const index = at % (lines.length || 1);
        await {
          push: () => lines.push(line('p'.repeat(at))),
          insert: () => lines.splice(index, 0, line('i')),
          remove: () => lines.splice(index, 1),
          reverse: () => lines.reverse(),
          replace: () => lines.length && (lines[index] = line('re')),
          type: () => type(index, (text) => `${text.slice(0, 10)}x`),
          untype: () => type(index, (text) => text.replace(/x$/, '')),
          addPart: () => lines[index]?.parts.unshift(part(at)),
          dropPart: () => lines[index]?.parts.pop(),
          copy: () => (record.lines = [...lines]),
          undo: () => binder.undo(),
          save: () => binder.save(),
        }[name]();
        await null;
        const shown = [...new FormData($('form'))].slice(1).map((entry) => entry.join('='));
        const seen = { shown, isDirty };
        results.push([
          seen,
          { shown: spelt(record), isDirty: content(record) !== content(await store.get(1)) },
        ]);
      }
      stop();
      await binder.undo();
      return results;
    };
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 14 }), async (steps) => {
        await page.evaluate(openOrder, 3);
        for (const [seen, expected] of await page.evaluate(play, steps)) expect(seen).to.deep.equal(expected);
      }),
      { seed: 12, numRuns: 80, endOnFailure: true },
    );
  });
});
