import { expect } from 'chai';
import fc from 'fast-check';
import { useChromium } from '../../support/chromium.js';

const ODD = {
  'repeated names':
    '<input name="a" value="1"><input name="a" value="2"><input name="x[]" value="3"><input type="radio" name="r" value="o" checked><input name="r" value="other">',
  'numeric and clashing paths':
    '<input name="a" value="1"><input name="a[b]" value="2"><input name="c[d]" value="3"><input name="c" value="4"><input name="e[999999999]" value="5"><input name="0" value="6"><input name="f[0]" value="7"><input name="f[length]" value="8"><input name="g.h" value="9"><input name="g[h]" value="10"><input name="toString" value="11"><input name="[]" value="12">',
  'duplicate and crossing ids':
    '<input id="q" name="a" value="1"><input id="q" name="q" value="2"><input id="a" name="b" value="3"><input id="only" value="4"><input id="only" value="5">',
  'radios without values':
    '<input type="radio" name="r"><input type="radio" name="r" checked><input type="radio" name="s" value=""><input type="radio" name="s" value="1"><input type="checkbox" name="c"><input type="checkbox" name="c" checked>',
  'options with equal values':
    '<select name="s"><option value="1">a<option value="1" selected>b</select><select name="m" multiple><option>a<option selected>b<option selected>a</select>',
  'a misnested table':
    '<table><form id="inner"><tr><td><input name="a" value="1"></td></tr><tr><td><textarea name="b">x\ny</textarea></td></tr></form></table>',
  'numbers and dates as written':
    '<input type="number" name="a" value="007"><input type="number" name="b" value="1.50"><input type="time" name="c" value="09:30:00"><input type="datetime-local" name="d" value="2024-01-01T10:00:05.5"><input type="hidden" name="csrf" value="t">',
  rows: '<table><tr><td><input name="o[0][q]" value="1"><tr><td><input name="o[1][q]" value="2"></table><p><input name="p[1][q]" value="3"></p><p><input name="p[2][q]" value="4"></p>',
};

/** Binds the first form with no model, and writes that model into a blanked copy. Gives each one's FormData. */
function roundTrip(html) {
  document.body.replaceChildren();
  const make = () => {
    const host = document.body.appendChild(document.createElement('div'));
    host.innerHTML = html.includes('<form') ? html : `<form>${html}</form>`;
    return host.querySelector('form');
  };
  // Which of two boxes with one name and one value is ticked shows only in the order between names.
  const dataOf = (form) =>
    JSON.stringify([...new FormData(form)].sort(([a], [b]) => (a < b ? -1 : +(a > b))));
  const form = make();
  const before = dataOf(form);
  const binding = FormBinding.bind(form);
  const [during, { unboundControls }] = [dataOf(form), binding.report()];
  binding.flush();
  binding.dispose();
  const copies = [binding.model, structuredClone(binding.model)].map((model) => {
    const copy = make();
    for (const control of copy.querySelectorAll(':is(input, textarea):not([type=hidden]), option')) {
      if (/radio|checkbox/.test(control.type)) control.checked = !control.checked;
      else if (control.type) control.value = '';
      else control.selected = !control.selected;
    }
    FormBinding.bindObjectToControls(model, copy);
    return dataOf(copy);
  });
  return { before, after: [during, dataOf(form), ...copies], unbound: unboundControls.length };
}

describe('binding with no model, in Chromium', () => {
  const kit = useChromium();
  const expectRoundTrip = async (page, html) => {
    const { before, after, unbound } = await page.evaluate(roundTrip, html);
    expect([after, unbound]).to.deep.equal([Array(4).fill(before), 0]);
  };

  it('starts with typed values under nested paths, and leaves hidden inputs out', async () => {
    const page = await kit.open(
      '<form><input name="user[name]" value="Ada"><input id="age" type="number" value="36"><input type="checkbox" name="ok" checked><input type="date" name="day"><input name="lines[0][n]" value="1"><input type="checkbox" name="t[]" value="a"><input type="hidden" name="csrf" value="x"></form>',
    );
    expect(await page.evaluate(() => FormBinding.bind($('form')).model)).to.deep.equal({
      user: { name: 'Ada' },
      age: 36,
      ok: true,
      day: null,
      lines: [{ n: '1' }],
      t: [],
    });
  });

  for (const [name, html] of Object.entries(ODD))
    it(`keeps and reproduces the FormData of ${name}`, async () => expectRoundTrip(await kit.open(''), html));

  it('does so for random forms', async () => {
    const page = await kit.open('');
    const word = fc.constantFrom(
      'a',
      'b',
      'A',
      'a[]',
      'a[0]',
      'a[1]',
      'a[b]',
      'a.b',
      'a[0][b]',
      'a[1][b]',
      'a[][b]',
      'b[5]',
      'a_2',
      'tbA',
      '1',
    );
    const control = fc
      .tuple(
        word,
        fc.option(word),
        fc.constantFrom('text', 'number', 'radio', 'checkbox', 'hidden', 'select', 'multiple'),
        fc.constantFrom('', '1', '02', 'on'),
        fc.boolean(),
      )
      .map(([name, id, type, value, isOn]) => {
        const named = `name="${name}" ${id ? `id="${id}"` : ''}`;
        return type === 'select' || type === 'multiple'
          ? `<select ${named} ${type === 'multiple' ? type : ''}><option>1<option value="${value}" ${isOn ? 'selected' : ''}></select>`
          : `<input type="${type}" ${named} value="${value}" ${isOn ? 'checked' : ''}>`;
      });
    await fc.assert(
      fc.asyncProperty(fc.array(control, { maxLength: 7 }), async (controls) => {
        // A copy is told from a hand-made object by its shape alone, which crossing ids can hide; the model itself cannot be mistaken.
        const { before, after, unbound } = await page.evaluate(
          roundTrip,
          controls.map((html) => `<p>${html}</p>`).join(''),
        );
        expect([after.slice(0, 3), unbound]).to.deep.equal([Array(3).fill(before), 0]);
      }),
      { seed: 4, numRuns: 400 },
    );
  });

  it("leaves the page's own scripts in charge of what they replace", async () => {
    const page = await kit.open(
      '<form><select name="city"><option>Oslo</select><p><input name="zip" value="1"></p></form>',
      () => {
        window.binding = FormBinding.bind($('form'));
        $('select').replaceChildren(new Option('Bari'), new Option('Rome'));
        $('p').replaceChildren(Object.assign(document.createElement('input'), { name: 'zip', value: '2' }));
      },
    );
    expect(await page.evaluate(() => [binding.model, $('select').value, $('input').value])).to.deep.equal([
      { city: 'Bari', zip: '2' },
      'Bari',
      '2',
    ]);
  });

  it('gains the controls that come later, and follows rows that another script removes', async () => {
    const page = await kit.open(
      '<form><input name="x[]" value="A"><input name="x[]" value="B"><input name="x[]" value="C"></form>',
      () => {
        window.binding = FormBinding.bind($('form'));
        $('[value=B]').replaceWith(
          Object.assign(document.createElement('input'), { name: 'late', value: 'L' }),
        );
      },
    );
    expect(await page.evaluate(() => [binding.model, [...new FormData($('form')).values()]])).to.deep.equal([
      { x: ['A', 'C'], late: 'L' },
      ['A', 'L', 'C'],
    ]);
  });
});
