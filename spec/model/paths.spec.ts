import { expect } from 'chai';
import fc from 'fast-check';
import { isUnsafe, isWithin, joinPath, parsePath } from '../../lib/model/paths.js';

describe('paths', () => {
  it('read back as the steps that they were made of', () => {
    const step = fc
      .oneof(fc.nat(), fc.string({ unit: fc.constantFrom(...'ab0."[]\\ é\n') }))
      .filter((each) => !isUnsafe(each));
    fc.assert(
      fc.property(
        fc.array(step, { maxLength: 6 }),
        (steps) => void expect(parsePath(steps.reduce(joinPath, ''))).to.deep.equal(steps),
      ),
      { seed: 1, numRuns: 1000 },
    );
  });

  it('never lead to a prototype', () => {
    for (const path of ['__proto__.x', 'a.constructor.prototype', 'a["__proto__"]', 'a[b'])
      expect(() => parsePath(path), path).to.throw(/not a path/);
  });

  it('lie within their parents only', () => {
    expect(
      ['orders', 'orders[1].x', 'orders.x', 'ordersTotal'].map((path) => isWithin(path, 'orders')),
    ).to.deep.equal([true, true, true, false]);
  });
});
