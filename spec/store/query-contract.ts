import { expect } from 'chai';
import { make, rejection } from '../support/expectations.js';
import { Customer, Sample } from './contract-models.js';

const ASCENDING = {
  string: ['apple', 'Banana', 'cherry'],
  integer: [-10, 9, 10],
  number: [-0.5, 2, 10.25],
  bigint: [-5n, 9007199254740992n, 9007199254740993n],
  decimal: [
    '-12345678901234567.89',
    '-12345678901234567.88',
    '-9.00',
    '9.00',
    '10.00',
    '12345678901234567.88',
    '12345678901234567.89',
  ],
  boolean: [false, true],
  date: ['1999-12-31', '2024-02-29', '2024-10-01'],
  time: ['09:30', '09:30:15', '10:00'],
  datetime: ['1969-01-01T00:00Z', '2024-01-01T00:00:00.001Z', '2024-01-01T00:00:00.002Z'].map(
    (text) => new Date(text),
  ),
};

export function queryContract(storeOf) {
  const filled = async (name, values) => {
    const store = storeOf(Sample);
    await store.saveAll(values.map((value) => make(Sample, { [name]: value })));
    return async (query) =>
      (await store.find({ orderBy: { [name]: 'asc' }, ...query })).map((record) => record[name]);
  };

  for (const [name, values] of Object.entries(ASCENDING)) {
    it(`sorts and compares ${name} as its type, blanks first`, async () => {
      const find = await filled(name, [...values.toReversed(), null]);
      const where = (condition) => find({ where: { [name]: condition } });
      expect(await find()).to.deep.equal([null, ...values]);
      expect(await find({ orderBy: { [name]: 'desc' } })).to.deep.equal([...values.toReversed(), null]);
      expect(await where(values.at(-1))).to.deep.equal(values.slice(-1));
      expect(await where({ gt: values.at(-2) })).to.deep.equal(values.slice(-1));
      expect(await where({ lte: values[0] })).to.deep.equal(values.slice(0, 1));
      expect(await where({ gte: values[0], lt: values.at(-1) })).to.deep.equal(values.slice(0, -1));
      expect(await where({ ne: values[0] })).to.deep.equal([null, ...values.slice(1)]);
      expect(await where({ in: [null, values[1]] })).to.deep.equal([null, values[1]]);
      expect(await where({ in: [] })).to.deep.equal([]);
    });
  }

  it('tells text apart exactly', async () => {
    const find = await filled('string', ['a', 'A', 'a ', 'á', '😀', '😎', '0']);
    for (const string of ['a', '😀']) expect(await find({ where: { string } })).to.deep.equal([string]);
    expect(await find({ where: { string: 0 } })).to.deep.equal(['0']);
  });

  it('searches for those very characters, in any case', async () => {
    const find = await filled('string', [
      '50%_ off',
      '50 pc off',
      '500x',
      'a\\b',
      'x[*]?!',
      'ÉCOLE Normale',
      'ecole',
    ]);
    for (const [search, found] of [
      ['50%_', '50%_ off'],
      ['\\', 'a\\b'],
      ['[*]?!', 'x[*]?!'],
      ['normale école', 'ÉCOLE Normale'],
    ])
      expect(await find({ search }), search).to.deep.equal([found]);
    expect(await find({ where: { string: { contains: '%_ OFF' } } })).to.deep.equal(['50%_ off']);
  });

  it('pages stably among equal values, and gives all when no limit is set', async () => {
    const store = storeOf(Customer);
    const all = await store.saveAll(
      Array.from({ length: 45 }, (_, at) =>
        make(Customer, { name: 'Same', address: { street: '', city: at % 2 ? 'Oslo' : 'Rome' } }),
      ),
    );
    const pages = await Promise.all(
      [0, 15, 30].map((offset) => store.find({ orderBy: { name: 'asc' }, limit: 15, offset })),
    );
    expect(pages.flat().map(({ id }) => id)).to.deep.equal(all.map(({ id }) => id));
    expect(await store.find()).to.have.length(45);
    expect(await store.count({ where: { 'address.city': 'Oslo' }, limit: 1 })).to.equal(22);
  });

  it('refuses a query that it cannot mean, and says why', async () => {
    const store = storeOf(Sample);
    const refusals = [
      [{ where: { nope: 1 } }, /"nope"/],
      [{ where: { integer: undefined } }, /undefined/],
      [{ where: { integer: 'abc' } }, /must be a number/],
      [{ where: { integer: { like: 1 } } }, /"like"/],
      [{ orderBy: { integer: 'desc; drop table samples' } }, /"asc" or "desc"/],
      [{ limit: -1 }, /limit/],
    ];
    for (const [query, reason] of refusals)
      expect((await rejection(store.find(query))).message).to.match(reason);
  });
}
