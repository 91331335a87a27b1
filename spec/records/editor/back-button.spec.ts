import { expect } from 'chai';
import { eventually, useChromium } from '../../support/chromium.js';

const FORM = `<form><input name="name"><select name="size"><option>S<option>L</select><input type="checkbox" name="vip"></form>
  <script>addEventListener('unload', () => {}); window.Person = defineModel('Person', {
    id: { key: true }, name: { default: '' }, size: { default: 'S' }, vip: { default: false } })</script>`;

describe('a form that the browser refills after Back, in Chromium', () => {
  const kit = useChromium();
  const leaveAndReturn = async (page) => {
    await page.goto(kit.serve('Elsewhere'));
    await page.goBack();
    await page.waitForTimeout(300);
  };

  it('is no edit of a record editor, which therefore stores no duplicate', async () => {
    const page = await kit.open(
      `${FORM}<script>store = new MemoryStore(Person); binder = new FormBinder($('form'), Person, store)</script>`,
    );
    await page.fill('[name=name]', 'Ada');
    await page.selectOption('select', 'L');
    await page.check('[name=vip]');
    await page.evaluate(() => binder.save());
    await leaveAndReturn(page);
    expect(
      await page.evaluate(async () => [await binder.leave(), await store.count(), $('[name=name]').value]),
    ).to.deep.equal([true, 0, '']);
    await page.fill('[name=name]', 'Grace');
    expect(await page.evaluate(() => [binder.isDirty, binder.record.name])).to.deep.equal([true, 'Grace']);
  });

  it("is the person's own input on a form with no store, and is kept", async () => {
    const page = await kit.open(
      `${FORM}<script>binding = FormBinding.bind($('form'), new Person())</script>`,
    );
    await page.fill('[name=name]', 'Ada');
    await leaveAndReturn(page);
    await eventually(() => page.evaluate(() => (binding.flush(), binding.model.name)), 'Ada');
  });
});
