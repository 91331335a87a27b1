import { expect } from 'chai';
import { eventually, expectAccessible, useChromium } from '../../support/chromium.js';

describe('lists of checkboxes, in Chromium', () => {
  const kit = useChromium();
  const boxes = (page) =>
    page.$$eval('.formbinding-ticks label', (labels) =>
      labels.map((label) => `${label.textContent.trim()}${label.firstChild.checked ? '*' : ''}`),
    );

  for (const markup of [
    '<div id="tags"></div>',
    '<fieldset id="tags"><legend>Tags</legend></fieldset>',
    '<label><input type="checkbox" name="tags"> Tags</label>',
  ]) {
    it(`are made from a field's options in ${markup}`, async () => {
      const page = await kit.open(`<main><h1>Post</h1><form>${markup}</form></main>`, () => {
        window.choices = new Map([
          [1, 'Red'],
          [2, '<b>Green</b>'],
        ]);
        window.post = new (defineModel('Post', { tags: { list: 'integer', options: choices } }))();
        post.tags = [2, 9];
        window.binding = FormBinding.bind($('form'), post);
      });
      expect(await boxes(page)).to.deep.equal(['Red', '<b>Green</b>*', '9*']);
      await page.getByRole('checkbox', { name: 'Red' }).check();
      await page.getByRole('checkbox', { name: 'Green' }).uncheck();
      expect(await page.evaluate(() => post.tags)).to.deep.equal([9, 1]);
      await page.evaluate(() => {
        $('form').append(document.createElement('input'));
        binding.flush();
        choices.set(3, 'Blue');
        post.tags = [3];
      });
      await eventually(() => boxes(page), ['Red', '<b>Green</b>', 'Blue*']);
      await page.getByRole('checkbox', { name: 'Red' }).check();
      expect(await page.evaluate(() => [post.tags, new FormData($('form')).getAll('tags')])).to.deep.equal([
        [3, 1],
        ['1', '3'],
      ]);
      await page.evaluate(() => $('form').lastChild.remove());
      await expectAccessible(page);
      await page.evaluate(() => binding.dispose());
      expect(await boxes(page)).to.deep.equal([]);
    });
  }

  it('become chips with a search box where a many-to-many list is long', async () => {
    const page = await kit.open('<main><h1>Post</h1></main>', () => {
      const all = Array.from({ length: 500 }, (_, at) => ({ value: at + 1, text: `Tag ${at + 1}` }));
      const lookup = async (_, { search = '', values }) => {
        const found = all.filter(({ value, text }) =>
          values ? values.includes(`${value}`) : text.includes(search),
        );
        return { choices: found.slice(0, 200), more: found.length > 200 };
      };
      const Tag = defineModel('Tag', { id: { key: true } });
      const Post = defineModel('Post', {
        tags: { list: 'integer', references: () => Tag, through: 'links' },
      });
      window.post = Object.assign(new Post(), { tags: [3, 400] });
      $('main').append(renderForm(Post, { record: post, lookup }));
    });
    await eventually(() => boxes(page), ['Tag 3*', 'Tag 400*']);
    await page.getByRole('searchbox', { name: 'Search Tags' }).fill('499');
    await page.getByRole('checkbox', { name: 'Tag 499' }).waitFor();
    await expectAccessible(page);
    for (const key of ['Enter', 'Space']) await page.keyboard.press(key);
    await page.getByRole('checkbox', { name: 'Tag 3', exact: true }).click();
    await eventually(() => boxes(page), ['Tag 400*', 'Tag 499*']);
    expect(await page.evaluate(() => post.tags)).to.deep.equal([400, 499]);
    await page.getByRole('searchbox', { name: 'Search Tags' }).fill('498');
    await page.getByRole('checkbox', { name: 'Tag 498' }).waitFor();
    for (const key of ['Enter', 'Enter']) await page.keyboard.press(key);
    await eventually(() => page.evaluate(() => post.tags), [400, 499, 498]);
  });
});
