import { expect } from 'chai';
import { useChromium } from '../../support/chromium.js';

describe('timing, in Chromium', () => {
  const kit = useChromium();

  it('updates the model on input, on change or on flush, for the binding or for a field', async () => {
    const page = await kit.open('<form><input id="a"><input id="b"><input id="c"></form>', () => {
      window.binding = FormBinding.bind(
        $('form'),
        { a: '', b: '', c: '' },
        { updateModel: 'change', controls: { a: { updateModel: 'input' }, c: { updateModel: 'flush' } } },
      );
    });
    const seen = [];
    for (const id of ['a', 'b', 'c']) {
      await page.locator(`#${id}`).pressSequentially(id);
      seen.push(await page.evaluate(() => Object.values(binding.model).join('')));
    }
    await page.focus('#a');
    seen.push(
      await page.evaluate(() => Object.values(binding.model).join('')),
      await page.evaluate(() => (binding.flush(), Object.values(binding.model).join(''))),
    );
    expect(seen).to.deep.equal(['a', 'a', 'ab', 'ab', 'abc']);
  });

  it('keeps a choice that is not flushed yet when other controls come', async () => {
    const page = await kit.open('<form><select id="a"><option>1<option>2</select></form>', () => {
      window.binding = FormBinding.bind($('form'), { a: 1 }, { updateModel: 'flush' });
    });
    await page.selectOption('#a', '2');
    await page.evaluate(() => $('form').append(document.createElement('input')));
    expect(await page.evaluate(() => (binding.flush(), binding.model))).to.deep.equal({ a: 2 });
  });

  it('leaves a control that is never updated alone until refresh', async () => {
    const page = await kit.open('<form><input id="a" value="own"></form>', () => {
      (window.binding = FormBinding.bind($('form'), { a: '1' }, { updateControl: 'never' })).model.a = '2';
    });
    expect([
      await page.inputValue('#a'),
      await page.evaluate(() => (binding.refresh(), $('#a').value)),
    ]).to.deep.equal(['own', '2']);
  });

  it("fires afterUpdate once for a person's change, and never for code's or for no change", async () => {
    const page = await kit.open('<form><input id="n"><input type="checkbox" id="ok"></form>', () => {
      window.events = [];
      $('form').addEventListener('afterUpdate', ({ detail }) => events.push(detail));
      FormBinding.bind($('form'), { n: 1, ok: false }).model.n = 2;
    });
    await page.locator('#n').pressSequentially('12');
    await page.check('#ok');
    await page.locator('#n').pressSequentially('9');
    await page.keyboard.press('Backspace');
    await page.focus('#ok');
    expect(await page.evaluate(() => events)).to.deep.equal([
      { path: 'n', value: 122 },
      { path: 'ok', value: true },
    ]);
  });

  it('shares one object between forms, and shows another when it is assigned', async () => {
    const page = await kit.open('<form><input name="a"></form><form><input name="a"></form>', () => {
      window.first = { a: '' };
      window.bindings = [...document.forms].map((form) => FormBinding.bind(form, first));
    });
    const shown = () => page.$$eval('input', (inputs) => inputs.map(({ value }) => value));
    await page.fill('input', 'typed');
    expect(await shown()).to.deep.equal(['typed', 'typed']);
    await page.evaluate(() => ((bindings[0].model = { a: 'second' }), (first.a = 'old')));
    expect(await shown()).to.deep.equal(['second', 'old']);
  });

  it('leaves no listener, observer, attribute or message behind when it is disposed', async () => {
    const page = await kit.open(
      '<form id="f"><input id="name"><select id="size"><option>1</select><button id="btnDelete">x</button></form><input id="far" form="f">',
    );
    const left = await page.evaluate(async () => {
      const [live, html] = [new Set(), document.body.innerHTML];
      const idOf = (
        (ids) => (thing) =>
          ids.get(thing) ?? ids.set(thing, ids.size).get(thing)
      )(new Map());
      const spy = (prototype, name, note) => {
        const original = prototype[name];
        prototype[name] = function (...args) {
          note(this, ...args);
          return original.apply(this, args);
        };
      };
      spy(EventTarget.prototype, 'addEventListener', (target, type, listener, capture) =>
        live.add(`${idOf(target)} ${type} ${idOf(listener)} ${!!capture}`),
      );
      spy(EventTarget.prototype, 'removeEventListener', (target, type, listener, capture) =>
        live.delete(`${idOf(target)} ${type} ${idOf(listener)} ${!!capture}`),
      );
      spy(MutationObserver.prototype, 'observe', (observer) => live.add(observer));
      spy(MutationObserver.prototype, 'disconnect', (observer) => live.delete(observer));
      const Model = defineModel('Model', {
        id: { key: true },
        name: { default: '', rules: [IsNotEmpty(), MaxLength(5)] },
        size: { default: 1 },
        far: { default: '' },
      });
      const binder = new FormBinder($('form'), Model, new MemoryStore(Model));
      await binder.save();
      const during = live.size;
      binder.dispose();
      binder.record.name = 'after';
      await null;
      return [
        during > 5,
        live.size,
        $('#name').value,
        document.body.innerHTML.replace(' style=""', '') === html,
      ];
    });
    expect(left).to.deep.equal([true, 0, '', true]);
  });
});
