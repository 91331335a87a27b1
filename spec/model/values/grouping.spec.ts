import { expect } from 'chai';
import fc from 'fast-check';
import { formatForReading } from '../../../lib/model/values/grouping.js';
import { parseValue } from '../../../lib/model/values/value-types.js';

const field = (name, type, more = {}) => ({ name, type, rules: [], ...more });

describe('A number that is only read', () => {
  it('is grouped as its language does', () => {
    const texts = (value) =>
      ['en', 'de', 'es', 'en-IN'].map((locale) => formatForReading(field('sum', 'number'), value, locale));
    expect(texts(1234567.125)).to.eql(['1,234,567.125', '1.234.567,125', '1.234.567,125', '12,34,567.125']);
    expect(texts(-1234)).to.eql(['-1,234', '-1.234', '-1234', '-1,234']);
  });

  it('is not where it names something, or has a format of its own', () => {
    const names = ['year', 'yearBuilt', 'invoiceNo', 'zip_code', 'customerID'].map((name) =>
      field(name, 'integer'),
    );
    const others = [{ key: true }, { references: {} }, { format: String }].map((more) =>
      field('n', 'integer', more),
    );
    for (const each of [...names, ...others])
      expect(formatForReading(each, 2024, 'en'), each.name).to.equal('2024');
  });

  it('is read back as the same value, so it can be copied into a form', () => {
    const price = field('price', 'decimal', { scale: 2, precision: 40 });
    const locales = fc.constantFrom('en', 'de', 'de-CH', 'fr', 'pl', 'pt', 'ja', 'hi', 'ar-EG', 'he');
    fc.assert(
      fc.property(fc.bigInt(-(10n ** 30n), 10n ** 30n), locales, (whole, locale) => {
        const value = `${whole}.05`;
        expect(parseValue(price, formatForReading(price, value, locale), locale)).to.equal(value);
      }),
      { seed: 17 },
    );
  });
});
