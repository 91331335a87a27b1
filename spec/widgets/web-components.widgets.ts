import { clickOutside, keepsContract } from './support/contract.js';
import { useRecords } from './support/records.js';
import { tagsFor } from './support/site.js';
import { retype, textOf } from './support/text-inputs.js';

const LIBRARIES = {
  Shoelace: { prefix: 'sl', folder: '@shoelace-style/shoelace/cdn', theme: 'themes/light.css' },
  'Web Awesome': {
    prefix: 'wa',
    folder: '@awesome.me/webawesome/dist-cdn',
    theme: 'styles/themes/default.css',
  },
};

/** Runs in the page: loads the components that it uses. */
async function start() {
  const { folder } = document.querySelector('[data-folder]').dataset;
  const elements = [...document.querySelectorAll(':not(:defined)')];
  const names = elements.map(({ localName }) => localName.slice(3));
  await Promise.all(names.map((name) => import(`/packages/${folder}/components/${name}/${name}.js`)));
  await Promise.all(elements.map(({ updateComplete }) => updateComplete));
}

function setUpsOf({ prefix, folder, theme }) {
  const tag = (name, attributes, content = '') =>
    `<${prefix}-${name} ${attributes}>${content}</${prefix}-${name}>`;
  const items = (name) =>
    ['Austria', 'Belgium', 'Croatia']
      .map((text) => tag(name, `value="${text[0].toLowerCase()}"`, text))
      .join('');
  const chosen = (name, state) => (page) =>
    page.$$eval(
      `${prefix}-${name}`,
      (all, key) => all.flatMap((item) => (item[key] ? item.textContent : [])).join(),
      state,
    );
  const openList = async (page) => {
    await clickOutside(page);
    await page.locator(`${prefix}-option`).first().waitFor({ state: 'hidden' });
    await page.click(`${prefix}-select`);
    await page.locator(`${prefix}-option`).first().waitFor();
  };
  const pick = async (page) => {
    await openList(page);
    await page.getByRole('option', { name: 'Croatia' }).click();
    await clickOutside(page);
  };
  const countries = {
    field: 'code',
    values: [
      ['b', 'Belgium'],
      ['a', 'Austria'],
    ],
    odd: ['gone'],
  };
  const ticked = (name) => ({
    field: 'agreed',
    control: tag(name, 'name="agreed"', 'Agreed'),
    values: [
      [false, false],
      [true, true],
    ],
    nothing: true,
    blank: false,
    shown: (page) => page.isChecked(`${prefix}-${name} input`),
    edits: [
      [(page) => page.getByText('Agreed').click(), true],
      [(page) => page.locator(`${prefix}-${name} input`).press('Space'), true],
    ],
  });
  const setUps = {
    input: {
      field: 'code',
      control: tag('input', 'name="code"'),
      values: [
        ['First', 'First'],
        ['Second', 'Second'],
      ],
      odd: [' two\nlines '],
      shown: textOf('#field input'),
      edits: [[retype('#field input', 'Typed'), 'Typed']],
      scripted: [() => void (document.querySelector('[name=code]').value = 'Set'), 'Set'],
    },
    'date input': {
      field: 'day',
      control: tag('input', 'name="day" type="date"'),
      values: [
        ['2024-03-04', '2024-03-04'],
        ['2023-12-25', '2023-12-25'],
      ],
      shown: textOf('#field input'),
      edits: [[(page) => page.fill('#field input', '2024-03-11'), '2024-03-11']],
    },
    textarea: {
      field: 'body',
      control: tag('textarea', 'name="body"'),
      values: [
        ['First', 'First'],
        ['Second\r\nline', 'Second\nline'],
      ],
      odd: ['mixed\r\nline\nends'],
      shown: textOf('#field textarea'),
      edits: [[retype('#field textarea', 'Two\nlines'), 'Two\nlines']],
    },
    select: {
      ...countries,
      control: tag('select', 'name="code"', items('option')),
      shown: chosen('option', 'selected'),
      edits: [[pick, 'c']],
      popUp: { open: openList, selector: `${prefix}-option` },
    },
    'multiple select': {
      field: 'tags',
      control: tag('select', 'name="tags" multiple', items('option')),
      values: [
        [['b'], 'Belgium'],
        [['a', 'c'], 'Austria,Croatia'],
      ],
      odd: [['c', 'gone', 'a']],
      shown: chosen('option', 'selected'),
      edits: [[pick, ['b', 'c']]],
    },
    'radio group': {
      ...countries,
      control: tag('radio-group', 'name="code"', items('radio')),
      shown: chosen('radio', 'checked'),
      edits: [[(page) => page.getByText('Croatia').click(), 'c']],
    },
    checkbox: ticked('checkbox'),
    switch: ticked('switch'),
  };
  const head = `${tagsFor(`${folder}/${theme}`)}<meta data-folder="${folder}">`;
  return Object.entries(setUps).map(([name, setUp]) => [name, { head, start, ...setUp }]);
}

describe('web components', () => {
  const setUps = Object.entries(LIBRARIES).flatMap(([library, files]) =>
    setUpsOf(files).map(([name, setUp]) => [`${library} ${name}`, setUp]),
  );
  keepsContract(useRecords(), Object.fromEntries(setUps), {
    variants: /date|textarea|multiple|radio|switch/,
  });
});
