import { expect } from 'chai';
import { eventually, messageAt, useChromium } from '../../support/chromium.js';

describe('errors, in Chromium', () => {
  const kit = useChromium();
  const open = (html) =>
    kit.open(
      `<form action="/done">${html}<button name="go" value="1">Go</button><button id="skip" formnovalidate>Later</button></form>`,
      () => {
        const Person = defineModel('Person', {
          name: { default: '', rules: [IsNotEmpty(), MaxLength(9)] },
          age: { type: 'integer', rules: [IsOptional(), Min(18), Max(99)] },
        });
        window.binding = FormBinding.bind($('form'), new Person());
      },
    );

  it('turns rules into attributes where the markup has none', async () => {
    const page = await open('<input id="name"><input id="age" type="number" max="80">');
    expect(
      await page.evaluate(() => [
        $('#name').required,
        $('#name').maxLength,
        $('#age').required,
        $('#age').min,
        $('#age').max,
      ]),
    ).to.deep.equal([true, -1, false, '18', '80']);
  });

  it("shows a message in the label's words after leaving, and clears it as it is mended", async () => {
    const page = await open(
      '<input id="name"><label>Your age: <input id="age" aria-describedby="help"></label><p id="help">In years.</p>',
    );
    await page.locator('#age').pressSequentially('3');
    expect(await messageAt(page, '#age')).to.equal(null);
    await page.keyboard.press('Tab');
    expect([await messageAt(page, '#age'), await messageAt(page, '#name')]).to.deep.equal([
      'In years. Your age must be at least 18.',
      null,
    ]);
    await page.locator('#age').pressSequentially('6');
    expect([
      await messageAt(page, '#age'),
      await page.getAttribute('#age', 'aria-describedby'),
    ]).to.deep.equal([null, 'help']);
  });

  const EXISTING = {
    Bootstrap:
      '<div><div class="input-group"><input id="name" class="form-control"></div><div class="invalid-feedback" id="own">Old</div></div>',
    'ASP.NET':
      '<input name="name"><input name="age"><span id="own" class="field-validation-valid" data-valmsg-for="name">Old</span>',
    'an id': '<input id="name" aria-errormessage="own"><input name="age"><p id="own" hidden>Old</p>',
  };
  for (const [name, html] of Object.entries(EXISTING)) {
    it(`uses the error element that the page has, by ${name}, and gives it back`, async () => {
      const page = await open(html);
      await page.click('[name=go]');
      expect([
        await page.innerText('#own'),
        await page.locator('.formbinding-error').count(),
        await page.locator('.is-invalid').count(),
      ]).to.deep.equal(['Name is required.', 0, +(name === 'Bootstrap')]);
      await page.keyboard.type('A');
      expect([await page.textContent('#own'), await page.locator('.is-invalid').count()]).to.deep.equal([
        'Old',
        0,
      ]);
    });
  }

  it("stops a failed submit at the first error, and lets a valid one go to the form's action", async () => {
    const page = await open('<input name="age" value="5"><input name="name"><input name="unbound" required>');
    await page.fill('[name=age]', '5');
    await page.click('[name=go]');
    expect(await page.getAttribute(':focus', 'name')).to.equal('age');
    await page.fill('[name=age]', '');
    await page.fill('[name=name]', 'Ada');
    await page.keyboard.press('Enter');
    expect(await page.getAttribute(':focus', 'name')).to.equal('unbound');
    await page.keyboard.type('x\n');
    await page.waitForURL('**/done?age=&name=Ada&unbound=x&go=1');
  });

  it('does not move a button from under a click, and honours formnovalidate', async () => {
    const page = await open('<input name="name"><br>');
    await page.focus('input');
    await page.click('#skip', { delay: 60 });
    await page.waitForURL('**/done?name=');
  });

  it('says so at the top when a property that has no control is wrong', async () => {
    const page = await open('<input name="age">');
    await page.click('[name=go]');
    expect(await page.innerText('[role=alert]')).to.equal('Name is required.');
    await page.evaluate(() => (binding.model.name = 'Ada'));
    expect(await page.locator('[role=alert]').count()).to.equal(0);
  });

  it('has a list of issues that can itself be bound, and translated', async () => {
    const page = await open(
      '<input name="name"></form><ul><template id="issues"><li data-bind-to="message"></li></template></ul><form>',
    );
    await page.evaluate(async () => {
      FormBinding.bind($('ul'), { issues: binding.issues });
      translate({ isNotEmpty: '{label} fehlt.' });
      await binding.validate();
    });
    expect(await page.innerText('ul')).to.equal('Name fehlt.');
    await page.fill('input', 'Ada');
    expect(await page.innerText('ul')).to.equal('');
  });

  it("lets the new value's result stand when a slow check of the old one ends later", async () => {
    const page = await kit.open('<form><input id="name"></form>', () => {
      const isFree = ValidateBy({
        name: 'isFree',
        validator: {
          validate: (name) =>
            new Promise((resolve) => {
              if (name !== 'taken') return resolve(true);
              $('#name').addEventListener('input', () => setTimeout(resolve, 100, false));
            }),
        },
      });
      window.binding = FormBinding.bind(
        $('form'),
        new (defineModel('User', { name: { default: 'taken', rules: [isFree] } }))(),
      );
      $('#name').focus();
      window.result = binding.validate();
    });
    await page.fill('#name', 'free');
    expect(await page.evaluate(() => result)).to.deep.equal([]);
    await page.waitForTimeout(250);
    expect(await messageAt(page, '#name')).to.equal(null);
  });

  it('checks a field again when the one that it depends on changes', async () => {
    const page = await kit.open('<form><input id="a"><input id="b"></form>', () => {
      const same = ValidateBy(
        { name: 'same', validator: { validate: (b, { object }) => b === object.a } },
        { message: 'They differ.' },
      );
      FormBinding.bind(
        $('form'),
        new (defineModel('Pair', { a: { default: '' }, b: { default: '', rules: [same] } }))(),
      );
    });
    await page.fill('#b', 'x');
    await page.focus('#a');
    await eventually(() => messageAt(page, '#b'), 'They differ.');
    await page.keyboard.type('x');
    expect(await messageAt(page, '#b')).to.equal(null);
  });

  it('makes a setter or a validator that throws an issue on its field, and goes on working', async () => {
    const page = await kit.open('<form><input id="age"><input id="code"></form>', () => {
      class Person {
        #age = 1;
        code = '';
        get age() {
          return this.#age;
        }
        set age(age) {
          if (age > 150) throw new Error('Nobody is that old.');
          this.#age = age;
        }
      }
      for (const name of ['age', 'code']) bindable()(Person.prototype, name);
      ValidateBy({ name: 'broken', validator: { validate: (code) => code.match(/x/).length > 0 } })(
        Person.prototype,
        'code',
      );
      window.binding = FormBinding.bind($('form'), new Person());
    });
    await page.fill('#age', '200');
    expect(
      await page.evaluate(async () => (await binding.validate()).map(({ path, code }) => `${path} ${code}`)),
    ).to.deep.equal(['age rejected', 'code threw']);
    expect([await page.inputValue('#age'), await messageAt(page, '#age')]).to.deep.equal([
      '200',
      'Nobody is that old.',
    ]);
    await page.fill('#age', '20');
    await page.fill('#code', 'x');
    expect(await page.evaluate(async () => [await binding.validate(), binding.model.age])).to.deep.equal([
      [],
      20,
    ]);
  });
});
