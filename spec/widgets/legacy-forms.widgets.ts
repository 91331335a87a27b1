import { expect } from 'chai';
import { soon, useOrders, WAYS } from './support/order-page.js';
import { tagsFor } from './support/site.js';

const JQUERY = tagsFor('jquery/dist/jquery.min.js');
const VALIDATE = JQUERY + tagsFor('jquery-validation/dist/jquery.validate.min.js');
const BOOTSTRAP = tagsFor(
  'bootstrap/dist/css/bootstrap.min.css',
  'bootstrap/dist/js/bootstrap.bundle.min.js',
);
const NOTE = '<label>Note <input name="note" class="form-control"></label>';
const CODE = '<label>Code <input name="code" class="form-control"></label>';
const SAVE = '<button id="save" class="btn btn-primary">Save</button>';

const tabs = (first, second) => `<div class="nav nav-tabs" role="tablist">
    <button type="button" class="nav-link active" data-bs-toggle="tab" data-bs-target="#one" role="tab">One</button>
    <a class="nav-link" data-bs-toggle="tab" href="#two" role="tab">Two</a></div>
  <div class="tab-content"><div id="one" class="tab-pane fade show active">${first}</div>
    <div id="two" class="tab-pane fade">${second}</div></div>`;
const collapse = (html) =>
  `<button type="button" data-bs-toggle="collapse" data-bs-target="#more">More</button><div id="more" class="collapse">${html}</div>`;
const modal = (
  html,
) => `<button type="button" id="open" data-bs-toggle="modal" data-bs-target="#modal">Open</button>
  <div id="modal" class="modal fade" tabindex="-1"><div class="modal-dialog"><div class="modal-content">${html}</div></div></div>`;
const details = (html) => `<details><summary>More</summary>${html}</details>`;

const HIDDEN = {
  'a tab': tabs('', CODE),
  'a collapse': collapse(CODE),
  'a modal': modal(CODE),
  'details in details': details(details(CODE)),
  'details in a collapse in a tab': tabs('', collapse(details(CODE))),
  // As where Bootstrap is bundled with the page's code.
  'a collapse, with no global': `${collapse(CODE)}<script>bootstrap = undefined</script>`,
};

const row = (at, flag) =>
  `<li class="nested-fields"><input name="order[lines_attributes][${at}][item]">${flag(`order[lines_attributes][${at}][_destroy]`)}</li>`;
const box = (name) =>
  `<input type="hidden" name="${name}" value="0"><input type="checkbox" class="mark" name="${name}" value="1">`;
const link = (name) =>
  `<input type="hidden" name="${name}" value="false"><a href="#" class="mark remove_fields">Remove</a>`;
/** Sets the flag and hides the row a moment later, as the Cocoon gem does. */
const LINK_SCRIPT = `${JQUERY}<script>$(document).on('click', '.remove_fields', function (event) {
  event.preventDefault(); setTimeout(() => $(this).prev().val('1').closest('.nested-fields').hide()) })</script>`;

describe('the scripts and habits of old pages', () => {
  const orders = useOrders();
  const focused = (page) => page.evaluate(() => document.activeElement.name);
  const idle = (page) => soon(() => page.evaluate(() => editor.status), 'error');

  for (const way of Object.keys(WAYS))
    describe(`by ${way}`, () => {
      for (const [name, html] of Object.entries(HIDDEN))
        it(`reveals and focuses an error in ${name}`, async () => {
          const page = await orders.open(
            way,
            `${BOOTSTRAP}<form>${NOTE}${html}${SAVE}</form>`,
            await orders.add(),
          );
          await page.emulateMedia({ reducedMotion: 'no-preference' });
          for (const save of [() => page.click('#save'), () => page.keyboard.press('Control+S')]) {
            await page.evaluate(() => (editor.record.code = ''));
            await save();
            await soon(
              () => page.locator('.invalid-feedback:visible').allTextContents(),
              ['Code is required.'],
            );
            await page.waitForTimeout(600);
            expect(await focused(page)).to.equal('code');
          }
        });

      it('closes a modal by Esc, and undoes nothing', async () => {
        const page = await orders.open(way, BOOTSTRAP + modal(`<form>${NOTE}</form>`), await orders.add());
        await page.click('#open');
        await page.waitForSelector('#modal:focus');
        await page.fill('[name=note]', 'Kept');
        await page.keyboard.press('Escape');
        await page.waitForSelector('#modal', { state: 'hidden' });
        expect(await page.evaluate(() => editor.record.note)).to.equal('Kept');
      });

      it("holds jQuery Validate's rules for the button, Ctrl+S and leaving", async () => {
        const [id, other] = [await orders.add(), await orders.add()];
        const page = await orders.open(
          way,
          `${VALIDATE}<form>${NOTE}${SAVE}</form><script>$('form').validate({ rules: { note: { minlength: 4 } } })</script>`,
          id,
        );
        await page.fill('[name=note]', 'abc');
        await page.keyboard.press('Control+S');
        await idle(page);
        expect(await page.textContent('label.error:visible')).to.match(/at least 4/);
        await page.click('#save');
        expect([await orders.load(other), await orders.stored(id, 'note')]).to.deep.equal([false, '']);
        await page.evaluate(() => editor.undo());
        expect(await page.locator('.error:visible,.formbinding-error').count()).to.equal(0);
        await page.fill('[name=note]', 'abcd');
        expect([await orders.load(other), await orders.stored(id, 'note')]).to.deep.equal([true, 'abcd']);
      });

      it("waits for jQuery Validate's remote rules, and stays on the page", async () => {
        orders.check = (request, response) =>
          setTimeout(() => response.end(`${!request.url.includes('taken')}`), 200);
        const id = await orders.add();
        const page = await orders.open(
          way,
          `${VALIDATE}<form action="/posted">${NOTE}</form><script>$('form').validate({ onkeyup: false, rules: { note: { remote: '/api/check' } } })</script>`,
          id,
        );
        await page.fill('[name=note]', 'taken');
        await page.keyboard.press('Control+S');
        await idle(page);
        expect(await orders.stored(id, 'note')).to.equal('');
        await page.fill('[name=note]', 'free');
        await page.keyboard.press('Enter');
        await soon(() => orders.stored(id, 'note'), 'free');
        expect(page.url()).not.to.contain('posted');
      });

      it("reveals jQuery Validate's error in a hidden tab", async () => {
        const html = `${VALIDATE}${BOOTSTRAP}<form>${tabs(NOTE, CODE)}${SAVE}</form><script>$('form').validate({ ignore: [], rules: { code: { digits: true } } })</script>`;
        const page = await orders.open(way, html, await orders.add());
        await page.fill('[name=note]', 'Seen');
        await page.click('#save');
        await soon(() => focused(page), 'code');
      });

      it('stores nothing of what the browser refills after Back', async () => {
        const id = await orders.add({ note: 'Mine', born: '1990-03-04' });
        const parts = ['day', 'month', 'year'].map((part) => `<input name="born_${part}">`).join('');
        const page = await orders.open(
          way,
          `<form>${NOTE}${parts}</form><script>onunload = () => {}</script>`,
          id,
        );
        await page.fill('[name=note]', 'Edited');
        await page.fill('[name=born_day]', '5');
        await page.evaluate(() => editor.save());
        await page.goto(new URL('/library.js', page.url()).href);
        await page.goBack();
        await page.evaluate(async () => void (window.editor = await ready));
        await page.waitForTimeout(300);
        await page.evaluate(() => editor.leave());
        expect([await page.inputValue('[name=note]'), await page.evaluate(() => editor.isNew)]).to.deep.equal(
          ['', true],
        );
      });

      for (const [name, flag] of Object.entries({ box, link }))
        describe(`Rails's _destroy as a ${name}`, () => {
          let page, id;
          const stored = async (key) => (await orders.stored(key, 'lines')).map(({ item }) => item);
          const shown = () =>
            page.$$eval('li:visible', (rows) =>
              rows.map((each) => each.firstChild.value + (each.querySelector(':checked') ? '!' : '')),
            );
          const mark = async (at) => {
            await page.locator('.mark').nth(at).click();
            await page.waitForSelector('li:has(:checked),li[style*=none]', { state: 'attached' });
          };
          beforeEach(async () => {
            id = await orders.add({ lines: ['Tea', 'Milk', 'Jam'] });
            page = await orders.open(
              way,
              `${LINK_SCRIPT}<form>${NOTE}<ul>${[0, 1, 2].map((at) => row(at, flag)).join('')}</ul>${SAVE}</form>`,
              id,
            );
          });

          it('deletes its row on saving, even one that is invalid', async () => {
            await page.locator('li input').first().fill('');
            await mark(0);
            await page.click('#save');
            await soon(() => stored(id), ['Milk', 'Jam']);
            expect(await shown()).to.deep.equal(['Milk', 'Jam', '']);
          });

          it('deletes its row on leaving, and none of the next record', async () => {
            const next = await orders.add({ lines: ['A', 'B', 'C'] });
            await mark(1);
            expect(await page.evaluate(() => editor.isDirty)).to.equal(true);
            await orders.load(next);
            expect([await stored(id), await shown()]).to.deep.equal([
              ['Tea', 'Jam'],
              ['A', 'B', 'C'],
            ]);
            await page.fill('[name=note]', 'Seen');
            await page.evaluate(() => editor.save());
            expect(await stored(next)).to.deep.equal(['A', 'B', 'C']);
          });

          it('is taken back by Undo', async () => {
            await mark(2);
            await page.evaluate(() => editor.undo());
            expect([await shown(), await page.evaluate(() => editor.isDirty)]).to.deep.equal([
              ['Tea', 'Milk', 'Jam'],
              false,
            ]);
          });
        });
    });
});
