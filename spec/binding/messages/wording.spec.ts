import { expect } from 'chai';
import { useChromium } from '../../support/chromium.js';

describe("a form's issues, in Chromium", () => {
  const kit = useChromium();
  const messagesOn = (page) =>
    page.evaluate(async () => (await binding.validate()).map(({ message }) => message));

  it("are in the page's order, whichever rule of the convention found each control", async () => {
    const page = await kit.open(
      '<form><input id="txtFirst" required><input name="second" required><input name="a[third]" required></form>',
      () => void (window.binding = FormBinding.bind($('form'), { third: '', second: '', first: '' })),
    );
    expect(await messagesOn(page)).to.eql([
      'First is required.',
      'Second is required.',
      'Third is required.',
    ]);
  });

  for (const [lang, limit] of Object.entries({ de: '1,125', en: '1.125' })) {
    it(`write a limit as ${limit} where the language is ${lang}`, async () => {
      const page = await kit.open(
        '<form><input name="price"><input name="size" type="number" step="any" max="1.125"></form>',
        () => {
          const least = { name: 'min', constraints: [1.125], test: (value) => value >= 1.125 };
          const Item = defineModel('Item', { price: { default: 1, rules: [least] }, size: { default: 2 } });
          window.binding = FormBinding.bind($('form'), new Item());
        },
        { lang },
      );
      expect(await messagesOn(page)).to.eql([
        `Price must be at least ${limit}.`,
        `Size must be at most ${limit}.`,
      ]);
    });
  }
});
