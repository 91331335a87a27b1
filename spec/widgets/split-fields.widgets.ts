import { expect } from 'chai';
import { messageAt } from '../support/chromium.js';
import { soon, useOrders, WAYS } from './support/order-page.js';
import { tagsFor } from './support/site.js';

const range = (from, to, step = 1) =>
  Array.from({ length: (to - from) / step + 1 }, (_, at) => from + at * step);
const padded = (numbers) => numbers.map((number) => `${number}`.padStart(2, '0'));
const select = (name, values, prompt = '<option value="">') =>
  `<select name="${name}">${prompt}${values.map((value) => `<option>${value}`).join('')}</select>`;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const YEARS = range(1980, 2030);
const boxes = (...names) =>
  names.map((name, at) => `<input name="${name}" maxlength="${at < 2 ? 3 : 4}" size="4">`).join(' - ');

const DAY = { name: 'born', first: '1990-03-04', odd: '1890-12-31', edited: '1990-03-14' };
const PHONE = {
  name: 'phone',
  first: '(555) 010-0100',
  shown: '555 010 0100',
  odd: '+44 20 7946 0958',
  edit: [2, '0199'],
  edited: '(555) 010-0199',
};

/** `edit` is a part's place and what is typed there. `odd` is a value that the parts cannot show as it is. */
const CASES = {
  "Rails's date_select": {
    ...DAY,
    html:
      select('order[born(1i)]', YEARS) +
      select('order[born(2i)]', range(1, 12)) +
      select('order[born(3i)]', range(1, 31)),
    shown: '1990 3 4',
    edit: [2, '14'],
  },
  'three selects with prompts and named months': {
    ...DAY,
    html:
      select('bornDay', padded(range(1, 31)), '<option value="0">Day') +
      select('bornMonth', MONTHS, '<option>Month') +
      select('bornYear', YEARS),
    shown: '04 Mar 1990',
    edit: [0, '14'],
  },
  'three boxes under a legend': {
    ...DAY,
    html: '<fieldset><legend>Born</legend><input name="day"><input name="month"><input name="year"></fieldset>',
    shown: '04 03 1990',
    edit: [0, '14'],
  },
  'a date beside a time': {
    name: 'starts',
    html: '<input type="date" name="starts_date"><input type="time" name="starts_time">',
    first: new Date(2024, 2, 4, 7, 8, 49, 250),
    shown: '2024-03-04 07:08',
    odd: new Date(1999, 11, 31, 23, 59, 59, 999),
    edit: [0, '0314'],
    edited: new Date(2024, 2, 14, 7, 8, 49, 250),
  },
  "Rails's datetime_select, with minutes that it lacks": {
    name: 'starts',
    html: [YEARS, range(1, 12), range(1, 31), padded(range(0, 23)), padded(range(0, 45, 15))]
      .map((values, at) => select(`order[starts(${at + 1}i)]`, values))
      .join(''),
    first: new Date(2024, 2, 4, 7, 8, 49),
    shown: '2024 3 4 07 ',
    odd: new Date(1950, 0, 1, 0, 1),
    edit: [3, '19'],
    edited: new Date(2024, 2, 4, 19, 8, 49),
  },
  'hours, minutes, and am or pm': {
    name: 'opens',
    html:
      select('opens[hour]', range(1, 12)) +
      select('opens[minute]', padded(range(0, 55, 5))) +
      select('opens[ampm]', ['AM', 'PM'], ''),
    first: '00:30',
    shown: '12 30 AM',
    odd: '13:07:09',
    edit: [2, 'P'],
    edited: '12:30',
  },
  'a phone in numbered boxes': {
    ...PHONE,
    html: `<label>Phone ${boxes('phone1', 'phone2', 'phone3')}</label>`,
  },
  'a phone in named boxes': { ...PHONE, html: boxes('phone_area', 'phone_prefix', 'phone_line') },
};

describe('one value in several controls', () => {
  const orders = useOrders();
  const PARTS = '#parts :is(input,select)';
  const formOf = (html) =>
    `<form><input name="note"><div id="parts">${html}</div><button id="save">Save</button></form>`;
  const shownOn = (page) => page.$$eval(PARTS, (parts) => parts.map(({ value }) => value).join(' '));
  const type = async (page, [at, text]) => {
    await page.focus('[name=note]');
    await page.locator(PARTS).nth(at).focus();
    await page.keyboard.press('Control+A');
    await page.keyboard.type(text);
  };

  for (const way of Object.keys(WAYS))
    for (const [title, { name, html, first, shown, odd, edit, edited }] of Object.entries(CASES))
      describe(`${title}, by ${way}`, () => {
        let page;
        const add = (value) => orders.add({ [name]: value });
        before(async () => void (page = await orders.open(way, formOf(html), await add(first))));

        it('follows load, New and Undo', async () => {
          expect(await shownOn(page)).to.equal(shown);
          await type(page, edit);
          expect(await page.evaluate(() => editor.isDirty)).to.equal(true);
          await page.keyboard.press('Escape');
          expect([await shownOn(page), await page.evaluate(() => editor.isDirty)]).to.deep.equal([
            shown,
            false,
          ]);
          await page.evaluate(() => editor.addNew());
          expect(await shownOn(page)).to.match(/^[ 0]*(Month)? *$/);
          expect(await page.evaluate((key) => (editor.binding.flush(), editor.record[key]), name)).to.equal(
            null,
          );
        });

        it('stores an edit by the button, by Ctrl+S and by leaving', async () => {
          const saves = [
            () => page.click('#save'),
            () => page.keyboard.press('Control+S'),
            () => page.evaluate(() => editor.addNew()),
          ];
          for (const save of saves) {
            const id = await add(first);
            await orders.load(id);
            await type(page, edit);
            await save();
            await soon(() => orders.stored(id, name), edited);
          }
        });

        it('leaves a value as it was, even one that it cannot show', async () => {
          const id = await add(odd);
          await orders.load(id);
          await page.fill('[name=note]', 'Seen');
          while (!(await page.$('#save:focus'))) await page.keyboard.press('Tab');
          await page.keyboard.press('Enter');
          await soon(() => orders.stored(id, 'note'), 'Seen');
          expect(await orders.stored(id, name)).to.deep.equal(odd);
        });

        it('says that a part is missing, and goes to that', async () => {
          await page.evaluate(() => editor.addNew());
          await type(page, [0, shown.startsWith('2024-') ? '03042024' : shown.split(' ')[0]]);
          await page.locator(PARTS).nth(1).focus();
          await page.waitForTimeout(50);
          expect(await messageAt(page, `${PARTS}:focus`)).to.equal(null);
          await page.click('#save');
          await soon(
            () => page.locator('.formbinding-error:visible').allTextContents().then(String),
            /is incomplete\.$/,
          );
          expect(await messageAt(page, `${PARTS}:focus`)).to.match(/is incomplete/);
          await page.keyboard.press('Escape');
          expect(await page.evaluate(() => editor.isDirty)).to.equal(false);
        });
      });

  const RAILS = CASES["Rails's date_select"].html;

  const PICKERS = {
    'jQuery UI': [['jquery-ui/dist/jquery-ui.min.js'], `$('#day').datepicker({ dateFormat: 'dd/mm/yy' })`],
    flatpickr: [
      ['flatpickr/dist/flatpickr.min.js'],
      `flatpickr('#day', { dateFormat: 'd/m/Y', allowInput: true })`,
    ],
    'bootstrap-datepicker': [
      ['bootstrap-datepicker/dist/js/bootstrap-datepicker.min.js'],
      `$('#day').datepicker({ format: 'dd/mm/yyyy' })`,
    ],
  };
  for (const [name, [files, start]] of Object.entries(PICKERS))
    for (const when of ['before', 'after'])
      it(`has a time beside ${name}'s calendar, which starts ${when} the binding`, async () => {
        const id = await orders.add({ starts: new Date(2024, 2, 4, 7, 8) });
        const form = formOf('<input id="day" name="starts_date"><input type="time" name="starts_time">');
        const html = `${tagsFor('jquery/dist/jquery.min.js', ...files)}${form}<script>start = () => void ${start}</script>`;
        const page = await orders.open(
          'the class API',
          html + (when === 'before' ? '<script>start()</script>' : ''),
          id,
        );
        if (when === 'after') await page.evaluate('start()');
        await page.fill('[name=starts_time]', '09:30');
        await page.keyboard.press('Control+S');
        await soon(() => orders.stored(id, 'starts'), new Date(2024, 2, 4, 9, 30));
        expect(await page.inputValue('#day')).to.equal('04/03/2024');
        await type(page, [0, '11/05/2024']);
        await page.click('[name=note]');
        await page.keyboard.press('Control+S');
        await soon(() => orders.stored(id, 'starts'), new Date(2024, 4, 11, 9, 30));
      });

  it('has selects that Select2 has dressed up', async () => {
    const [id, next] = [await orders.add({ born: '1990-03-04' }), await orders.add({ born: '1985-11-20' })];
    const tags = tagsFor(
      'jquery/dist/jquery.min.js',
      'select2/dist/js/select2.min.js',
      'select2/dist/css/select2.min.css',
    );
    const page = await orders.open('the class API', `${tags}${formOf(RAILS)}`, id);
    await page.evaluate(() => void $('select').select2({ width: '6em' }));
    await orders.load(next);
    expect(await page.locator('.select2-selection__rendered').allTextContents()).to.deep.equal([
      '1985',
      '11',
      '20',
    ]);
    await page.locator('.select2').last().click();
    await page.keyboard.type('21');
    await page.keyboard.press('Enter');
    await page.click('#save');
    await soon(() => orders.stored(next, 'born'), '1985-11-21');
    expect(await orders.stored(id, 'born')).to.equal('1990-03-04');
  });

  it('refuses 31 February, and stores null when every part is blank', async () => {
    const id = await orders.add({ born: '1990-01-31' });
    const page = await orders.open('the class API', formOf(RAILS), id);
    await type(page, [1, '2']);
    expect(await page.evaluate(async () => [await editor.save(), editor.issues[0].message])).to.deep.equal([
      false,
      'Born is not valid.',
    ]);
    for (const part of await page.$$(PARTS)) await part.selectOption('');
    await page.click('#save');
    await soon(() => orders.stored(id, 'born'), null);
  });

  it('keeps the day that Rails has hidden, as far as the month has it', async () => {
    const id = await orders.add({ born: '1990-01-31' });
    const html = `<input type="hidden" name="order[born(3i)]" value="1">${select('order[born(2i)]', range(1, 12))}${select('order[born(1i)]', YEARS)}`;
    const page = await orders.open('the class API', formOf(html), id);
    await type(page, [1, '4']);
    await page.click('#save');
    await soon(() => orders.stored(id, 'born'), '1990-04-30');
  });

  it("takes no edit from the years that a page's script fills in later", async () => {
    const id = await orders.add({ born: '1990-03-04' });
    const html =
      select('born_d', range(1, 31)) + select('born_m', range(0, 11), '') + select('born_y', [], '');
    const page = await orders.open('the class API', formOf(html), id);
    await page.$eval('[name=born_y]', (years) => years.append(new Option('1989'), new Option('1990')));
    expect([await shownOn(page), await page.evaluate(() => editor.undo())]).to.deep.equal([
      '4 2 1990',
      false,
    ]);
  });
});
