import { expect } from 'chai';
import { useChromium } from '../support/chromium.js';

describe('what a legacy page does by itself, in Chromium', () => {
  const kit = useChromium();
  const posted = (page) =>
    page.evaluate(() => decodeURIComponent(new URLSearchParams(new FormData($('form')))));

  it("leaves a row's own delete button and link to the page", async () => {
    const row = (at) =>
      `<p><input name="items[${at}][n]" value="${at}"><button name="delete" value="${at}">x</button><a class="delete" href="/gone">x</a></p>`;
    for (const [selector, address] of [
      ['button', /delete=0/],
      ['a', /gone/],
    ]) {
      const page = await kit.open(
        `<form action="/done">${row(0)}${row(1)}</form>`,
        () => void FormBinding.bind($('form'), { items: [{ n: 0 }, { n: 1 }] }),
      );
      await page.click(selector);
      await page.waitForURL(address);
    }
  });

  it("gives an added row no other row's hidden key, and tells Django of it", async () => {
    const page = await kit.open(
      '<form><input type="hidden" name="o-TOTAL_FORMS" value="1"><p><input type="hidden" name="o-0-id" value="11"><input name="o-0-item"></p></form>',
      () => {
        FormBinding.bind($('form'), { o: [{ item: 'A' }] }).model.o.push({ item: 'B' });
      },
    );
    expect(await posted(page)).to.equal('o-TOTAL_FORMS=2&o-0-id=11&o-0-item=A&o-1-id=&o-1-item=B');
  });

  it('keeps a hidden key that the model binds, when rows are replaced by their copies', async () => {
    const row = (at) => `<p><input type="hidden" name="o[${at}][id]"><input name="o[${at}][item]"></p>`;
    const page = await kit.open(`<form>${row(0)}${row(1)}</form>`, () => {
      const Line = defineModel('Line', { id: { type: 'integer' }, item: {} });
      window.lines = (...ids) => ids.map((id) => Object.assign(new Line(), { id, item: `i${id}` }));
      window.model = new (defineModel('Order', { o: { list: () => Line } }))();
      model.o = lines(11, 12);
      FormBinding.bind($('form'), model);
    });
    for (const ids of [[11, 12], [12, 11], [11]]) {
      await page.evaluate((ids) => void (model.o = lines(...ids)), ids);
      expect(await posted(page)).to.contain(
        ids.map((id, at) => `o[${at}][id]=${id}&o[${at}][item]=i${id}`).join('&'),
      );
    }
  });

  it("gives an unticked box its twin's value, keeps a list's items whole, and keeps a caption", async () => {
    const html =
      '<input type="hidden" name="active" value="N"><input type="checkbox" name="active" value="Y"><span id="lblTags">What you call it</span><input id="txtTags">';
    const page = await kit.open(
      `<form>${html}</form>`,
      () => void FormBinding.bind($('form'), (window.model = { active: 'Y', tags: ['Lee, Jo', 'x'] })),
    );
    await page.uncheck('[type=checkbox]');
    await page.fill('#txtTags', 'Lee, Jo, xy');
    expect([await page.evaluate(() => model), await page.innerText('span')]).to.deep.equal([
      { active: 'N', tags: ['Lee, Jo', 'xy'] },
      'What you call it',
    ]);
  });

  it('submits a novalidate form whose required control is hidden', async () => {
    const page = await kit.open(
      '<form novalidate action="/done"><div hidden><input name="a" required></div><button>Go</button></form>',
      () => void FormBinding.bind($('form')),
    );
    await page.click('button');
    await page.waitForURL('**/done?a=');
  });

  it('leaves a disabled Delete and another submit button to the page, under a record editor', async () => {
    const page = await kit.open(
      '<form action="/search"><button id="btnSave"></button><button id="btnDelete" disabled></button><input type="submit" name="btnSearch" value="Go"></form>',
      async () => {
        const Model = defineModel('Model', { id: { key: true } });
        await new FormBinder($('form'), Model, new MemoryStore(Model)).save();
      },
    );
    expect(await page.isDisabled('#btnDelete')).to.equal(true);
    await page.click('[name=btnSearch]');
    await page.waitForURL('**/search?btnSearch=Go');
  });
});
