import { expect } from 'chai';
import fc from 'fast-check';
import { make } from '../support/expectations.js';
import { Sample } from './contract-models.js';
import { refusalOf } from './relations-contract.js';
import { Invoice } from './relations-models.js';

const cents = (units) =>
  `${units < 0n ? '-' : ''}${`${units < 0n ? -units : units}`.padStart(3, '0').replace(/..$/, '.$&')}`;

export function totalsContract(storeOf) {
  /** The four totals of some values. */
  const totalsOf = async (name, values, Model = Sample) => {
    const store = storeOf(Model);
    await store.saveAll(values.map((value) => make(Model, { [name]: value })));
    const totals = [];
    for (const aggregate of ['sum', 'min', 'max', 'avg'])
      totals.push((await store.totals({}, { [name]: aggregate }))[name]);
    return totals;
  };

  describe('totals', () => {
    it('of decimals are exact, and leave blanks out', async () => {
      const values = ['99999999999999999.99', '0.10', '0.20', '-9.00', null];
      expect(await totalsOf('decimal', values)).to.deep.equal([
        '99999999999999991.29',
        '-9.00',
        '99999999999999999.99',
        '24999999999999997.8225',
      ]);
    });

    it('of decimals with no scale have the places that they need', async () => {
      const values = ['0.000000000000000000000001', '1.5', '-3'];
      const [sum, min, max] = await totalsOf('rate', values, Invoice);
      expect([sum, min, max]).to.deep.equal(['-1.499999999999999999999999', '-3', '1.5']);
    });

    it('round an average ten places after the scale', async () => {
      expect((await totalsOf('decimal', ['-1.00', '-1.00', '0.00']))[3]).to.equal('-0.666666666667');
    });

    it('of integers and floats are numbers', async () => {
      expect(await totalsOf('integer', [1, 2, -7, 10, 10, 0])).to.deep.equal([16, -7, 10, 16 / 6]);
      expect(await totalsOf('number', [0.5, 2.25])).to.deep.equal([2.75, 0.5, 2.25, 1.375]);
    });

    it('never overflow or round a whole number', async () => {
      const most = 2n ** 63n - 1n;
      expect(await totalsOf('bigint', [most, most, 1n, 1n])).to.deep.equal([
        2n ** 64n,
        1n,
        most,
        `${2n ** 62n}`,
      ]);
      const safe = Number.MAX_SAFE_INTEGER;
      expect((await totalsOf('integer', [safe, 2]))[0]).to.equal(BigInt(safe) + 2n);
    });

    it('of nothing are zero for a sum, and otherwise null', async () => {
      expect(await totalsOf('decimal', [])).to.deep.equal(['0.00', null, null, null]);
      expect(await totalsOf('integer', [null])).to.deep.equal([0, null, null, null]);
    });

    it('give the first and the last of other types', async () => {
      const store = storeOf(Sample);
      const rows = [
        { date: '2024-02-29', datetime: new Date(5), string: 'apple' },
        { date: '1999-12-31', datetime: new Date(7), string: 'Banana' },
        { string: '' },
      ];
      await store.saveAll(rows.map((row) => make(Sample, row)));
      expect(await store.totals({}, { date: 'min', datetime: 'max', string: 'min' })).to.deep.equal({
        date: '1999-12-31',
        datetime: new Date(7),
        string: 'apple',
      });
    });

    it('are of all that the query finds, whatever its page', async () => {
      const store = storeOf(Sample);
      const amounts = fc.sample(fc.bigInt({ min: -(10n ** 18n), max: 10n ** 18n }), { seed: 3, numRuns: 60 });
      await store.saveAll(
        amounts.map((units, at) =>
          make(Sample, { decimal: cents(units), integer: at, string: at % 2 ? 'odd' : 'even' }),
        ),
      );
      const query = {
        where: { integer: { gte: 10 } },
        search: 'odd',
        orderBy: { decimal: 'asc' },
        limit: 2,
        offset: 1,
      };
      const sum = amounts.filter((_, at) => at >= 10 && at % 2).reduce((a, b) => a + b);
      expect(await store.totals(query, { decimal: 'sum', integer: 'min' })).to.deep.equal({
        decimal: cents(sum),
        integer: 11,
      });
    });

    it('are refused by name where they make no sense', async () => {
      const store = storeOf(Sample);
      const wrong = [
        [{ nothing: 'sum' }, '"nothing"'],
        [{ string: 'sum' }, 'needs numbers'],
        [{ integer: 'median' }, 'sum, min, max or avg'],
        [{ days: 'min' }, '"days"'],
        [undefined, 'needs an object'],
      ];
      for (const [wanted, words] of wrong)
        expect(await refusalOf(store.totals({}, wanted))).to.include(words);
    });
  });
}
