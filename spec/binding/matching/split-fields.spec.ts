import { expect } from 'chai';
import { useChromium } from '../../support/chromium.js';

const boxes = (attributes, ...names) => names.map((name) => `<input name="${name}" ${attributes}>`).join('');
const labelled = (...names) =>
  names.map((name) => `<label>${name.toUpperCase()}! <input name="${name}"></label>`).join('');

/** A form, its object, and the names of the controls that each property is to have. */
const CASES = {
  'parts that have properties of their own': [
    boxes('size=3', 'phone1', 'phone2', 'phone3'),
    { phone: '', phone1: '', phone2: '', phone3: '' },
    { phone1: 'phone1', phone2: 'phone2', phone3: 'phone3' },
  ],
  'a date and a time that have properties of their own': [
    '<input type="date" name="starts_date"><input type="time" name="starts_time">',
    { starts: new Date(), startsDate: '', startsTime: '' },
    { startsDate: 'starts_date', startsTime: 'starts_time' },
  ],
  'a part that has a property by its label': [
    `${boxes('', 'born_d', 'born_m')}<label>Year <input name="born_y"></label>`,
    { born: '', year: '' },
    { year: 'born_y' },
  ],
  'a property that has a control of its own': [
    boxes('', 'born', 'born(1i)', 'born(2i)', 'born(3i)'),
    { born: '' },
    { born: 'born' },
  ],
  'a hidden input that the page puts together itself': [
    boxes('size=3', 'phone1', 'phone2', 'phone3') + boxes('type=hidden', 'phone'),
    { phone: '' },
    { phone: 'phone' },
  ],
  'lines of an address': [boxes('', 'address', 'address2'), { address: '' }, { address: 'address' }],
  'two short numbers': [boxes('size=3', 'qty', 'qty2'), { qty: 1 }, { qty: 'qty' }],
  'three phone numbers': [labelled('phone', 'phone2', 'phone3'), { phone: '' }, { phone: 'phone' }],
  'a list': [
    boxes('size=3', 'phone[]', 'phone[]'),
    { phone: ['1', '2'] },
    { 'phone[0]': 'phone[]', 'phone[1]': 'phone[]' },
  ],
  "a phone whose first box has the property's name": [
    boxes('size=4', 'phone', 'phone2', 'phone3'),
    { phone: '' },
    { phone: 'phone phone2 phone3' },
  ],
  'a phone in boxes of one name': [
    boxes('size=4', 'a[phone][]', 'a[phone][]', 'a[phone][]'),
    { phone: '' },
    { phone: 'a[phone][] a[phone][] a[phone][]' },
  ],
  "a date that has the property's name, beside a time": [
    boxes('', 'starts', 'startsTime'),
    { starts: new Date() },
    { starts: 'starts startsTime' },
  ],
  "Django's date and time": [
    boxes('', 'starts_0', 'starts_1'),
    { starts: new Date() },
    { starts: 'starts_0 starts_1' },
  ],
  'parts of a birthDate': [
    boxes('', 'birth_day', 'birth_month', 'birth_year'),
    { birthDate: new Date() },
    { birthDate: 'birth_day birth_month birth_year' },
  ],
  'a date in a row': [
    boxes('', ...[1, 2, 3].map((part) => `visits[0][on(${part}i)]`)),
    { visits: [{ on: new Date() }] },
    { 'visits[0].on': 'visits[0][on(1i)] visits[0][on(2i)] visits[0][on(3i)]' },
  ],
};

describe('which controls are joined into one, in Chromium', () => {
  const kit = useChromium();
  for (const [title, [html, object, expected]] of Object.entries(CASES))
    it(`binds ${title}`, async () => {
      const page = await kit.open(`<form>${html}</form>`);
      const bound = await page.evaluate(
        (model) =>
          FormBinding.bind($('form'), model)
            .report()
            .bound.map(({ path, elements }) => [path, elements.map(({ name }) => name).join(' ')]),
        object,
      );
      expect(Object.fromEntries(bound)).to.deep.equal(expected);
    });
});
