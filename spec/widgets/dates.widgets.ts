import { clickOutside, keepsContract } from './support/contract.js';
import { useRecords } from './support/records.js';
import { tagsFor } from './support/site.js';
import { retype, textOf } from './support/text-inputs.js';

const JQUERY = 'jquery/dist/jquery.min.js';

/** A picker of days, on a page in English. `eleventh` selects that day of the month that its calendar is on. */
function picker({ input = '#day', eleventh, calendar, shown, typed = undefined, ...setUp }) {
  const open = async (page) => {
    await clickOutside(page);
    await page.click(input);
  };
  const pick = async (page) => {
    await open(page);
    await page.locator(eleventh).getByText('11', { exact: true }).first().click();
  };
  return {
    field: 'day',
    control: '<input id="day">',
    values: [
      ['2024-03-04', shown[0]],
      ['2023-12-25', shown[1]],
    ],
    // Before the first day that each offers.
    odd: ['1999-01-02'],
    shown: textOf(input),
    edits: [[pick, '2024-03-11'], ...(typed ? [[retype(input, typed), '2024-05-06']] : [])],
    popUp: { open, selector: calendar },
    ...setUp,
  };
}

const flatpickr = {
  head: tagsFor('flatpickr/dist/flatpickr.min.css', 'flatpickr/dist/flatpickr.min.js'),
  calendar: '.flatpickr-calendar.open',
  eleventh: '.flatpickr-calendar.open .dayContainer',
  shown: ['04.03.2024', '25.12.2023'],
  scripted: [() => document.getElementById('day')._flatpickr.setDate(new Date(2025, 0, 2)), '2025-01-02'],
};
const SLASHES = ['04/03/2024', '25/12/2023'];
const ALT_INPUT = '#day + input';
const bootstrapDatepicker = {
  head: tagsFor(
    JQUERY,
    'bootstrap-datepicker/dist/css/bootstrap-datepicker.standalone.min.css',
    'bootstrap-datepicker/dist/js/bootstrap-datepicker.min.js',
  ),
  calendar: '.datepicker-dropdown',
  eleventh: '.datepicker-days',
};

const DATES = {
  flatpickr: picker({
    ...flatpickr,
    start: () =>
      void window.flatpickr('#day', { dateFormat: 'd.m.Y', minDate: '01.01.2020', animate: false }),
  }),
  'flatpickr, allowInput': picker({
    ...flatpickr,
    start: () =>
      void window.flatpickr('#day', {
        dateFormat: 'd.m.Y',
        minDate: '01.01.2020',
        allowInput: true,
        animate: false,
      }),
    typed: '6.5.2024',
    // It does not close on Esc in an input that takes typing.
    popUp: undefined,
  }),
  'flatpickr, altInput': picker({
    ...flatpickr,
    start: () => void window.flatpickr('#day', { altInput: true, minDate: '2020-01-01', animate: false }),
    input: ALT_INPUT,
    shown: ['March 4, 2024', 'December 25, 2023'],
  }),
  'flatpickr, altInput and allowInput': picker({
    ...flatpickr,
    start() {
      const inputs = { altInput: true, allowInput: true, altFormat: 'd/m/Y' };
      window.flatpickr('#day', { ...inputs, minDate: '2020-01-01', animate: false });
    },
    input: ALT_INPUT,
    shown: SLASHES,
    typed: '06/05/2024',
    popUp: undefined,
  }),
  'flatpickr, with a time': {
    head: flatpickr.head,
    start: () =>
      void window.flatpickr('#due', {
        dateFormat: 'd.m.Y H:i',
        enableTime: true,
        allowInput: true,
        animate: false,
      }),
    field: 'due',
    control: '<input id="due">',
    values: [
      ['2024-03-04T09:30', '04.03.2024 09:30'],
      ['2023-12-25T18:00', '25.12.2023 18:00'],
    ],
    odd: ['2024-03-04T09:30:15'],
    shown: textOf('#due'),
    edits: [[retype('#due', '06.05.2024 17:45'), '2024-05-06T17:45']],
  },
  'jQuery UI datepicker': picker({
    head: tagsFor(JQUERY, 'jquery-ui/dist/themes/base/jquery-ui.min.css', 'jquery-ui/dist/jquery-ui.min.js'),
    start: () => void $('#day').datepicker({ dateFormat: 'dd/mm/yy', minDate: '01/01/2020', showAnim: '' }),
    calendar: '.ui-datepicker',
    eleventh: '.ui-datepicker-calendar',
    shown: SLASHES,
    typed: '06/05/2024',
    scripted: [() => void $('#day').datepicker('setDate', new Date(2025, 0, 2)), '2025-01-02'],
  }),
  'bootstrap-datepicker': picker({
    ...bootstrapDatepicker,
    start: () => void $('#day').datepicker({ format: 'dd/mm/yyyy', startDate: '01/01/2020' }),
    shown: SLASHES,
    typed: '06/05/2024',
    scripted: [() => void $('#day').datepicker('update', new Date(2025, 0, 2)), '2025-01-02'],
  }),
  'bootstrap-datepicker, in a group': picker({
    ...bootstrapDatepicker,
    control:
      '<div class="input-group date"><input id="day"><span class="input-group-addon">Pick</span></div>',
    start: () => void $('.date').datepicker({ format: 'd M yyyy', autoclose: true }),
    shown: ['4 Mar 2024', '25 Dec 2023'],
    typed: '6 May 2024',
  }),
};

describe('date pickers', () => keepsContract(useRecords(), DATES, { variants: / and | a / }));
