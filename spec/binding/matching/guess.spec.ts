import { expect } from 'chai';
import { defineModel, FormBinding } from 'formbinding';
import { formWith } from '../../support/happy-dom.js';

const PLAIN = 'email username password firstName lastName name phone zip city address company message';
const modelWith = (names) =>
  defineModel('Visitor', Object.fromEntries(names.split(' ').map((name) => [name, { default: '' }])));
const reportOf = (html, names = PLAIN, options = {}) =>
  FormBinding.bind(formWith(html).form, new (modelWith(names))(), { guess: true, ...options }).report();
/** The guesses, each as its property and the place of its control. */
const guessesIn = (...args) =>
  reportOf(...args)
    .bound.filter(({ rule }) => rule === 'guess')
    .map(
      ({ path, elements: [element] }) =>
        `${path} ${[...element.closest('form').querySelectorAll('input,textarea')].indexOf(element)}`,
    )
    .sort();
const inputs = (names) =>
  names
    .split(' ')
    .map((name) => `<input name="${name}">`)
    .join('');

describe('guessing', () => {
  const NAMES = {
    email: 'emailAddress your-email newsletter_email email:utf8:ustring courriel E-Mail-Adresse req_email1',
    username: 'login vb_login_username user log pseudo Benutzername usuario session[username_or_login]',
    firstName: 'prenom fname billing_first_name Vorname given-name',
    lastName: 'surname lname Nachname apellidos nazwisko',
    name: 'your-name fullname author contactName nombre',
    phone: 'telephone phone_number tel Telefon field_phone[0][value] telefono',
    zip: 'zip_code postcode PLZ code_postal cep',
    city: 'town ville billing_city ciudad Город',
    address: 'address1 street Straße adresse address_line_1',
    company: 'company_name Firma organisation société',
    message: 'your-message comments Nachricht mensaje enquiry',
  };
  for (const [path, names] of Object.entries(NAMES)) {
    it(`finds ${path} by its other names`, () => {
      for (const name of names.split(' ')) expect(guessesIn(inputs(name)), name).to.deep.equal([`${path} 0`]);
    });
  }

  it('goes by the type, the label and the placeholder', () => {
    const html = `<input name=a1 type=email><input name=a2 type=password><input name=a3 type=tel>
      <label>Your surname (required) <input name=a4></label><input name=a5 placeholder="Postal code">`;
    expect(guessesIn(html)).to.deep.equal(['email 0', 'lastName 3', 'password 1', 'phone 2', 'zip 4']);
  });

  it("finds any property by a name's last words, and prefers the longer", () => {
    expect(guessesIn(inputs('x_due_date x_date order_fax'), 'date dueDate fax')).to.deep.equal([
      'date 1',
      'dueDate 0',
      'fax 2',
    ]);
  });

  it('knows the synonyms from either side, but not for a property that says more', () => {
    expect(guessesIn(inputs('plz nachname your-email'), 'postalCode surname managerEmail')).to.deep.equal([
      'postalCode 0',
      'surname 1',
    ]);
  });

  it('reads a bare name beside half of one as the other half', () => {
    expect(guessesIn(inputs('nom prenom'))).to.deep.equal(['firstName 1', 'lastName 0']);
    expect(guessesIn(inputs('nombre apellidos'))).to.deep.equal(['firstName 0', 'lastName 1']);
  });

  it('takes nothing that only looks alike', () => {
    const names =
      'capacity hotel hôtel product_name file_name email_subject ip_address cc_name friend_email to_email address2 phone_type';
    expect(
      guessesIn(`${inputs(names)}<input type=checkbox name=by_email><input type=hidden name=admin_email>`),
    ).to.deep.equal([]);
  });

  it('never lets a confirmation win', () => {
    for (const second of [
      'name=confirm_pw',
      'name=pw2',
      'name=x placeholder="Repeat password"',
      'name=re_pw',
      'name=old_pw',
    ]) {
      expect(guessesIn(`<input type=password ${second}><input type=password name=pw>`), second).to.deep.equal(
        ['password 1'],
      );
      expect(guessesIn(`<input type=password ${second}>`), second).to.deep.equal([]);
    }
    expect(guessesIn(inputs('reg_confirm_email reg_email'), 'email confirmEmail')).to.deep.equal([
      'confirmEmail 0',
      'email 1',
    ]);
  });

  it('binds nothing in a tie, its own or that of an earlier rule', () => {
    const { bound, ties } = reportOf(inputs('billing_zip shipping_zip a[city] b[city] town'));
    expect(bound).to.deep.equal([]);
    expect(ties.map(({ paths, rule }) => `${paths} ${rule}`)).to.deep.equal(['city wrapper', 'zip guess']);
  });

  it('comes after every rule, and only when it is asked for', () => {
    expect(guessesIn(`${inputs('your-email')}<input type=hidden name=email>`)).to.deep.equal([]);
    expect(guessesIn(inputs('login'), 'login username')).to.deep.equal([]);
    expect(guessesIn('<input name=your-email data-bind-to="">')).to.deep.equal([]);
    expect(guessesIn(inputs('your-email'), PLAIN, { controls: { email: false } })).to.deep.equal([]);
    expect(guessesIn(inputs('your-email'), PLAIN, { guess: undefined })).to.deep.equal([]);
  });

  it("gives no row a control of the record's own", () => {
    const { form } = formWith(inputs('town'));
    expect(FormBinding.bind(form, { stops: [{ city: '' }] }, { guess: true }).report().bound).to.deep.equal(
      [],
    );
  });
});
