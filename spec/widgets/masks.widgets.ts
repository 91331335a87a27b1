import { keepsContract } from './support/contract.js';
import { useRecords } from './support/records.js';
import { tagsFor } from './support/site.js';
import { retype, textOf } from './support/text-inputs.js';

const INPUTMASK = tagsFor('inputmask/dist/inputmask.min.js');
const IMASK = tagsFor('imask/dist/imask.min.js');
const CLEAVE = tagsFor('cleave.js/dist/cleave.min.js');

/** Changes the last digit, which keeps what the mask itself remembers of the rest. */
const changeLastDigit = (selector) => async (page) => {
  await page.focus(selector);
  for (const key of ['End', 'Backspace', '9']) await page.keyboard.press(key);
};

/** As a password manager does it. */
function fillIn() {
  const input = document.getElementById('code');
  input.value = '(415) 555-0123';
  for (const type of ['input', 'change']) input.dispatchEvent(new Event(type, { bubbles: true }));
}

const phone = (head, start) => ({
  head,
  start,
  field: 'code',
  control: '<input id="code">',
  values: [
    ['(212) 555-0100', '(212) 555-0100'],
    ['3035550111', '(303) 555-0111'],
  ],
  odd: ['+44 20 7946 0958', 'ask Ada', '555'],
  shown: textOf('#code'),
  edits: [
    [changeLastDigit('#code'), '(212) 555-0109'],
    [retype('#code', '6175550142'), '(617) 555-0142'],
  ],
  scripted: [fillIn, '(415) 555-0123'],
});

/** A German amount, on a page in English. */
const amount = (head, start, more = {}) => ({
  head,
  start,
  field: 'amount',
  control: '<input id="amount">',
  values: [
    ['1234.560', '1.234,56'],
    ['-7.250', '-7,25'],
  ],
  odd: ['1234.567'],
  shown: textOf('#amount'),
  edits: [
    [changeLastDigit('#amount'), '1234.590'],
    [retype('#amount', '9876,5'), '9876.500'],
  ],
  ...more,
});

const day = (head, start, separator) => ({
  head,
  start,
  field: 'day',
  control: '<input id="day">',
  values: [
    ['2024-03-04', ['04', '03', '2024'].join(separator)],
    ['2023-12-25', ['25', '12', '2023'].join(separator)],
  ],
  shown: textOf('#day'),
  edits: [[retype('#day', '11032024'), '2024-03-11']],
});

const MASKS = {
  Inputmask: phone(INPUTMASK, () => void Inputmask('(999) 999-9999', { clearIncomplete: true }).mask('code')),
  'Inputmask, amount': amount(
    INPUTMASK,
    () => void Inputmask('numeric', { radixPoint: ',', groupSeparator: '.', digits: 2 }).mask('amount'),
  ),
  'Inputmask, day': day(
    INPUTMASK,
    () => void Inputmask('datetime', { inputFormat: 'dd/MM/yyyy' }).mask('day'),
    '/',
  ),
  IMask: phone(IMASK, () => void IMask(document.getElementById('code'), { mask: '(000) 000-0000' })),
  'IMask, amount': amount(
    IMASK,
    () =>
      void IMask(document.getElementById('amount'), { mask: Number, radix: ',', thousandsSeparator: '.' }),
  ),
  'IMask, day': day(IMASK, () => void IMask(document.getElementById('day'), { mask: Date }), '.'),
  Cleave: phone(
    CLEAVE,
    () => void new Cleave('#code', { numericOnly: true, blocks: [0, 3, 3, 4], delimiters: ['(', ') ', '-'] }),
  ),
  'Cleave, amount': amount(
    CLEAVE,
    () => void new Cleave('#amount', { numeral: true, numeralDecimalMark: ',', delimiter: '.' }),
  ),
  'Cleave, day': day(
    CLEAVE,
    () => void new Cleave('#day', { date: true, datePattern: ['d', 'm', 'Y'] }),
    '/',
  ),
  AutoNumeric: amount(
    tagsFor('autonumeric/dist/autoNumeric.min.js'),
    () =>
      void new AutoNumeric('#amount', {
        decimalCharacter: ',',
        digitGroupSeparator: '.',
        maximumValue: '99999',
      }),
    {
      odd: ['1234.567', '5000000.000'],
      scripted: [() => void (document.getElementById('amount').value = '99.5'), '99.500'],
    },
  ),
  'intl-tel-input': {
    ...phone(
      tagsFor(
        'intl-tel-input/dist/css/intlTelInput.min.css',
        'intl-tel-input/dist/js/intlTelInputWithUtils.min.js',
      ),
      () => void intlTelInput(document.getElementById('code'), { initialCountry: 'us' }),
    ),
    values: [
      ['+12125550100', 'United States 2125550100'],
      ['+44 20 7946 0958', 'United Kingdom 2079460958'],
    ],
    odd: ['212.555.0100', '+44 (0)20 7946 0958', 'ask Ada'],
    blank: 'United States ',
    async shown(page) {
      const [country] = (await page.getAttribute('.iti__selected-country', 'aria-label')).match(/United \w+/);
      return `${country} ${(await page.inputValue('#code')).replace(/\D/g, '').slice(-10)}`;
    },
    edits: [
      [changeLastDigit('#code'), '+12125550109'],
      [retype('#code', '6175550142'), '+16175550142'],
    ],
    scripted: [fillIn, '+14155550123'],
    popUp: { open: (page) => page.click('.iti__selected-country'), selector: '.iti__country-list' },
  },
};

describe('masks', () => keepsContract(useRecords(), MASKS, { variants: /, / }));
