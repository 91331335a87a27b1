import { clickOutside, keepsContract, nextFrames } from './support/contract.js';
import { until, useRecords } from './support/records.js';
import { tagsFor } from './support/site.js';

const JQUERY = 'jquery/dist/jquery.min.js';
const OPTIONS = ['Austria', 'Belgium', 'Croatia', 'Denmark']
  .map((name) => `<option value="${name[0].toLowerCase()}">${name}</option>`)
  .join('');

/** The countries that the elements of a selector show. */
const namesIn = (selector) => async (page) =>
  ((await page.locator(selector).allInnerTexts()).join().match(/Austria|Belgium|Croatia|Denmark/g) ?? [])
    .sort()
    .join();

/** `opener` is clicked to open the list, whose entries are `option`. `shown` has what is chosen. */
function list({ opener, option, shown, search = undefined, ...setUp }, chosen) {
  const entries = (page) => page.locator(option).filter({ visible: true });
  const open = async (page) => {
    await clickOutside(page);
    await page.locator(opener).first().click();
    await entries(page).first().waitFor();
  };
  const byMouse = async (page) => {
    await open(page);
    await entries(page).filter({ hasText: 'Croatia' }).click();
    if (setUp.staysOpen) await clickOutside(page);
  };
  const byKeyboard = async (page) => {
    await open(page);
    if (search) await page.waitForFunction((box) => document.activeElement.matches(box), search);
    await page.keyboard.type('Den');
    await until(async () => (await entries(page).allInnerTexts()).join(), /^\s*Denmark[^,]*$/);
    await page.keyboard.press('Enter');
    if (setUp.staysOpen) await clickOutside(page);
  };
  return {
    shown: namesIn(shown),
    edits: [
      [byMouse, chosen('c')],
      [byKeyboard, chosen('d')],
    ],
    popUp: { open, selector: `${option} >> visible=true` },
    ...setUp,
  };
}

const single = (setUp) => ({
  field: 'code',
  control: `<select id="code" style="width: 300px"><option value=""></option>${OPTIONS}</select>`,
  values: [
    ['b', 'Belgium'],
    ['a', 'Austria'],
  ],
  odd: ['gone'],
  scripted: [() => void (document.getElementById('code').value = 'a'), 'a'],
  ...list(setUp, (code) => code),
});

/** `remover` takes out the one entry that is chosen. */
function multiple({ remover, ...setUp }) {
  const { edits, ...rest } = list({ staysOpen: true, ...setUp }, (code) => ['b', code]);
  const remove = async (page) => {
    await remover(page);
    await clickOutside(page);
  };
  return {
    field: 'tags',
    control: `<select id="tags" multiple style="width: 300px">${OPTIONS}</select>`,
    values: [
      [['b'], 'Belgium'],
      [['a', 'd'], 'Austria,Denmark'],
    ],
    odd: [['d', 'gone', 'a']],
    edits: [...edits, [remove, []]],
    ...rest,
  };
}

const select2 = {
  head: tagsFor(JQUERY, 'select2/dist/css/select2.min.css', 'select2/dist/js/select2.min.js'),
  start: () => void $('select').select2(),
  opener: '.select2-selection',
  option: '.select2-results__option[aria-selected]',
  shown: '.select2-selection__rendered',
};
const tomSelect = {
  head: tagsFor('tom-select/dist/css/tom-select.css', 'tom-select/dist/js/tom-select.complete.min.js'),
  start: () => void new TomSelect('#field > *', { plugins: ['remove_button'], refreshThrottle: 0 }),
  opener: '.ts-control',
  option: '.ts-dropdown .option',
  shown: '.ts-control .item',
  search: '.ts-control input',
};
const choices = {
  head: tagsFor('choices.js/public/assets/styles/choices.css', 'choices.js/public/assets/scripts/choices.js'),
  start: () => void new Choices('#field > *', { removeItemButton: true, fuseOptions: { threshold: 0 } }),
  opener: '.choices__inner',
  option: '.choices__list--dropdown.is-active .choices__item--selectable',
  shown: '.choices__inner .choices__item',
  search: '.choices__input--cloned',
};
const chosen = {
  head: tagsFor(JQUERY, 'chosen-js/chosen.min.css', 'chosen-js/chosen.jquery.min.js'),
  start: () => void $('select').chosen(),
  opener: '.chosen-container',
  option: '.chosen-with-drop .active-result',
  shown: '.chosen-single, .search-choice',
};
const bootstrapSelect = {
  head: tagsFor(
    JQUERY,
    'bootstrap/dist/css/bootstrap.min.css',
    'bootstrap/dist/js/bootstrap.bundle.min.js',
    'bootstrap-select/dist/css/bootstrap-select.min.css',
    'bootstrap-select/dist/js/bootstrap-select.min.js',
  ),
  start: () => void $('select').selectpicker({ liveSearch: true }),
  opener: '.dropdown-toggle',
  option: '.dropdown-menu.show .dropdown-item',
  shown: '.filter-option',
  search: '.bs-searchbox input',
};

/** An input of tags, into which any word can be typed. */
function tags({ head, shown, search }, start) {
  const addTag = async (page) => {
    await page.click(search);
    await page.keyboard.type('Croatia');
    await page.keyboard.press('Enter');
    await clickOutside(page);
  };
  return {
    head,
    start,
    field: 'tags',
    control: '<input id="tags">',
    values: [
      [['Belgium'], 'Belgium'],
      [['Austria', 'Denmark'], 'Austria,Denmark'],
    ],
    odd: [['one, two', ' three']],
    shown: namesIn(shown),
    edits: [[addTag, ['Belgium', 'Croatia']]],
  };
}

async function suggest(page) {
  await page.fill('#code', '');
  await page.keyboard.type('Cro');
  // Each key starts a search from a timer. The last must have run, or it would open the menu again.
  await nextFrames(page);
  await page.locator('.ui-menu-item').getByText('Croatia').waitFor();
}

const LISTS = {
  Select2: single(select2),
  'Select2, multiple': multiple({
    ...select2,
    remover: (page) => page.click('.select2-selection__choice__remove'),
  }),
  'Select2, ajax': single({
    ...select2,
    control: '<select id="code" style="width: 300px"></select>',
    start() {
      const processResults = (all, { term = '' }) => ({
        results: all.filter(({ text }) => text.startsWith(term)),
      });
      $('select').select2({ ajax: { url: '/countries.json', dataType: 'json', processResults } });
    },
    values: [
      ['Belgium', 'Belgium'],
      ['Austria', 'Austria'],
    ],
    scripted: [
      () =>
        void $('select')
          .append(new Option('Denmark', 'd', true, true))
          .trigger('change'),
      'd',
    ],
  }),
  'Tom Select': single(tomSelect),
  'Tom Select, multiple': multiple({ ...tomSelect, remover: (page) => page.click('.remove') }),
  'Tom Select, tags': tags(
    tomSelect,
    () => void new TomSelect('#tags', { create: true, refreshThrottle: 0 }),
  ),
  Choices: single(choices),
  'Choices, multiple': multiple({ ...choices, remover: (page) => page.click('.choices__button') }),
  'Choices, tags': tags(choices, () => void new Choices('#tags')),
  Chosen: single(chosen),
  'Chosen, multiple': multiple({
    ...chosen,
    opensOnFocus: '.chosen-with-drop',
    remover: (page) => page.click('.search-choice-close'),
  }),
  'bootstrap-select': single(bootstrapSelect),
  'bootstrap-select, multiple': multiple({
    ...bootstrapSelect,
    async remover(page) {
      await page.click('.dropdown-toggle');
      await page.click('.dropdown-item.selected');
    },
  }),
  'jQuery UI autocomplete': {
    head: tagsFor(JQUERY, 'jquery-ui/dist/themes/base/jquery-ui.min.css', 'jquery-ui/dist/jquery-ui.min.js'),
    start: () => void $('#code').autocomplete({ source: ['Belgium', 'Croatia'], delay: 0 }),
    field: 'code',
    control: '<input id="code">',
    values: [
      ['Belgium', 'Belgium'],
      ['Austria', 'Austria'],
    ],
    odd: [' two\nlines '],
    shown: (page) => page.inputValue('#code'),
    edits: [
      [(page) => suggest(page).then(() => page.click('.ui-menu-item')), 'Croatia'],
      [
        async (page) => {
          await suggest(page);
          for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
        },
        'Croatia',
      ],
    ],
    scripted: [() => void $('#code').val('Denmark'), 'Denmark'],
    popUp: { open: suggest, selector: '.ui-menu' },
  },
};

describe('lists', () => {
  const records = useRecords();
  const countries = ['Croatia', 'Denmark'].map((text) => ({ id: text[0].toLowerCase(), text }));
  records.site.files['/countries.json'] = JSON.stringify(countries);
  keepsContract(records, LISTS, { variants: /(?<!Select2), / });
});
