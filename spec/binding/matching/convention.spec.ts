import { expect } from 'chai';
import { defineModel, FormBinding } from 'formbinding';
import { formWith } from '../../support/happy-dom.js';

const text = { default: '' };
const Address = defineModel('Address', { city: text });
const Person = defineModel('Person', {
  firstName: text,
  name: text,
  zip: { ...text, aliases: ['plz'] },
  address: { type: () => Address },
});
const reportOf = (html, options = undefined, object = new Person()) =>
  FormBinding.bind(formWith(html).form, object, options).report();
const boundIn = (...args) => reportOf(...args).bound.map(({ path, rule }) => `${path} ${rule}`);

describe('the naming convention', () => {
  const found = {
    'data-bind-to="firstName" id="name"': 'firstName explicit',
    'id="firstName" name="name"': 'firstName id',
    'name="firstName"': 'firstName name',
    'id="first_name"': 'firstName loose',
    'name="FIRST-NAME"': 'firstName loose',
    'name="PLZ"': 'zip loose',
    'name="address[city]"': 'address.city loose',
    'name="customer[first_name]"': 'firstName wrapper',
    'name="customer[address_attributes][city]"': 'address.city wrapper',
    'name="ctl00$Main$FirstName"': 'firstName wrapper',
    'id="form:firstName"': 'firstName wrapper',
    'id="id_first_name"': 'firstName wrapper',
    'id="edit-first-name"': 'firstName wrapper',
    'id="tbFirstName"': 'firstName affix',
    'id="txtfirstname"': 'firstName affix',
    'name="ctl00$Main$txtZip"': 'zip affix',
    'id="MainContent_txtZip"': 'zip affix',
    'id="firstNameTextBox"': 'firstName affix',
    'id="first-name-input"': 'firstName affix',
    'name="f1" autocomplete="shipping given-name"': 'firstName autocomplete',
    'name="f1" autocomplete="postal-code"': 'zip autocomplete',
    'name="f1" aria-label="First name"': 'firstName label',
  };
  for (const [attributes, expected] of Object.entries(found))
    it(`binds ${attributes} as ${expected}`, () =>
      expect(boundIn(`<input ${attributes}>`)).to.deep.equal([expected]));

  it("reads a label's text without its marks or its control's", () => {
    expect(
      boundIn(
        '<label for="a">First name: *</label><input id="a"><label>Zip <select name="b"><option>1</option></select></label>',
      ),
    ).to.deep.equal(['firstName label', 'zip label']);
  });

  it('never matches by substring', () => {
    expect(
      boundIn(
        '<input id="company_name"><input id="username"><input id="firstName2"><input id="unzip"><input name="orders[0][name]"><input name="zip" data-bind-to="">',
      ),
    ).to.deep.equal([]);
  });

  it('lets a better rule claim its control before a worse rule runs for any property', () => {
    const { bound, unboundControls } = reportOf(
      '<input id="tbName"><input id="name" autocomplete="given-name">',
    );
    expect([bound.map(({ path }) => path), unboundControls.map(({ id }) => id)]).to.deep.equal([
      ['name'],
      ['tbName'],
    ]);
  });

  it('binds nothing in a tie, and reports it', () => {
    const { bound, ties, unboundProperties } = reportOf(
      '<input name="billing[zip]"><input name="shipping[zip]"><input id="tbZip"><input id="name"><input id="name">',
    );
    expect([bound, unboundProperties]).to.deep.equal([[], ['firstName', 'address.city']]);
    expect(ties.map(({ paths, rule, elements }) => `${paths} ${rule} ${elements.length}`)).to.deep.equal([
      'name id 2',
      'zip wrapper 2',
    ]);
  });

  it('can be narrowed to exact ids', () =>
    expect(
      boundIn('<input id="zip"><input name="name"><input id="first_name">', { convention: ['id'] }),
    ).to.deep.equal(['zip id']));

  it('shows a property in displays beside its editor, but overwrites no caption or container', () => {
    const { form, $ } = formWith(
      '<span id="lblName">Name:</span><input id="tbName"><span id="name"></span><output name="name"></output><div id="zip"><b>Section</b></div>',
    );
    FormBinding.bind(form, Object.assign(new Person(), { name: '<i>Ada</i>', zip: '1' }));
    expect([
      ...['#lblName', '#name', 'output', '#zip'].map((selector) => $(selector).textContent),
      $('input').value,
    ]).to.deep.equal(['Name:', '<i>Ada</i>', '<i>Ada</i>', 'Section', '<i>Ada</i>']);
  });

  it("leaves a framework's hidden inputs alone, and binds one that a property names", () => {
    expect(
      boundIn(
        '<input type="hidden" name="_token"><input type="hidden" name="_method"><input type="hidden" name="id">',
        undefined,
        { token: '', method: '', id: 1 },
      ),
    ).to.deep.equal(['id name']);
  });

  it('takes controls from the option, and names a path that is wrong', () => {
    expect(
      boundIn('<input id="a"><input class="b"><input id="name">', {
        controls: { zip: 'a', 'address.city': '.b', name: false },
      }),
    ).to.deep.equal(['zip explicit', 'address.city explicit']);
    expect(() => reportOf('<input id="a">', { controls: { nmae: 'a' } })).to.throw(
      /"nmae" is not a bindable property/,
    );
  });
});
