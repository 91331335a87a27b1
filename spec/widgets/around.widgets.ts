import { expect } from 'chai';
import { until } from './support/records.js';
import { CLASS_API, tagsFor, useSite } from './support/site.js';
import { retype } from './support/text-inputs.js';

const JQUERY = 'jquery/dist/jquery.min.js';
const TINYMCE = tagsFor('tinymce/tinymce.min.js');

/** Each with its files, the call that starts it, and what shows the choice. */
const LISTS = {
  Select2: [
    [JQUERY, 'select2/dist/js/select2.min.js'],
    () => void $('select').select2(),
    '.select2-selection',
  ],
  'Tom Select': [
    ['tom-select/dist/js/tom-select.complete.min.js'],
    () => void new TomSelect('select'),
    '.item',
  ],
  Choices: [
    ['choices.js/public/assets/scripts/choices.js'],
    () => void new Choices('select'),
    '.choices__list--single',
  ],
  Chosen: [[JQUERY, 'chosen-js/chosen.jquery.min.js'], () => void $('select').chosen(), '.chosen-single'],
  'bootstrap-select': [
    [JQUERY, 'bootstrap/dist/js/bootstrap.bundle.min.js', 'bootstrap-select/dist/js/bootstrap-select.min.js'],
    () => void $('select').selectpicker(),
    '.filter-option',
  ],
};

describe('widgets, with the rest of the binding', () => {
  const site = useSite();
  const open = (head, controls) =>
    site.open(`${head}${CLASS_API}<body><form action="/posted">${controls}</form>`);

  for (const [name, [files, start, shown]] of Object.entries(LISTS)) {
    it(`${name} follows options that depend on another field`, async () => {
      const page = await open(tagsFor(...files), '<select id="city"></select>');
      await page.evaluate(start);
      await page.evaluate(() => {
        const cities = { at: ['Graz', 'Vienna'], be: ['Ghent', 'Liège'] };
        const options = ({ country }) => cities[country];
        window.binding = FormBinding.bind(
          document.forms[0],
          { country: 'at', city: 'Vienna' },
          { controls: { city: { options } } },
        );
      });
      await until(() => page.textContent(shown), /^\s*Vienna\s*$/);
      await page.evaluate(() => void (binding.model = { country: 'be', city: 'Liège' }));
      await until(() => page.textContent(shown), /^\s*Liège\s*$/);
      expect(await page.textContent('form')).not.to.contain('Graz');
      expect(await page.evaluate(() => (binding.flush(), binding.model.city))).to.equal('Liège');
    });
  }

  it("makes a model of the markup's own text, while an editor is still starting", async () => {
    const page = await open(TINYMCE, '<textarea name="body">&lt;B>Old&lt;/B></textarea>');
    const model = await page.evaluate(async () => {
      const starting = tinymce.init({ selector: 'textarea', license_key: 'gpl' });
      const binding = FormBinding.bind(document.forms[0]);
      await starting;
      binding.flush();
      return binding.model;
    });
    expect(model).to.deep.equal({ body: '<B>Old</B>' });
  });

  it('lets a form be posted once its required editor has text', async () => {
    const page = await open(TINYMCE, '<textarea name="body" required></textarea><button id="go">Go</button>');
    await page.evaluate(async () => {
      FormBinding.bind(document.forms[0]);
      await tinymce.init({ selector: 'textarea', license_key: 'gpl' });
    });
    await page.click('#go');
    await page.getByText('Body is required.').waitFor();
    await page.keyboard.type('Hi');
    const [request] = await Promise.all([page.waitForRequest(/posted/), page.click('#go')]);
    expect(new URL(request.url()).searchParams.get('body')).to.equal('<p>Hi</p>');
  });

  const WITH_HISTORY = {
    TinyMCE: [
      'tinymce/tinymce.min.js',
      async () => void (await tinymce.init({ selector: '#body', license_key: 'gpl' })),
      '<textarea id="body"></textarea>',
      '.tox iframe',
    ],
    CodeMirror: [
      'codemirror/lib/codemirror.js',
      () => void CodeMirror.fromTextArea(document.getElementById('body')),
      '<textarea id="body"></textarea>',
      '.CodeMirror-code',
    ],
    IMask: [
      'imask/dist/imask.min.js',
      () => void IMask(document.getElementById('body'), { mask: '000' }),
      '<input id="body">',
      '#body',
    ],
    AutoNumeric: [
      'autonumeric/dist/autoNumeric.min.js',
      () => void new AutoNumeric('#body', { decimalPlaces: 0 }),
      '<input id="body">',
      '#body',
    ],
  };
  for (const [name, [file, start, control, area]] of Object.entries(WITH_HISTORY)) {
    it(`does not bring back the record before by Ctrl+Z in ${name}`, async () => {
      const page = await open(tagsFor(file), control);
      await page.evaluate(start);
      await page.evaluate(() => {
        window.binding = FormBinding.bind(document.forms[0], { body: '111' });
        binding.model = { body: '222' };
      });
      await page.click(area);
      for (const key of ['Control+z', 'Control+z']) await page.keyboard.press(key);
      expect(await page.evaluate(() => (binding.flush(), binding.model.body))).to.equal('222');
    });
  }

  it("refuses a typed day that does not exist, with an example in the picker's format", async () => {
    const page = await open(tagsFor('flatpickr/dist/flatpickr.min.js'), '<input id="day">');
    await page.evaluate(() => {
      flatpickr('#day', { dateFormat: 'd.m.Y', allowInput: true });
      const Visit = defineModel('Visit', { day: { type: 'date' } });
      window.binding = FormBinding.bind(document.forms[0], new Visit());
    });
    await retype('#day', '31.02.2024')(page);
    const issues = await page.evaluate(() => binding.validate());
    expect(issues.map(({ message }) => message)).to.deep.equal(['Day must be a date like 31.12.2024.']);
  });

  it('gives each of two Quill editors its own input', async () => {
    const page = await open(
      tagsFor('quill/dist/quill.js'),
      `<div id="summary-editor"></div><div id="body-editor"></div>
      <input type="hidden" name="id"><input type="hidden" name="body"><input type="hidden" name="summary">`,
    );
    await page.evaluate(() => {
      for (const id of ['#summary-editor', '#body-editor']) new Quill(id);
      FormBinding.bind(document.forms[0], {
        id: 7,
        summary: '<p>Short</p>',
        body: '{"ops":[{"insert":"Long\\n"}]}',
      });
    });
    expect(await page.locator('.ql-editor').allTextContents()).to.deep.equal(['Short', 'Long']);
  });

  it('takes what a script sets in a plain input, also as it gets the focus', async () => {
    const page = await open(
      '',
      `<input id="city"><input id="zip"><input id="name" onfocus="this.value ||= 'Ada'">`,
    );
    await page.evaluate(() => {
      window.binding = FormBinding.bind(document.forms[0], { city: 'London Road', zip: '02134', name: '' });
      document.getElementById('zip').value = '';
      document.getElementById('city').focus();
      document.getElementById('city').value = 'London';
    });
    for (const key of ['Tab', 'Tab', 'Tab']) await page.keyboard.press(key);
    const model = await page.evaluate(() => (binding.flush(), binding.model));
    expect([model, site.warnings]).to.deep.equal([{ city: 'London', zip: '', name: 'Ada' }, []]);
  });
});
