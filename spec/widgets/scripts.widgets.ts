import { expect } from 'chai';
import { CLASS_API, tagsFor, useSite } from './support/site.js';

describe("a value that a page's script sets", () => {
  const site = useSite();

  it('is taken in when jQuery tells of it', async () => {
    const page = await site.open(
      `${tagsFor('jquery/dist/jquery.min.js')}${CLASS_API}<form><input id="city"></form>`,
    );
    const city = await page.evaluate(() => {
      const { model } = FormBinding.bind(document.forms[0], { city: 'London' });
      $('#city').val('Paris').trigger('change');
      return model.city;
    });
    expect(city).to.equal('Paris');
  });
});
