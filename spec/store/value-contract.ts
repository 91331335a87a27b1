import { expect } from 'chai';
import fc from 'fast-check';
import { brief, inZone, make, rejection } from '../support/expectations.js';
import { Address, Code, Price, Sample } from './contract-models.js';

const instant = fc.date({ min: new Date('1000-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
const day = instant.map((date) => date.toJSON().slice(0, 10));
const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'?\\\'"%_ \n\t$:0e.'),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
  ),
  maxLength: 20,
});
const anyValues = {
  string: text,
  text,
  integer: fc.maxSafeInteger(),
  number: fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  decimal: fc.stringMatching(/^-?[1-9]\d{0,16}\.\d\d$/),
  boolean: fc.boolean(),
  date: day,
  time: fc.stringMatching(/^[01]\d:[0-5]\d(:[1-5]\d(\.\d\d[1-9])?)?$/),
  datetime: instant,
  json: fc.oneof(
    text,
    fc.integer(),
    fc.array(fc.record({ b: text, a: fc.boolean() }, { noNullPrototype: true })),
  ),
  colour: fc.constantFrom('red', 'green'),
};

export function valueContract(storeOf) {
  for (const [seed, zones] of [
    ['UTC', 'Pacific/Kiritimati'],
    ['America/Los_Angeles', 'Asia/Kathmandu'],
    ['Australia/Lord_Howe', 'America/Sao_Paulo'],
  ].entries()) {
    it(`gives back every value exactly, written in ${zones.join(' and read in ')}`, async () => {
      const store = storeOf(Sample);
      const optional = Object.fromEntries(
        Object.entries(anyValues).map(([name, values]) => [name, fc.option(values)]),
      );
      await fc.assert(
        fc.asyncProperty(fc.record({ ...optional, days: fc.array(day) }), async (values) => {
          const { id } = await inZone(zones[0], () => store.save(make(Sample, values)));
          expect({ ...(await inZone(zones[1], () => store.get(id))) }).to.deep.equal({
            ...values,
            id,
            places: [],
          });
        }),
        { seed, numRuns: 25 },
      );
    });
  }

  it('keeps long numbers, blanks, zero and false apart', async () => {
    const store = storeOf(Sample);
    const values = {
      bigint: 9007199254740993n,
      decimal: '12345678901234567.89',
      date: '2024-07-01',
      string: '',
      text: '12345',
      integer: 0,
      boolean: false,
      number: null,
    };
    expect(await store.get((await store.save(make(Sample, values))).id)).to.include(values);
  });

  it('stores a list of objects that have no key as one value', async () => {
    const store = storeOf(Sample);
    const sample = await store.save(make(Sample, { places: [make(Address, { city: 'Oslo' })] }));
    sample.places.push(make(Address, { city: 'Rome' }));
    const { places } = await store.get((await store.save(sample)).id);
    expect(places.map(({ city }) => city)).to.deep.equal(['Oslo', 'Rome']);
    expect(places[0]).to.be.instanceOf(Address);
  });

  it('refuses a value that is not of its type, and rounds nothing', async () => {
    const store = storeOf(Sample);
    const error = await rejection(
      store.save(
        make(Sample, {
          string: '\ud83d',
          integer: 1.5,
          number: NaN,
          decimal: '1.005',
          date: '2023-02-29',
          colour: 'blue',
        }),
      ),
    );
    expect(brief(error.issues)).to.deep.equal([
      'string isString',
      'integer isInt',
      'number isNumber',
      'decimal scale',
      'date isDate',
      'colour isEnum',
    ]);
    expect(await store.count()).to.equal(0);
  });

  it('takes any text as a natural key, and never overwrites by one', async () => {
    const store = storeOf(Code);
    for (const code of ['a/b', 'A/B', '..', '$model', 'x,y', '50% ?#', 'é😀']) {
      await store.save(make(Code, { code, meaning: code }));
      expect((await store.get(code)).meaning).to.equal(code);
    }
    expect(brief((await rejection(store.save(make(Code, { code: '..' })))).issues)).to.deep.equal([
      'code unique',
    ]);
  });

  it('finds, changes and deletes by a composite key, which may itself change', async () => {
    const store = storeOf(Price);
    await store.saveAll(
      ['2024-01-01', '2024-02-01'].map((since) => make(Price, { product: 'a,b', since, amount: '1.00' })),
    );
    const price = await store.get(['a,b', '2024-02-01']);
    await store.save(Object.assign(price, { since: '2024-03-01', amount: '2.00' }));
    expect((await store.get({ product: 'a,b', since: '2024-03-01' })).amount).to.equal('2.00');
    await store.delete(price);
    expect((await store.find()).map(({ since }) => since)).to.deep.equal(['2024-01-01']);
  });

  it('answers undefined for a key that is absent or impossible', async () => {
    const store = storeOf(Sample);
    const { id } = await store.save(new Sample());
    expect(await Promise.all([id + 1, `${id}abc`, 99999999999].map((key) => store.get(key)))).to.deep.equal([
      undefined,
      undefined,
      undefined,
    ]);
    expect((await store.get(`${id}`)).id).to.equal(id);
  });
}
