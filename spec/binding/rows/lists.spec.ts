import { expect } from 'chai';
import { messageAt, useChromium } from '../../support/chromium.js';

const row = (at) =>
  `<tr><td><label for="o_${at}_item">Item</label><input id="o_${at}_item" name="shop[orders_attributes][${at}][item]"><td><input class="q" name="shop[orders_attributes][${at}][quantity]"><td><button class="remove">x</button></tr>`;
const MARKUPS = {
  'a template':
    '<table><tbody><template id="orders"><tr><td><label for="tbItem">Item</label><input id="tbItem"><td><input class="q" name="quantity"><td><button data-remove>x</button></tr></template></tbody></table>',
  "a framework's template": `<table><tbody><template>${row('NEW_RECORD')}</template></tbody></table>`,
  'rows in the markup': `<table>${row(0)}${row(1)}</table>`,
};

describe('lists, in Chromium', () => {
  const kit = useChromium();
  const items = (page) =>
    page.$$eval('tr', (rows) => rows.map((each) => each.querySelector('label').control.value).join());

  for (const [name, html] of Object.entries(MARKUPS)) {
    describe(`over ${name}`, () => {
      const open = () =>
        kit.open(`<form>${html}<button id="btnAddOrder">Add</button></form>`, () => {
          window.Order = defineModel('Order', {
            item: { default: '' },
            quantity: { type: 'integer', default: 1, rules: [Min(1)] },
          });
          window.order = (item) => Object.assign(new Order(), { item });
          window.binding = FormBinding.bind(
            $('form'),
            Object.assign(new (defineModel('Shop', { orders: { list: () => Order } }))(), {
              orders: [...'ABC'].map(order),
            }),
          );
          window.orders = binding.model.orders;
        });

      it('follows push, splice, sort and replacement, with unique ids and labels that work', async () => {
        const page = await open();
        const changes = [
          () => orders.push(order('D')),
          () => orders.splice(1, 1),
          () => orders.sort((a, b) => b.item.localeCompare(a.item)),
          () => (orders[0] = order('E')),
          () => (binding.model.orders = [order('X'), order('Y')]),
        ];
        const seen = [];
        for (const change of changes) seen.push((await page.evaluate(change), await items(page)));
        expect(seen).to.deep.equal(['A,B,C,D', 'A,C,D', 'D,C,A', 'E,C,A', 'X,Y']);
        expect(
          await page.$$eval('.q', (inputs) =>
            inputs.map((input) => input.name.replace(/.*orders(_attributes])?/, '')),
          ),
        ).to.deep.equal(['[0][quantity]', '[1][quantity]']);
      });

      it('shows a list that was emptied by its length and filled by index, on refresh', async () => {
        const page = await open();
        await page.evaluate(() => {
          orders.length = 0;
          orders[0] = order('X');
          orders[1] = order('Y');
          binding.refresh();
        });
        expect(await items(page)).to.equal('X,Y');
      });

      it('adds and removes by button', async () => {
        const page = await open();
        await page.click('#btnAddOrder');
        await page.keyboard.type('D');
        await page.locator('tr button').first().click();
        expect([
          await items(page),
          await page.evaluate(() => orders.map(({ item }) => item).join()),
        ]).to.deep.equal(['B,C,D', 'B,C,D']);
      });

      it('puts an error on the third row, where it and the focus stay when the second goes', async () => {
        const page = await open();
        await page.locator('.q').nth(2).fill('x');
        expect(
          await page.evaluate(async () => (await binding.validate()).map(({ path }) => path)),
        ).to.deep.equal(['orders[2].quantity']);
        await page.evaluate(() => orders.splice(1, 1));
        expect([
          await items(page),
          await page.inputValue(':focus'),
          await messageAt(page, 'tr:nth-of-type(2) .q:focus'),
          await messageAt(page, '.q'),
        ]).to.deep.equal(['A,C', 'x', 'Quantity must be a number.', null]);
        expect(await page.evaluate(() => binding.issues.map(({ path }) => path))).to.deep.equal([
          'orders[1].quantity',
        ]);
      });

      it('touches one row for one change', async () => {
        const page = await open();
        const touched = await page.evaluate(async () => {
          const [rows, inputs] = [new Set(), [...document.querySelectorAll('input')]];
          const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value');
          for (const input of inputs)
            Object.defineProperty(input, 'value', {
              get,
              set: (text) => (rows.add(input.closest('tr').rowIndex), set.call(input, text)),
            });
          new MutationObserver((records) =>
            records.forEach(({ target }) => target.closest('tr') && rows.add(target.closest('tr').rowIndex)),
          ).observe($('form'), { subtree: true, attributes: true, childList: true });
          orders[1].item = 'changed';
          orders.push(order('D'));
          await new Promise(setTimeout);
          return [...rows].filter((index) => index < 3);
        });
        expect([touched, await items(page)]).to.deep.equal([[1], 'A,changed,C,D']);
      });
    });
  }

  it('keeps blank rows in the markup, and makes a record of one that is typed into', async () => {
    const page = await kit.open(`<form>${MARKUPS['rows in the markup']}</form>`, () => {
      const Order = defineModel('Order', {
        item: { default: '', rules: [IsNotEmpty()] },
        quantity: { default: 1 },
      });
      window.binding = FormBinding.bind(
        $('form'),
        new (defineModel('Shop', { orders: { list: () => Order } }))(),
      );
    });
    expect(await page.evaluate(() => binding.validate())).to.deep.equal([]);
    await page.locator('#o_0_item').pressSequentially('Ink');
    expect([
      await page.evaluate(() => JSON.stringify(binding.model)),
      await page.inputValue('.q'),
    ]).to.deep.equal(['{"orders":[{"item":"Ink","quantity":1}]}', '1']);
  });

  it('repeats lists within lists, lists of values, and radios', async () => {
    const html = `<template id="orders"><fieldset><input type="radio" name="rush" value="true"><input type="radio" name="rush" value="false">
      <template id="lines"><input name="n"></template><button data-add="lines">+</button></fieldset></template><ul><template id="tags"><li><input name="tags[]"></template></ul>`;
    const page = await kit.open(`<form>${html}</form>`, () => {
      window.model = FormBinding.bind($('form'), {
        orders: [
          { rush: true, lines: [{ n: 1 }] },
          { rush: false, lines: [{ n: 2 }] },
        ],
        tags: ['a'],
      }).model;
    });
    await page.locator('button').last().click();
    await page.keyboard.type('3');
    await page.evaluate(() => (model.orders.reverse(), model.tags.unshift('b')));
    expect(
      await page.evaluate(() => decodeURIComponent(new URLSearchParams(new FormData($('form'))))),
    ).to.equal(
      'orders[0][rush]=false&orders[0][lines][0][n]=2&orders[0][lines][1][n]=3&orders[1][rush]=true&orders[1][lines][0][n]=1&tags[0]=b&tags[1]=a',
    );
  });
});
