import { expect } from 'chai';
import fc from 'fast-check';
import { formatValue, parseValue } from '../../../lib/model/values/value-types.js';
import { inZone } from '../../support/expectations.js';

const field = (type, more = {}) => ({ name: 'x', type, rules: [], ...more });
const outcome = (...args) => {
  try {
    return parseValue(...args);
  } catch (error) {
    return `!${error.message}`;
  }
};

describe('value types', () => {
  const cases = [
    ['number', '1.234,50', 'de', 1234.5],
    ['number', ' 1 234,5 ', 'fr', 1234.5],
    ['number', '1\u202f234,5', 'fr', 1234.5],
    ['number', '1’234.5', 'de-CH', 1234.5],
    ['number', '12,34,567.8', 'en-IN', 1234567.8],
    ['number', '١٢٣٫٥', 'ar-EG', 123.5],
    ['number', '−１２．５', 'ja', -12.5],
    ['number', '-.5', undefined, -0.5],
    ['number', '1e3', undefined, 1000],
    ['number', '1,5', 'en', '!decimalMark'],
    ['number', '1.5', 'de', '!decimalMark'],
    ['number', '1.234', 'fr', '!decimalMark'],
    ['number', '1,234', undefined, '!decimalMark'],
    ['number', '1 2', 'en', '!isNumber'],
    ['number', '0x10', 'en', '!isNumber'],
    ['number', 'Infinity', 'en', '!isNumber'],
    ['integer', '१२', 'hi', 12],
    ['integer', '1.5', 'en', '!isInt'],
    ['integer', '9007199254740993', 'en', '!precision'],
    ['integer', '  ', 'en', null],
    ['integer', '0', 'en', 0],
    ['bigint', '9,007,199,254,740,993', 'en', 9007199254740993n],
    ['date', '25.03.2024', 'de', '2024-03-25'],
    ['date', '3/4/2024', 'en-US', '2024-03-04'],
    ['date', '3/4/2024', 'en-GB', '2024-04-03'],
    ['date', '2024年3月25日', 'ja', '2024-03-25'],
    ['date', '2024-02-29', 'de', '2024-02-29'],
    ['date', '25/03/2024', undefined, '2024-03-25'],
    ['date', '03/04/2024', undefined, '!ambiguous'],
    ['date', '3.4.24', 'de', '!ambiguous'],
    ['date', '29.02.2023', 'de', '!isDate'],
    ['time', '9:30', 'en', '09:30'],
    ['time', '12:05 am', 'en', '00:05'],
    ['time', '09:30:00', 'en', '09:30'],
    ['time', '24:00', 'en', '!isTime'],
    ['boolean', 'false', 'en', false],
    ['boolean', 'maybe', 'en', '!isBoolean'],
    ['string', ' 02134 ', 'en', ' 02134 '],
    ['text', 'a\r\nb', 'en', 'a\nb'],
    ['json', '{"a":', 'en', '!isJson'],
  ];
  for (const [type, text, locale, expected] of cases) {
    it(`reads ${type} "${text}" in ${locale ?? 'no language'} as ${expected}`, () =>
      expect(outcome(field(type), text, locale)).to.equal(expected));
  }

  it('pads a decimal to its scale, and refuses to round it', () => {
    const money = field('decimal', { scale: 2 });
    expect(
      ['12.5', '12345678901234567.89', '1.500', '1.005', '123456789012345678', '-0.00'].map((text) =>
        outcome(money, text),
      ),
    ).to.deep.equal(['12.50', '12345678901234567.89', '1.50', '!scale', '!precision', '0.00']);
  });

  it('refuses the hour that daylight saving skips', () =>
    inZone('Europe/Berlin', () =>
      expect(outcome(field('datetime'), '31.03.2024 02:30', 'de')).to.equal('!skippedTime'),
    ));

  it('parses what it formats, in any language', () => {
    const day = fc
      .date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true })
      .map((date) => date.toJSON().slice(0, 10));
    const values = fc.oneof(
      fc.tuple(fc.constant(field('integer')), fc.maxSafeInteger()),
      fc.tuple(
        fc.constant(field('number')),
        fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
      ),
      fc.tuple(fc.constant(field('bigint')), fc.bigInt()),
      fc.tuple(fc.constant(field('decimal', { scale: 2 })), fc.stringMatching(/^-?[1-9]\d{0,16}\.\d\d$/)),
      fc.tuple(fc.constant(field('date')), day),
      fc.tuple(fc.constant(field('time')), fc.stringMatching(/^[01]\d:[0-5]\d(:[1-5]\d)?$/)),
      fc.tuple(
        fc.constant(field('datetime')),
        day.map((text) => new Date(`${text}T12:34:56`)),
      ),
      fc.tuple(fc.constant(field('boolean')), fc.boolean()),
    );
    const locales = fc.constantFrom(
      undefined,
      'en',
      'en-GB',
      'de',
      'fr',
      'de-CH',
      'sv',
      'ja',
      'ko',
      'hu',
      'bg',
      'ar-EG',
      'fa',
      'th',
      'hi',
      'he',
    );
    fc.assert(
      fc.property(
        values,
        locales,
        ([of, value], locale) =>
          void expect(parseValue(of, formatValue(of, value, locale), locale)).to.deep.equal(value),
      ),
      { seed: 2, numRuns: 3000 },
    );
  });

  it('never gives NaN or an invalid date, whatever is typed', () => {
    const text = fc.string({ unit: fc.constantFrom(...'0123456789.,-+e/: T') });
    fc.assert(
      fc.property(fc.constantFrom('integer', 'number', 'datetime'), text, (type, typed) => {
        const value = outcome(field(type), typed, 'de');
        expect(
          typeof value === 'string' ? /^!\w+$/.test(value) : Number.isFinite(+value),
          `${value}`,
        ).to.equal(true);
      }),
      { seed: 3, numRuns: 3000 },
    );
  });
});
