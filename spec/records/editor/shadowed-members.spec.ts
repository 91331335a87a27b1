import { expect } from 'chai';
import { eventually, useChromium } from '../../support/chromium.js';
import { setUpEditor } from './editor-page.js';

const FORM = `<form id="f" lang="en"><input id="name"><input id="city"><template id="lines"><p><input name="item"></p></template>
  <button id="addLine">+</button><button id="btnSave">Save</button></form>`;

/** Runs in the page: gives the form a control for every member that it has. */
function shadowEveryMember() {
  const form = document.forms[0];
  const inputs = [];
  for (const name in form)
    inputs.push(Object.assign(document.createElement('input'), { name, hidden: true }));
  form.append(...inputs.filter(({ name }) => name !== 'name'));
}

describe("a form whose controls are named for the form's members, in Chromium", () => {
  const kit = useChromium();

  for (const root of ['form', 'main'])
    it(`is edited as any other, with the ${root} as the root`, async () => {
      const page = await kit.open(`<main>${FORM}</main>`, shadowEveryMember);
      await page.evaluate(`(${setUpEditor.toString().replace(/\$\(.form.\)/, `$('${root}')`)})()`);
      // Playwright's own actions stumble over such a form.
      const focus = (id) => page.evaluate((each) => document.getElementById(each).focus(), id);
      await page.evaluate(() => binder.load(1));
      await focus('addLine');
      await page.keyboard.press('Enter');
      await page.keyboard.type('Tea');
      await focus('name');
      await page.keyboard.press('Control+A');
      await page.keyboard.press('Delete');
      await page.keyboard.press('Enter');
      await eventually(() => page.evaluate(() => binder.issues.map(({ path }) => path)), ['name']);
      await page.keyboard.press('Escape');
      await page.keyboard.press('Enter');
      const stored = () => page.evaluate(async () => (await store.get(1)).lines.map(({ item }) => item));
      await eventually(stored, ['Tea']);
      expect(await page.evaluate(async () => [await binder.load(99), binder.dispose()][0])).to.equal(false);
    });
});
