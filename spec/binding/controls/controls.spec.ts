import { expect } from 'chai';
import { eventually, useChromium } from '../../support/chromium.js';

describe('controls, in Chromium', () => {
  const kit = useChromium();
  const optionsOf = (page, selector) =>
    page.$$eval(`${selector} option`, (options) =>
      options.map(({ text, selected }) => text + (selected ? '*' : '')),
    );

  it('binds every input type both ways', async () => {
    const values = {
      text: ['a', 'b'],
      search: ['a', 'b'],
      tel: ['1', '2'],
      url: ['http://a/', 'http://b/'],
      email: ['a@a', 'b@b'],
      password: ['a', 'b'],
      color: ['#112233', '#445566'],
      month: ['2024-01', '2024-02'],
      week: ['2024-W01', '2024-W02'],
      date: ['2024-01-01', '2024-02-29'],
      time: ['09:30', '10:45'],
      number: [1, 2.5],
      range: [10, 20],
    };
    const [before, after] = [0, 1].map((at) =>
      Object.fromEntries(Object.entries(values).map(([type, pair]) => [type, pair[at]])),
    );
    const page = await kit.open(
      `<form>${Object.keys(values)
        .map((type) => `<input type="${type}" id="${type}">`)
        .join('')}</form>`,
      (object) => void FormBinding.bind($('form'), (window.model = object)),
      { argument: before },
    );
    for (const [type, [first, second]] of Object.entries(values)) {
      expect(await page.inputValue(`#${type}`)).to.equal(`${first}`);
      await page.fill(`#${type}`, `${second}`);
    }
    expect(await page.evaluate(() => model)).to.deep.equal(after);
  });

  it('binds a multiple select, and keeps a stored value that it lacks', async () => {
    const page = await kit.open(
      '<form><select id="n" multiple><option>1<option>2<option>3</select></form>',
      () => void FormBinding.bind($('form'), (window.model = { n: [2, 9] })),
    );
    await page.evaluate(() => model.n.push(3));
    expect(await optionsOf(page, '#n')).to.deep.equal(['1', '2*', '3*']);
    await page.selectOption('#n', ['1']);
    expect(await page.evaluate(() => model.n)).to.deep.equal([1, 9]);
  });

  it('binds files, progress, contenteditable and controls outside the form', async () => {
    const page = await kit.open(
      '<form id="f"><input type="file" id="scan"><progress id="done" max="10"></progress><div id="notes" contenteditable></div><input id="other" form="g"></form><input id="outside" form="f"><form id="g"></form>',
      () => {
        FormBinding.bind(
          $('#f'),
          (window.model = { scan: null, done: 4, notes: '<b>\nx', outside: '', other: '', late: '' }),
        );
        document.body.append(Object.assign(document.createElement('input'), { id: 'late' }));
        $('#late').setAttribute('form', 'f');
      },
    );
    await page.setInputFiles('#scan', { name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') });
    for (const id of ['outside', 'other', 'late']) await page.fill(`#${id}`, id);
    await page.click('#notes');
    await page.keyboard.press('Control+End');
    await page.keyboard.type('\ny');
    expect(
      await page.evaluate(() => ({ ...model, scan: model.scan.name, done: $('#done').value })),
    ).to.deep.equal({
      scan: 'a.txt',
      done: 4,
      notes: '<b>\nx\ny',
      outside: 'outside',
      other: '',
      late: 'late',
    });
  });

  it('binds a form-associated custom element, and does not take its echo for typing', async () => {
    const page = await kit.open('<form><x-rating name="stars"></x-rating></form>', () => {
      customElements.define(
        'x-rating',
        class extends HTMLElement {
          static formAssociated = true;
          get value() {
            return this.textContent;
          }
          set value(text) {
            this.textContent = Math.min(text, 5);
            this.dispatchEvent(new Event('change', { bubbles: true }));
          }
        },
      );
      FormBinding.bind($('form'), (window.model = { stars: 1 }));
      model.stars = 7;
    });
    expect(await page.evaluate(() => [$('x-rating').value, model.stars])).to.deep.equal(['5', 7]);
    expect(await page.evaluate(() => (($('x-rating').value = 2), model.stars))).to.equal(2);
  });

  it('binds a third-party widget through an adapter', async () => {
    const page = await kit.open(
      '<form><div class="stepper" id="count"><input name="count"><button type="button">+</button></div></form>',
      () => {
        const stepper = (window.stepper = { value: 0, listeners: new Set() });
        $('button').onclick = () => (stepper.value++, stepper.listeners.forEach((listener) => listener()));
        registerAdapter({
          selector: '.stepper',
          read: () => stepper.value,
          write: (_element, _text, value) => (stepper.value = value),
          listen: (_element, changed) => (
            stepper.listeners.add(changed),
            () => stepper.listeners.delete(changed)
          ),
        });
        window.binding = FormBinding.bind($('form'), { count: 41 });
      },
    );
    await page.click('button');
    expect(
      await page.evaluate(() => (binding.dispose(), [binding.model.count, stepper.listeners.size])),
    ).to.deep.equal([42, 0]);
  });

  it('binds within a shadow root', async () => {
    const page = await kit.open(
      '<div><template shadowrootmode="open"><label for="a">City</label><input id="a"></template></div>',
      () => {
        FormBinding.bind($('div').shadowRoot, (window.model = { city: 'Oslo' }));
      },
    );
    await page.locator('#a').press('End');
    await page.keyboard.type('!');
    expect(await page.evaluate(() => model)).to.deep.equal({ city: 'Oslo!' });
  });

  it('follows controls that come and go', async () => {
    const page = await kit.open(
      '<div id="root"><p><input id="a"></p></div>',
      () => void (window.binding = FormBinding.bind($('#root'), { a: 'A', b: 'B' })),
    );
    await page.evaluate(() =>
      $('p').replaceChildren(Object.assign(document.createElement('input'), { id: 'b' })),
    );
    expect([
      await page.inputValue('#b'),
      await page.evaluate(() => binding.report().unboundProperties),
    ]).to.deep.equal(['B', ['a']]);
  });

  it('fills options from an enum, a live list, and a lookup that depends on another field', async () => {
    const page = await kit.open(
      '<form><select id="size"></select><select id="country"><option value="">Choose</select><select id="city"></select></form>',
      () => {
        window.countries = [{ code: 'NO', title: 'Norway' }];
        const cities = ({ country }) =>
          new Promise((resolve) =>
            setTimeout(
              resolve,
              country === 'NO' ? 150 : 0,
              { NO: ['Oslo'], IT: ['Bari', 'Rome'] }[country] ?? [],
            ),
          );
        const Trip = defineModel('Trip', {
          size: { type: { Small: 's', ExtraLarge: 'xl' }, default: 'xl' },
          country: { type: 'string', options: { from: countries, value: 'code', text: 'title' } },
          city: { default: 'Rome', options: cities },
        });
        window.model = FormBinding.bind($('form'), new Trip()).model;
        countries.push({ code: 'IT', title: 'Italia' });
      },
    );
    await page.evaluate(() => (countries[1].title = 'Italy'));
    await page.selectOption('#country', 'NO');
    await page.selectOption('#country', 'IT');
    await page.waitForTimeout(200);
    expect(await optionsOf(page, 'form')).to.deep.equal([
      'Small',
      'Extra large*',
      'Choose',
      'Norway',
      'Italy*',
      'Bari',
      'Rome*',
    ]);
  });

  it('searches a long lookup as the person types, and keeps the chosen entry', async () => {
    const page = await kit.open('<form><select id="town"></select></form>', () => {
      const all = Array.from({ length: 500 }, (_, value) => ({ value, text: `Town ${value}` }));
      const lookup = async (_path, { search, value }) => ({
        choices: [
          ...all.filter((each) => each.value === value),
          ...all.filter(({ text }) => text.includes(search)).slice(0, 2),
        ],
        more: true,
      });
      FormBinding.bind($('form'), new (defineModel('Trip', { town: { default: 400, options: 'towns' } }))(), {
        lookup,
      });
    });
    await page.getByLabel('Search Town').fill('321');
    await eventually(() => optionsOf(page, '#town'), ['Town 400*', 'Town 321']);
  });

  it('binds explicitly: to functions, to a map of values, and to other properties', async () => {
    const page = await kit.open(
      '<form><input id="kg"><input type="radio" name="r" id="on"><input type="radio" name="r" id="off"><button id="go"></button><p id="hint">x</p></form>',
      () => {
        FormBinding.bind($('form'), (window.model = { grams: 1500, mode: 0 }), {
          controls: { mode: { control: 'r', values: { on: 1, off: 0 } } },
          bindings: [
            {
              control: 'kg',
              get: ({ grams }) => grams / 1000,
              set: (object, kg) => (object.grams = kg * 1000),
            },
            { control: 'go', property: 'disabled', get: ({ grams }) => grams > 2000 },
            { control: '#hint', property: 'hidden', path: 'mode' },
          ],
        });
      },
    );
    const state = () =>
      page.evaluate(() => [
        $('#kg').value,
        $('#off').checked,
        $('#go').disabled,
        $('#hint').hidden,
        model.grams,
        model.mode,
      ]);
    expect(await state()).to.deep.equal(['1.5', true, false, false, 1500, 0]);
    await page.fill('#kg', '2.5');
    await page.check('#on');
    expect(await state()).to.deep.equal(['2.5', false, true, true, 2500, 1]);
  });

  it('binds a Map and a dictionary whose keys come at run time', async () => {
    const page = await kit.open(
      '<form><input name="a.b"><input name="late"></form><div><input id="x"><input id="y"></div>',
      () => {
        FormBinding.bind($('form'), (window.map = new Map([['a.b', 1]])));
        window.binding = FormBinding.bind($('div'), { x: 'X' });
        map.set('late', 'L');
        binding.model.y = 'Y';
        binding.refresh();
      },
    );
    await page.fill('[name="a.b"]', '2');
    expect(await page.evaluate(() => [map.get('a.b'), $('[name=late]').value, $('#y').value])).to.deep.equal([
      2,
      'L',
      'Y',
    ]);
  });
});
