import { expect } from 'chai';
import fc from 'fast-check';
import { parseInBulk } from '../../../lib/model/values/bulk-parse.js';
import { valueTypes } from '../../../lib/model/values/value-types.js';

const outcome = (parse) => {
  try {
    return parse();
  } catch (error) {
    return `!${error.message}`;
  }
};

describe('parsing in bulk', () => {
  it('gives just what the value type gives', () => {
    const field = fc.record({
      type: fc.constantFrom('integer', 'number', 'decimal', 'date'),
      scale: fc.constantFrom(undefined, 0, 2, 3),
      precision: fc.constantFrom(undefined, 4, 30),
    });
    const text = fc.oneof(
      fc.stringMatching(/^-?[019]{1,3}([.,][05]{1,3})?$/),
      fc.stringMatching(/^-?9[0-9]{13,17}(\.\d\d)?$/),
      fc.stringMatching(/^[02]0[02][034]-[01][0-3]-[0-3][0189]$/),
    );
    fc.assert(
      fc.property(field, text, fc.constantFrom(undefined, 'en', 'de'), (field, text, locale) => {
        expect(outcome(() => parseInBulk(field, text, locale))).to.equal(
          outcome(() => valueTypes[field.type].parse(text, locale, field)),
        );
      }),
      { seed: 1, numRuns: 5000 },
    );
  });
});
