import { expect } from 'chai';
import { defineModel, translate, ValidationError } from 'formbinding';
import de from 'formbinding/locales/de';
import fr from 'formbinding/locales/fr';
import { createHandler, ensureSchema, hooksFor, toNodeListener } from 'formbinding/server';
import { translations } from '../../lib/validation/translations.js';
import { eventually, messageAt, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';

const FIELDS = {
  id: { key: true },
  email: { type: 'string', unique: true },
  fee: { type: 'decimal', scale: 2 },
};
const Member = defineModel('Member', FIELDS, { table: 'members' });
const FORM = '<form><label>E-Mail-Adresse <input name="email"></label></form>';

describe('A page in another language, in Chromium', () => {
  const database = useDatabase('SQLite');
  const kit = useChromium();
  const closed = hooksFor(Member, {
    saving({ record }) {
      if (record.email === 'late')
        throw new ValidationError([{ path: 'email', code: 'unique', message: 'Too late.' }]);
    },
  });

  before(async () => {
    const { knex } = database;
    await ensureSchema(knex, [Member]);
    await knex('members').insert({ email: 'taken' });
    const authorize = (_, __, action) => action !== 'delete';
    kit.api = toNodeListener(createHandler({ knex, models: [Member], hooks: [closed], authorize }));
  });
  afterEach(() => Object.keys(translations).forEach((code) => delete translations[code]));

  async function messageFor(email, { translated = {}, messages = undefined }) {
    const page = await kit.open(
      FORM,
      async ({ translated, messages }) => {
        translate(translated);
        const Model = await loadModel('/api/members');
        window.store = new HttpStore(Model, '/api/members');
        window.binder = new FormBinder($('form'), Model, store, { messages });
      },
      { lang: 'de', argument: { translated, messages } },
    );
    await page.fill('[name=email]', email);
    await page.evaluate(() => binder.save());
    return messageAt(page, '[name=email]');
  }

  it("shows a server's issue in its own words, with its own label", async () => {
    expect(await messageFor('taken', { translated: de })).to.equal('E-Mail-Adresse wird bereits verwendet.');
  });

  it('does so whatever language the server has', async () => {
    translate(fr);
    expect(await messageFor('taken', { translated: de })).to.equal('E-Mail-Adresse wird bereits verwendet.');
  });

  it("takes the server's words where it has none, and one binding's messages first", async () => {
    expect(await messageFor('taken', {})).to.equal('Email is already in use.');
    expect(await messageFor('taken', { translated: de, messages: { unique: '{label}: vergeben' } })).to.equal(
      'E-Mail-Adresse: vergeben',
    );
  });

  it("keeps an application's own message, and looks it up by its text", async () => {
    expect(await messageFor('late', { translated: de })).to.equal('Too late.');
    expect(await messageFor('late', { translated: { 'Too late.': 'Zu spät.' } })).to.equal('Zu spät.');
  });

  it("has a store's errors in that language, with their limits", async () => {
    await messageFor('taken', { translated: de });
    const messages = await kit.page.evaluate(async () => {
      const record = Object.assign(await store.get(1), { fee: '1.234' });
      const saving = await store.save(record).catch((error) => error.message);
      return [saving, await store.delete(record).catch((error) => error.message)];
    });
    expect(messages).to.eql([
      'Fee darf höchstens 2 Nachkommastellen haben.',
      'Dazu sind Sie nicht berechtigt.',
    ]);
  });

  it("has class-validator's common rules", async () => {
    const page = await kit.open('');
    const messages = await page.evaluate(async (translated) => {
      translate(translated);
      const rules = { a: IsPositive(), b: Length(2, 5), c: Length(2), d: IsIn(['x']), e: ArrayMinSize(2) };
      class Sample {
        a = -1;
        b = 'x';
        c = 'x';
        d = 'y';
        e = ['x'];
      }
      for (const [name, rule] of Object.entries(rules)) rule(Sample.prototype, name);
      return (await validate(new Sample())).map(({ message }) => message);
    }, de);
    expect(messages).to.eql([
      'A muss größer als null sein.',
      'B muss 2 bis 5 Zeichen haben.',
      'C muss 2 bis ∞ Zeichen haben.',
      'D muss einer der Auswahlwerte sein.',
      'E: Die Mindestzahl an Einträgen ist 2.',
    ]);
  });

  const script = (name) => `<script src="/${name}.min.js"></script>`;
  for (const names of [
    ['formbinding', 'locales/ja'],
    ['locales/ja', 'formbinding'],
    ['formbinding', 'locales/ja', 'formbinding-ui'],
  ]) {
    it(`is translated by the classic scripts ${names.join(', ')}, in a legacy encoding`, async () => {
      const page = await kit.newPage();
      const form = '<form data-formbinding="/api/members"><label>Mail <input name="email"></label></form>';
      await page.goto(kit.serve(`<meta charset="windows-1252">${names.map(script).join('')}${form}`));
      await page.evaluate(async () => void (await FormBinding.of(document.forms[0])));
      await page.fill('[name=email]', 'taken');
      await page.keyboard.press('Control+s');
      await eventually(() => messageAt(page, '[name=email]'), 'Mailはすでに使われています。');
    });
  }

  it('groups the numbers that are only shown, and none that a form posts', async () => {
    const page = await kit.open(
      '<form><output name="total"></output><output name="year"></output><input name="net" readonly></form><main style="height:200px"></main>',
      () => {
        const money = { type: 'decimal', scale: 2, readOnly: true };
        const Bill = defineModel('Bill', { total: money, net: money, year: { type: 'integer' } });
        const bill = Object.assign(new Bill(), {
          total: '-12345678901234567.80',
          net: '1234.50',
          year: 2024,
        });
        new FormBinding($('form'), bill);
        document.body.append(renderForm(Bill, { record: bill }));
        new Grid($('main'), new BindingSource([bill]));
      },
      { lang: 'de' },
    );
    const values = () => page.$$eval('form [name]', (controls) => controls.map(({ value }) => value));
    const total = '-12.345.678.901.234.567,80';
    await eventually(values, [total, '2024', '1234,50', total, '1.234,50', '2024']);
    await eventually(
      () => page.locator('[aria-rowindex="2"] [role=gridcell]').allTextContents(),
      [total, '1.234,50', '2024'],
    );
  });
});
