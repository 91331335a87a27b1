import { expect } from 'chai';
import { formHtml } from 'formbinding/ui';
import { Customer } from '../store/contract-models.js';
import { eventually, expectAccessible, useChromium } from '../support/chromium.js';

function setUp() {
  const State = defineModel('State', { code: { key: true, default: '' } });
  const Line = defineModel('Line', { id: { key: true }, item: { default: '' } });
  window.Person = defineModel('Person', {
    id: { key: true },
    first_name: { default: '', rules: [IsNotEmpty()] },
    email: { type: 'string', rules: [IsOptional(), IsEmail()] },
    born: { type: 'date' },
    notes: { type: 'text' },
    active: { default: true },
    size: { type: ['s', 'l'] },
    rating: { default: 1 },
    address: { type: () => defineModel('Address', { state: { references: () => State } }) },
    lines: { list: () => Line, foreignKey: 'personId' },
  });
  const controls = {
    size: 'radio',
    rating: () => Object.assign(document.createElement('input'), { type: 'range' }),
  };
  const lookup = async () => ({ choices: [{ value: 'OR', text: 'Oregon' }] });
  $('main').append(
    (window.form = renderForm(Person, { store: (window.store = new MemoryStore(Person)), controls, lookup })),
  );
  new Toolbar($('#tools'), form.binder);
  new StatusPanel($('#tools'), form.binder);
}

describe('generated forms', () => {
  describe('in Chromium', () => {
    const kit = useChromium();
    const open = () => kit.open('<main><h1>Person</h1><div id="tools"></div></main>', setUp);

    it('can be had as plain HTML that binds', async () => {
      const html = formHtml(Customer);
      expect(html).to.contain(
        '<label for="name">Name</label>\n    <input type="text" id="name" name="name" required>',
      );
      const page = await kit.open(
        html,
        () =>
          void FormBinding.bind($('form'), {
            address: { city: 'Oslo' },
            orders: [{ note: 'a' }, { note: 'b' }],
          }),
      );
      expect([
        await page.getByLabel('City').inputValue(),
        await page.getByLabel('Note').last().inputValue(),
      ]).to.deep.equal(['Oslo', 'b']);
    });

    it('have a labelled control that suits each property, in declared order', async () => {
      const page = await open();
      expect(
        await page.$$eval('form [id]', (controls) =>
          controls.map((control) => `${control.labels[0].textContent}:${control.type}`),
        ),
      ).to.deep.equal([
        'Id:output',
        'First name:text',
        'Email:email',
        'Born:date',
        'Notes:textarea',
        'Active:checkbox',
        'Rating:range',
        'State:select-one',
      ]);
      await expectAccessible(page);
    });

    it('save a record with its list, also from an open cell', async () => {
      const page = await open();
      await page.getByLabel('First name').fill('Ada');
      await page.getByLabel('State').selectOption('Oregon');
      await page.getByLabel('l', { exact: true }).check();
      await page.click('text=New record…');
      await page.keyboard.type('Ink');
      await page.keyboard.press('Control+s');
      await eventually(
        () => page.evaluate(async () => JSON.stringify(await store.get(1))),
        /"first_name":"Ada".*"size":"l".*"address":\{"state":"OR"\},"lines":\[\{"id":1,"item":"Ink"/,
      );
      await eventually(
        async () => [
          await page.locator('[data-dirty], [data-state=dirty]').count(),
          await page.innerText('.formbinding-status'),
        ],
        [0, 'Saved'],
      );
    });

    it('work with the toolbar, its find box and the status panel', async () => {
      const page = await open();
      await page.click('.formbinding-toolbar .formbinding-save');
      await page.focus('[type=date]');
      await page.click('.formbinding-status a:text("First name is required.")');
      await page.keyboard.type('Grace');
      expect(await page.innerText('.formbinding-status')).to.equal('Editing');
      await page.click('.formbinding-new');
      await eventually(() => page.innerText('.formbinding-status'), 'New record');
      await page.getByRole('combobox', { name: 'Find' }).fill('gra');
      await page.getByRole('option', { name: 'Grace' }).click();
      await eventually(() => page.getByLabel('First name').inputValue(), 'Grace');
    });
  });
});
