import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { createHandler, ensureSchema, toNodeListener } from 'formbinding/server';
import { eventually, useChromium } from '../support/chromium.js';
import { useDatabase } from '../support/databases.js';

const text = { default: '' };
const Lead = defineModel('Lead', { id: { key: true }, email: text, lastName: text }, { table: 'leads' });

describe('data-guess', () => {
  const kit = useChromium();
  const database = useDatabase('SQLite');
  const open = async (onForm, onTag = '') => {
    const page = await kit.newPage();
    await page.goto(
      kit.serve(`<form data-formbinding="/api/leads" ${onForm}><input name="your-email"><input name="q2" placeholder="Surname">
        <button>Send</button></form><script src="/formbinding.min.js" ${onTag}></script>`),
    );
    const rules = await page.evaluate(async () =>
      (await FormBinding.of(document.forms[0])).binding.report().bound.map(({ rule }) => rule),
    );
    return { page, rules };
  };
  before(async () => {
    await ensureSchema(database.knex, [Lead]);
    kit.api = toNodeListener(createHandler({ knex: database.knex, models: [Lead], authorize: () => true }));
  });

  it('stores what is typed into guessed controls', async () => {
    const { page } = await open('data-guess');
    await page.fill('[name=your-email]', 'ann@example.com');
    await page.fill('[name=q2]', 'Baker');
    await page.click('button');
    await eventually(
      async () => Object.values((await database.knex('leads').first()) ?? {}),
      [1, 'ann@example.com', 'Baker'],
    );
  });

  it('may be on the tag, and is off unless it is given', async () => {
    expect((await open('', 'data-guess')).rules).to.deep.equal(['guess', 'guess']);
    expect((await open('data-guess="false"', 'data-guess')).rules).to.deep.equal([]);
    expect((await open('')).rules).to.deep.equal([]);
  });
});
