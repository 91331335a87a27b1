import { expect } from 'chai';
import { build } from 'esbuild';
import { eventually, useChromium } from '../../support/chromium.js';

/** Kinds are not public, so these specs have a bundle of their own, whose names replace the page's. */
const BUNDLE = `import * as library from './lib/index.ts';
  import { registerKind } from './lib/binding/controls/kinds.ts';
  import { textKind } from './lib/binding/controls/native/text.ts';
  Object.assign(window, library, { registerKind, textKind });`;

/** Runs in the page: a widget that hides its input, draws another, starts slowly, and shows text in capitals. */
function defineShouter() {
  window.startShouter = (input) => {
    const box = Object.assign(document.createElement('span'), { className: 'shouter' });
    const face = box.appendChild(Object.assign(document.createElement('input'), { name: 'city' }));
    input.shouter = { box, face, isReady: false };
    input.hidden = true;
    input.after(box);
    face.addEventListener('input', (event) => {
      event.stopPropagation();
      input.shouter.signals.edited();
    });
  };
  window.finishStarting = ({ shouter }) => {
    shouter.isReady = true;
    shouter.signals.ready();
  };
  const of = ({ control }) => control.element.shouter;
  registerKind({
    drawn: '.shouter',
    serves: (context) => !!of(context),
    isReady: (context) => of(context).isReady,
    held: (context) => of(context).face.value,
    read: (context) => of(context).face.value,
    write: (context, _, text) => void (of(context).face.value = text.toUpperCase()),
    listen: (context, signals) => void (of(context).signals = signals),
    visibleElement: (context) => of(context).box,
    focus: (context) => of(context).face.focus(),
  });
  window.binding = FormBinding.bind($('form'), (window.model = { name: 'Ada', city: 'Oslo' }));
}

describe('kinds of control, in Chromium', () => {
  const kit = useChromium();
  let script;
  before(async () => {
    const { outputFiles } = await build({
      stdin: { contents: BUNDLE, resolveDir: '.' },
      bundle: true,
      write: false,
    });
    script = outputFiles[0].text;
  });
  const open = async (html, setup) => {
    const page = await kit.open(`<form>${html}</form>`);
    await page.addScriptTag({ content: script });
    await page.evaluate(setup);
    return page;
  };
  const flushed = (page) => page.evaluate(() => (binding.flush(), { ...model }));

  describe('a widget that starts after the binding', () => {
    let page;
    beforeEach(async () => {
      page = await open('<input id="name"><input name="town">', defineShouter);
      await page.evaluate(() => startShouter($('#name')));
    });
    const ready = () => page.evaluate(() => finishStarting($('#name')));

    it('is left alone until it is ready, and then shows the latest value', async () => {
      await page.evaluate(() => (model.name = 'Grace'));
      expect([await flushed(page), await page.inputValue('.shouter input')]).to.deep.equal([
        { name: 'Grace', city: 'Oslo' },
        '',
      ]);
      await ready();
      expect(await page.inputValue('.shouter input')).to.equal('GRACE');
    });

    it('changes nothing by its spelling, at once or later, and what it draws is not bound', async () => {
      await ready();
      await page.evaluate(() => {
        $('.shouter input').value += '!';
        $('#name').shouter.signals.respelled();
      });
      await page.focus('.shouter input');
      await page.keyboard.press('Tab');
      expect(await flushed(page)).to.deep.equal({ name: 'Ada', city: 'Oslo' });
      expect(await page.evaluate(() => binding.report().unboundProperties)).to.deep.equal(['city']);
    });

    it("hands in a person's edit", async () => {
      await ready();
      await page.fill('.shouter input', 'Bo');
      expect(await page.evaluate(() => model.name)).to.equal('Bo');
    });

    it('has its own place for a message and for the focus', async () => {
      await ready();
      await page.evaluate(() => binding.showIssues([{ path: 'name', code: 'taken', message: 'Taken.' }]));
      expect([await page.innerText('.shouter + *'), await page.inputValue(':focus')]).to.deep.equal([
        'Taken.',
        'ADA',
      ]);
    });
  });

  describe('a widget that starts without an event, in the same task as the next write or read', () => {
    /** Runs in the page: stand-ins that start as the real ones do. Each keeps what it was given. */
    function defineStarts() {
      window.given = [];
      const keep = (text) => given.push(text);
      window.starts = {
        'a global': (input) => {
          const mask = { clear() {}, set: keep, getNumericString: () => '7' };
          window.autoNumericGlobalList = new WeakMap([[input, mask]]);
        },
        'a property': (input) => {
          const list = { wrapper: input, settings: {}, addOption() {}, setValue: ([tag]) => keep(tag) };
          input.tomselect = list;
        },
      };
      window.binding = FormBinding.bind($('form'), (window.model = { price: '5' }));
      model.price = '6';
    }

    for (const sign of ['a global', 'a property']) {
      it(`is written through, when it has only ${sign} to show`, async () => {
        const page = await open('<input id="price">', defineStarts);
        const given = await page.evaluate((name) => {
          starts[name]($('#price'));
          model.price = '8';
          return window.given;
        }, sign);
        expect(given).to.deep.equal(['8']);
      });
    }

    it('is read through', async () => {
      const page = await open('<input id="price">', defineStarts);
      const price = await page.evaluate(() => {
        starts['a global']($('#price'));
        $('#price').value = '$7.00';
        $('#price').dispatchEvent(new Event('input', { bubbles: true }));
        return model.price;
      });
      expect(price).to.equal('7');
    });
  });

  it("tells a mask's respelling on focus from typing, and from a script's value", async () => {
    const page = await open('<input id="price"><input id="other">', () => {
      const input = $('#price');
      let ownText;
      input.onfocus = () => (input.value = ownText = input.value.replace('.00', ''));
      registerKind({
        ...textKind,
        serves: ({ control }) => control.element === input,
        isRespelling: () => input.value === ownText,
      });
      window.binding = FormBinding.bind($('form'), (window.model = { price: '5.00' }));
    });
    await page.focus('#price');
    await page.keyboard.press('Tab');
    expect([await page.inputValue('#price'), await flushed(page)]).to.deep.equal(['5', { price: '5.00' }]);
    await page.evaluate(() => ($('#price').value = '6'));
    expect(await flushed(page)).to.deep.equal({ price: '6' });
    await page.fill('#price', '7');
    expect(await page.evaluate(() => model.price)).to.equal('7');
  });

  it('joins several elements into one control, unless they have properties of their own', async () => {
    const boxes = (name) => [1, 2, 3].map((part) => `<input name="${name}${part}">`).join('');
    const page = await open(boxes('phone') + boxes('line'), () => {
      const joined = ({ control }) => control.elements.map(({ value }) => value).join('-');
      registerKind({
        groupName: ({ name }) => /^(\D+)\d$/.exec(name)?.[1],
        serves: ({ control }) => !!control.groupName,
        held: joined,
        read: joined,
        write: ({ control }, _, text) =>
          text.split('-').forEach((part, at) => (control.elements[at].value = part)),
      });
      window.binding = FormBinding.bind(
        $('form'),
        (window.model = { phone: '555-010-0100', line: '', line1: 'a' }),
      );
    });
    await page.fill('[name=phone3]', '0199');
    await eventually(
      () => page.$$eval('input', (inputs) => inputs.map(({ value }) => value).join()),
      '555,010,0199,a,,',
    );
    expect(await page.evaluate(() => model)).to.deep.equal({ phone: '555-010-0199', line: '', line1: 'a' });
  });
});
