import { expect } from 'chai';
import { eventually, messageAt, useChromium } from '../../support/chromium.js';

describe('typing and markup, in Chromium', () => {
  const kit = useChromium();
  /** Binds the form to a class with these fields, as `binding` and `model`. */
  const bind = (html, fields, options = {}) =>
    kit.open(
      `<form>${html}</form><button id="away">Away</button>`,
      (given) => {
        window.model = (window.binding = FormBinding.bind(
          $('form'),
          new (defineModel('Model', given))(),
        )).model;
      },
      { argument: fields, ...options },
    );
  const modelOf = (page) => page.evaluate(() => ({ ...model }));

  it('lets a composition survive while code changes another property', async () => {
    const page = await bind('<input id="name"><input id="city">', {
      name: { default: '' },
      city: { default: '' },
    });
    const ime = await page.context().newCDPSession(page);
    await page.focus('#name');
    await ime.send('Input.imeSetComposition', { text: 'に', selectionStart: 1, selectionEnd: 1 });
    await page.evaluate(() => (model.city = 'Tokyo'));
    await ime.send('Input.imeSetComposition', { text: 'にほ', selectionStart: 2, selectionEnd: 2 });
    expect(await page.inputValue('#name')).to.equal('にほ');
    await ime.send('Input.insertText', { text: '日本' });
    expect(await modelOf(page)).to.deep.equal({ name: '日本', city: 'Tokyo' });
  });

  it('keeps the caret under a trimming parser, and tidies the text on leaving', async () => {
    const page = await kit.open(
      '<form><input id="name"></form>',
      () =>
        void (window.model = FormBinding.bind(
          $('form'),
          { name: '' },
          { controls: { name: { parse: (text) => text.trim() } } },
        ).model),
    );
    await page.locator('#name').pressSequentially('ab cd ');
    await page.evaluate(() => $('#name').setSelectionRange(2, 2));
    await page.keyboard.type('X');
    expect(
      await page.evaluate(() => [$('#name').value, $('#name').selectionStart, model.name]),
    ).to.deep.equal(['abX cd ', 3, 'abX cd']);
    await page.keyboard.press('Tab');
    expect(await page.inputValue('#name')).to.equal('abX cd');
  });

  for (const type of ['text', 'number']) {
    it(`leaves "-.5" alone as it is typed into a ${type} input`, async () => {
      const page = await bind(`<input id="n" type="${type}">`, { n: { type: 'number' } });
      await page.locator('#n').pressSequentially('-.5');
      expect([await page.inputValue('#n'), await modelOf(page)]).to.deep.equal(['-.5', { n: -0.5 }]);
    });
  }

  it('gives null for an erased 7 and an erased 0, which makes a record dirty', async () => {
    for (const n of [7, 0]) {
      const page = await kit.open(
        '<form><input id="n" type="number"></form>',
        (start) => {
          const Model = defineModel('Model', { id: { key: true }, n: { default: start } });
          window.binder = new FormBinder($('form'), Model, new MemoryStore(Model));
        },
        { argument: n },
      );
      await page.fill('#n', '');
      expect(await page.evaluate(() => [binder.record.n, binder.isDirty])).to.deep.equal([null, true]);
    }
  });

  it('makes 12-3 in an optional number input an issue, not a blank', async () => {
    const page = await bind('<input id="n" type="number">', { n: { type: 'number' } });
    await page.locator('#n').pressSequentially('12-3');
    expect(
      await page.evaluate(async () => [(await binding.validate()).map(({ code }) => code), model.n]),
    ).to.deep.equal([['isNumber'], 12]);
  });

  it('keeps 02134 in a string field', async () => {
    const page = await bind('<input id="zip" type="number">', { zip: { default: '' } });
    await page.fill('#zip', '02134');
    expect(await modelOf(page)).to.deep.equal({ zip: '02134' });
  });

  it('saves what a script set without an event', async () => {
    const page = await kit.open('<form><input id="name"><button>Save</button></form>', () => {
      const Model = defineModel('Model', { id: { key: true }, name: { default: '' } });
      new FormBinder($('form'), Model, (window.store = new MemoryStore(Model)));
      $('#name').value = 'Filled in';
    });
    await page.click('button');
    await eventually(() => page.evaluate(async () => (await store.get(1))?.name), 'Filled in');
  });

  it('agrees with the controls after a reset, by script or by button', async () => {
    const page = await bind(
      '<input type="radio" name="size" value="s" checked><input type="radio" name="size" value="l"><input type="reset">',
      { size: { default: 's' } },
    );
    await page.check('[value=l]');
    expect(await page.evaluate(async () => ($('form').reset(), await null, model.size))).to.equal('s');
    await page.check('[value=l]');
    await page.click('[type=reset]');
    await eventually(() => modelOf(page), { size: 's' });
  });

  it("keeps 3 until the select's options arrive, and then selects it", async () => {
    const page = await bind('<select id="n"></select>', { n: { default: 3 } });
    expect(await page.evaluate(() => ($('#n').add(new Option('One', 1)), binding.flush(), model.n))).to.equal(
      3,
    );
    await page.evaluate(() => $('#n').add(new Option('Three', 3)));
    expect([await page.inputValue('#n'), await modelOf(page)]).to.deep.equal(['3', { n: 3 }]);
  });

  it('takes a ticked box as true beside its hidden twin, in either order', async () => {
    const twins = [
      '<input type="hidden" name="ok" value="false">',
      '<input type="checkbox" name="ok" value="true">',
    ];
    for (const html of [twins.join(''), twins.toReversed().join('')]) {
      const page = await bind(html, { ok: { default: false } });
      await page.check('[type=checkbox]');
      expect([await modelOf(page), await page.inputValue('[type=hidden]')]).to.deep.equal([
        { ok: true },
        'false',
      ]);
    }
  });

  it('gives a list for a checkbox list, of one or of none', async () => {
    const page = await bind(
      '<input type="checkbox" name="tags[]" value="a"><input type="checkbox" name="tags[]" value="b">',
      { tags: { list: 'string' } },
    );
    await page.check('[value=b]');
    expect(await modelOf(page)).to.deep.equal({ tags: ['b'] });
    await page.uncheck('[value=b]');
    expect(await modelOf(page)).to.deep.equal({ tags: [] });
  });

  it('converts the values of radios and options', async () => {
    const page = await bind(
      '<input type="radio" name="a" value="true"><input type="radio" name="a" value="false"><select id="b"><option>false<option>true</select><select id="n"><option>1<option>2</select>',
      { a: { default: true }, b: { default: false }, n: { type: 'integer' } },
    );
    await page.check('[value=false]');
    await page.selectOption('#b', 'true');
    await page.selectOption('#n', '2');
    expect(await modelOf(page)).to.deep.equal({ a: false, b: true, n: 2 });
  });

  it("binds and submits a form whose controls hide the form's own members", async () => {
    const names = [
      'id',
      'name',
      'action',
      'submit',
      'elements',
      'length',
      'requestSubmit',
      'contains',
      'closest',
      'noValidate',
      'reset',
    ];
    const page = await kit.open(
      `<form id="f" action="/done">${names.map((name) => `<input name="${name}">`).join('')}<button>Go</button></form>`,
      (all) => {
        const slow = ValidateBy({ name: 'slow', validator: { validate: async () => true } });
        FormBinding.bind(
          $('form'),
          new (defineModel(
            'Model',
            Object.fromEntries(all.map((name) => [name, { default: name, rules: [slow] }])),
          ))(),
        );
      },
      { argument: names },
    );
    await page.click('button');
    await page.waitForURL(`**/done?${names.map((name) => `${name}=${name}`).join('&')}`);
  });

  it('never binds a name that leads to a prototype', async () => {
    const page = await kit.open(
      '<form><input name="__proto__[x]" value="1"><input name="constructor[prototype][x]" value="1"><input name="ok"></form>',
      () => {
        window.bindings = [FormBinding.bind($('form')), FormBinding.bind($('form'), { x: '' })];
      },
    );
    for (const input of await page.locator('input').all()) await input.fill('2');
    expect(await page.evaluate(() => [...bindings.map(({ model }) => model), {}.x])).to.deep.equal([
      { ok: '2' },
      { x: '' },
      undefined,
    ]);
  });

  it('shows a disabled control or fieldset, and never reads it back', async () => {
    const page = await bind('<input id="a" disabled><fieldset disabled><input id="b"></fieldset>', {
      a: { default: 'A' },
      b: { default: 'B' },
    });
    expect([await page.inputValue('#a'), await page.inputValue('#b')]).to.deep.equal(['A', 'B']);
    await page.evaluate(() => (($('#a').value = $('#b').value = 'x'), binding.flush()));
    expect(await modelOf(page)).to.deep.equal({ a: 'A', b: 'B' });
  });

  it("follows the page's language, and keeps text that is ambiguous", async () => {
    const page = await bind(
      '<input id="sum"><input id="day">',
      { sum: { type: 'decimal', scale: 2, default: '7.50' }, day: { type: 'date', default: '2024-02-29' } },
      { lang: 'de' },
    );
    expect([await page.inputValue('#sum'), await page.inputValue('#day')]).to.deep.equal([
      '7,50',
      '29.02.2024',
    ]);
    await page.fill('#sum', '1.234,5');
    await page.fill('#day', '25.3.24');
    await page.focus('#away');
    expect(await modelOf(page)).to.deep.equal({ sum: '1234.50', day: '2024-02-29' });
    expect([
      await page.inputValue('#sum'),
      await page.inputValue('#day'),
      await messageAt(page, '#day'),
    ]).to.deep.equal(['1234,50', '25.3.24', 'Day is unclear: write it like 31.12.2024.']);
  });

  it('shows a Date by its local day and keeps its time, and never alters an untouched instant', async () => {
    const page = await kit.open(
      '<form><input id="day" type="date"><input id="at" type="datetime-local"></form>',
      () => {
        const instant = () => new Date('2024-07-01T03:20:30.456Z');
        window.binding = FormBinding.bind($('form'), { day: instant(), at: instant() });
      },
      { timezoneId: 'America/Los_Angeles' },
    );
    expect([await page.inputValue('#day'), await page.inputValue('#at')]).to.deep.equal([
      '2024-06-30',
      '2024-06-30T20:20',
    ]);
    await page.fill('#day', '2024-06-15');
    expect(
      await page.evaluate(async () => [await binding.validate(), JSON.stringify(binding.model)]),
    ).to.deep.equal([[], '{"day":"2024-06-16T03:20:30.456Z","at":"2024-07-01T03:20:30.456Z"}']);
  });
});
