import { expect } from 'chai';
import { matchNames } from '../../../lib/model/convention/match-names.js';
import { unwrap } from '../../../lib/model/convention/wrappers.js';

const property = (path, name = path) => ({ path, field: { name, rules: [] } });

function matches(properties, controls) {
  const found = [];
  matchNames(properties, controls, (meant, named, rule) => found.push([meant.length, named.length, rule]));
  return found;
}

describe('matching names', () => {
  it('makes a bounded number of spellings of a name, however many segments it has', () => {
    expect(unwrap('form[user][city]')).to.deep.equal(['form.user.city', 'user.city', 'city']);
    expect(unwrap('a.'.repeat(100))).to.have.length(21);
    expect(unwrap(`${'a'.repeat(100_000)}[city]`)).to.deep.equal(['city']);
  });

  it('never takes a row for a wrapper', () => {
    expect(unwrap('form[orders][2][city]')).to.deep.equal(['form.orders.2.city', 'orders.2.city', '2.city']);
  });

  it('gives one tie for a name that the properties of many rows share', () => {
    const rows = Array.from({ length: 20_000 }, (_, at) => property(`rows[${at}].city`, 'city'));
    expect(matches(rows, [{ label: 'City' }])).to.deep.equal([[20_000, 1, 'label']]);
  });

  it('reads the field token of an autocomplete attribute, whatever stands around it', () => {
    for (const autocomplete of ['email', 'section-a billing email', 'email webauthn'])
      expect(matches([property('email')], [{ autocomplete }])).to.deep.equal([[1, 1, 'autocomplete']]);
    expect(
      matches([property('on')], [{ autocomplete: 'on' }, { autocomplete: 'constructor' }]),
    ).to.deep.equal([]);
  });
});
