import { expect } from 'chai';
import { IsEmail, IsNotEmpty, IsOptional, Matches, NotContains } from 'class-validator';
import { bindable, model } from 'formbinding';
import { createHandler, ensureSchema, Repository, toNodeListener } from 'formbinding/server';
import { Code } from '../store/contract-models.js';
import { eventually, messageAt, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';
import { make } from '../support/expectations.js';

@model({ table: 'visits' })
class Visit {
  @bindable({ key: true }) id?: number;
  @bindable({ type: 'date' }) day = null;
}

@model({ table: 'people' })
class Person {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() @NotContains('!') name = '';
  @bindable() @IsOptional() @IsEmail() email = null;
  @bindable() @IsOptional() @Matches(/^\d+$/, { message: 'Digits only.' }) zip = null;
  @bindable({ type: 'decimal', scale: 2 }) credit = null;
  @bindable({ references: () => Code }) code = null;
  @bindable({ list: () => Visit, foreignKey: 'personId' }) visits = [];
}

const POLICY = { 'content-security-policy': "default-src 'self'; require-trusted-types-for 'script'" };
const SCRIPT = '<script src="/formbinding.min.js"></script>';
const FIELDS =
  '<input id="txtName"><input id="txtEmail"><input id="txtZip"><input id="txtCredit"><select id="ddlCode"></select><template id="visits"><p><input type="date" name="day"></p></template><button id="btnSave">Save</button><button id="addVisit">+</button>';
const EDITOR = `<form data-formbinding="/api/people" data-drafts="ann">${FIELDS}</form>`;

describe('the minified drop-in script, under a strict policy', () => {
  const [kit, database] = [useChromium(), useDatabase('SQLite')];
  let people, api;
  const visit = async (html, query = '') => {
    const page = await kit.newPage();
    await page.goto(
      kit.serve(`<!doctype html><html lang="en"><meta charset="utf-8">${html}`, POLICY) + query,
    );
    return page;
  };
  const ready = async (...args) => {
    const page = await visit(...args);
    await page.evaluate(async () => void (window.made = await FormBinding.of(document.forms[0])));
    return page;
  };
  before(async () => {
    await ensureSchema(database.knex, [Person]);
    await new Repository(database.knex, Code).save(make(Code, { code: 'v', meaning: 'VIP' }));
    people = new Repository(database.knex, Person);
    api = toNodeListener(createHandler({ knex: database.knex, models: [Person], authorize: () => true }));
  });
  beforeEach(() => void (kit.api = api));

  it('binds and validates a form from its own markup', async () => {
    const page = await ready(
      `${SCRIPT}<form data-formbinding action="/done"><label>Mail <input name="m" type="email" required></label><label>Age <input name="a" type="number" min="18"></label><button>Go</button></form>`,
    );
    await page.fill('[name=a]', '3');
    await page.click('button');
    expect([
      await messageAt(page, '[name=m]'),
      await messageAt(page, '[name=a]'),
      await page.evaluate(() => made.model),
    ]).to.deep.equal(['Mail is required.', 'Age must be at least 18.', { m: '', a: 3 }]);
    await page.fill('[name=a]', '18');
    await page.locator('[name=m]').pressSequentially('a@b\n');
    await page.waitForURL('**/done?m=a%40b&a=18');
  });

  it("is a full editor, with types, lookups, details and rules from the server, and the server's own rules too", async () => {
    const page = await ready(SCRIPT + EDITOR);
    for (const [id, text] of Object.entries({ Email: 'nope', Zip: 'x', Credit: '1.005' }))
      await page.fill(`#txt${id}`, text);
    await page.click('#btnSave');
    expect(await page.evaluate(() => made.issues.map(({ message }) => message))).to.have.members([
      'Name is required.',
      'Email must be a valid e-mail address.',
      'Digits only.',
      'Credit must have at most 2 decimal places.',
    ]);
    for (const [id, text] of Object.entries({ Name: 'Ada!', Email: '', Zip: '02134', Credit: '1,000' }))
      await page.fill(`#txt${id}`, text);
    await page.selectOption('#ddlCode', 'VIP');
    await page.click('#addVisit');
    await page.fill('[type=date]', '2024-02-29');
    await page.click('#btnSave');
    await eventually(() => messageAt(page, '#txtName'), 'Name should not contain a ! string.');
    await page.fill('#txtName', 'Ada');
    await page.keyboard.press('Control+s');
    await eventually(
      async () => JSON.stringify(await people.get(1)),
      '{"id":1,"name":"Ada","email":null,"zip":"02134","credit":"1000.00","code":"v","visits":[{"id":1,"day":"2024-02-29"}]}',
    );
  });

  it('takes a selector from its tag and the key from the URL, and lets two pages edit one record', async () => {
    const { id } = await people.save(make(Person, { name: 'Shared' }));
    const html = `<script src="/formbinding.min.js" data-selector="#old" data-url="/api/people" data-key="person"></script><form id="old">${FIELDS}</form>`;
    const [one, two] = [await ready(html, `?person=${id}`), await ready(html, `?person=${id}`)];
    await one.fill('#txtName', 'One');
    await one.fill('#txtZip', '1');
    await one.evaluate(() => made.save());
    await two.fill('#txtName', 'Two');
    await two.fill('#txtCredit', '2');
    await two.keyboard.press('Enter');
    await two.waitForSelector('dialog');
    for (const key of ['ArrowDown', 'Tab', 'Enter']) await two.keyboard.press(key);
    await eventually(async () => ({ ...(await people.get(id)) }), {
      id,
      name: 'One',
      email: null,
      zip: '1',
      credit: '2.00',
      code: null,
      visits: [],
    });
  });

  it('gives each tag its own forms, and binds none twice', async () => {
    const page = await visit(
      `<script src="/formbinding.min.js" data-selector="#one" data-url="/api/people"></script><script src="/formbinding.min.js" data-selector="#two"></script>
      <form id="one"><input id="name"></form><form id="two" data-url="/its/own"><input name="q"></form>${EDITOR}`,
    );
    const isEditor = await page.evaluate(() =>
      Promise.all([...document.forms].map(async (form) => 'save' in (await FormBinding.of(form)))),
    );
    expect([isEditor, await page.getAttribute('#btnSave', 'title')]).to.deep.equal([
      [true, false, true],
      'Ctrl+S, Shift+Enter',
    ]);
  });

  it('keeps its global when either script runs again', async () => {
    const page = await ready(`${SCRIPT}<script src="/formbinding-ui.min.js"></script>${EDITOR}`);
    await page.evaluate(() => void (window.before = FormBinding));
    await page.evaluate(async () => {
      const policy = trustedTypes.createPolicy('spec', { createScriptURL: (url) => url });
      for (const url of ['/formbinding.min.js', '/formbinding-ui.min.js']) {
        const src = policy.createScriptURL(url);
        await new Promise((onload) =>
          document.body.append(Object.assign(document.createElement('script'), { src, onload })),
        );
      }
    });
    expect(
      await page.evaluate(async () => [
        FormBinding === before,
        (await FormBinding.of(document.forms[0])) === made,
      ]),
    ).to.deep.equal([true, true]);
  });

  it('offers a draft back', async () => {
    const page = await ready(SCRIPT + EDITOR);
    await page.fill('#txtName', 'Draft');
    page.on('dialog', (dialog) => dialog.accept());
    await page.reload();
    await page.click('text=Restore');
    await eventually(() => page.inputValue('#txtName'), 'Draft');
  });

  it('says of a draft whose save got no reply that it may have been saved', async () => {
    const page = await ready(SCRIPT + EDITOR);
    page.on('dialog', (dialog) => dialog.accept());
    const question = async () => {
      await page.reload();
      const text = await page.innerText('dialog p');
      await page.click('text=Restore');
      return text;
    };
    await page.fill('#txtName', 'Refused!');
    expect(await page.evaluate(() => made.save())).to.equal(false);
    expect(await question()).to.equal('You have unsaved changes from earlier.');

    await page.route('**/api/people', async (route) => (await route.fetch(), route.abort()));
    await page.fill('#txtName', 'Unanswered');
    expect(await page.evaluate(async () => (await FormBinding.of(document.forms[0])).save())).to.equal(false);
    expect([await question(), await people.count({ search: 'Unanswered' })]).to.deep.equal([
      'You have changes from earlier that may have been saved. Check before you save them again.',
      1,
    ]);
  });

  it("does not offer one form's edits to another beside it", async () => {
    const page = await ready(`${SCRIPT}<form data-formbinding="/api/people">${FIELDS}</form>`);
    await page.fill('#txtName', 'Mine');
    const name = await page.evaluate(async () => {
      const second = document.body.appendChild(document.forms[0].cloneNode(true));
      return (await FormBinding.of(second)).record.name;
    });
    expect([name, await page.locator('dialog').count()]).to.deep.equal(['', 0]);
  });

  it('keeps what is typed while the server is away, and tries again on submit', async () => {
    kit.api = (_, response) => response.writeHead(503).end();
    const page = await visit(SCRIPT + EDITOR);
    expect(await page.innerText('[role=alert]')).to.equal('The server answered 503.');
    await page.fill('#txtName', 'Early');
    kit.api = api;
    await page.click('#btnSave');
    expect(
      await page.evaluate(async () => [
        (await FormBinding.of(document.forms[0])).record.name,
        location.search,
      ]),
    ).to.deep.equal(['Early', '']);
  });

  it('picks up forms that are added, and lets go of those that are removed', async () => {
    const page = await visit(`${SCRIPT}<body>`);
    const states = await page.evaluate(async () => {
      const form = document.createElement('form');
      form.dataset.formbinding = '';
      await document.body.append(form);
      const during = form.noValidate;
      await form.remove();
      return [during, form.noValidate];
    });
    expect(states).to.deep.equal([true, false]);
  });

  it('lives beside jQuery: its triggered changes count, and its handlers can call a save off', async () => {
    const page = await kit.newPage();
    await page.goto(kit.serve(`<script src="/jquery.js"></script>${SCRIPT}${EDITOR}`));
    await page.evaluate(async () => {
      window.made = await FormBinding.of(document.forms[0]);
      jQuery('#txtName').val('From jQuery').trigger('change');
      jQuery('form').on('submit', () => ((window.asked = made.record.name), false));
    });
    await page.click('#btnSave');
    expect([await page.evaluate(() => asked), await people.count({ search: 'jquery' })]).to.deep.equal([
      'From jQuery',
      0,
    ]);
  });

  it('offers the API to plain scripts', async () => {
    const page = await visit(`${SCRIPT}<form><input id="tbName"><input id="other"><button></button></form>`);
    const outcome = await page.evaluate(async () => {
      const [form, object, seen] = [document.forms[0], { name: 'Ada' }, []];
      FormBinding.bindObjectToControls(object, form);
      FormBinding.translate({ short: '{label}?' });
      const Model = FormBinding.defineModel('Model', {
        name: { default: 'x', rules: [{ name: 'short', test: (name) => name.length > 1 }] },
      });
      const binding = FormBinding.bind(form, new Model(), {
        updateModel: 'flush',
        bindings: [{ control: 'button', property: 'disabled', get: ({ name }) => !!name }],
      });
      const { bound, unboundControls } = binding.report();
      FormBinding.watch(() => seen.push(binding.model.name));
      return [
        FormBinding.bindControlsToObject(object, form),
        object,
        await binding.validate(),
        bound[0].rule,
        unboundControls.length,
        form[2].disabled,
        seen,
      ];
    });
    expect(outcome).to.deep.equal([
      [],
      { name: 'x' },
      [{ path: 'name', code: 'short', message: 'Name?' }],
      'affix',
      1,
      true,
      ['x'],
    ]);
  });

  it('gains the grid and the other parts from a second script', async () => {
    const page = await ready(`${SCRIPT}<script src="/formbinding-ui.min.js"></script><div></div>${EDITOR}`);
    await page.evaluate(() => {
      new FormBinding.StatusPanel(document.body, made);
      new FormBinding.Grid(document.querySelector('div'), new FormBinding.BindingSource(made.store));
    });
    await page.fill('#txtName', 'Both');
    await page.keyboard.press('Enter');
    await eventually(
      async () => [await page.innerText('.formbinding-status'), await people.count({ search: 'Both' })],
      ['Saved', 1],
    );
    await page.getByRole('gridcell', { name: 'VIP' }).waitFor();
  });

  it('takes nothing that the browser refills after Back for typing', async () => {
    const page = await ready(SCRIPT + EDITOR);
    await page.fill('#txtName', 'Refilled');
    await page.evaluate(async () => (await made.save(), addEventListener('unload', () => {})));
    await page.goto(kit.serve('Elsewhere'));
    await page.goBack();
    await page.evaluate(async () => (await FormBinding.of(document.forms[0])).leave());
    const stored = await people.find({ where: { name: 'Refilled' } });
    for (const person of stored) await people.delete(person);
    expect([stored.length, await page.inputValue('#txtName')]).to.deep.equal([1, '']);
  });
});
