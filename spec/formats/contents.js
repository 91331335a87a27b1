// What the fixtures hold. The release that wrote them and today's library are both given these same definitions.

export function modelsWith(defineModel) {
  const id = { key: true };
  const text = { default: '' };
  const Address = defineModel('Address', { street: text, city: text });
  const Region = defineModel('Region', { code: { ...text, key: true }, name: text }, { table: 'regions' });
  const Line = defineModel(
    'Line',
    { id, item: text, price: { type: 'decimal', scale: 2 } },
    { table: 'lines' },
  );
  const types = [
    'text',
    'integer',
    'number',
    'bigint',
    'decimal',
    'boolean',
    'date',
    'time',
    'datetime',
    'json',
  ];
  const Account = defineModel(
    'Account',
    {
      id,
      version: { version: true },
      tenant: text,
      name: text,
      email: { type: 'string', unique: true },
      ...Object.fromEntries(types.map((type) => [type, { type }])),
      tier: { type: ['basic', 'gold'] },
      region: { references: () => Region },
      address: { type: () => Address },
      days: { list: 'date' },
      places: { list: () => Address },
      lines: { list: () => Line, foreignKey: 'accountId' },
    },
    { table: 'accounts' },
  );
  return { Account, Region };
}

export const seeds = { regions: (trx) => trx('regions').insert({ code: 'NO', name: 'Nørth' }) };

/** As JSON. It is posted with `REQUEST`'s key by a user who is limited to its tenant. */
export const ACCOUNT = {
  tenant: 'a',
  name: 'Zoë 😀 O\'Neil \\ "?"',
  email: 'zoe@example.com',
  text: 'two\nlines',
  integer: -9007199254740991,
  number: 0.1,
  bigint: '9007199254740993',
  decimal: '1234567890.123456789',
  boolean: true,
  date: '2024-02-29',
  time: '07:08:09.123',
  datetime: '2024-10-27T00:30:00.456Z',
  json: { list: [1, null, 'x'] },
  tier: 'gold',
  region: 'NO',
  address: { street: '1 High St', city: '' },
  days: ['2024-01-01'],
  places: [{ street: '', city: 'Oslo' }],
  lines: [
    { item: 'Ink', price: '0.10' },
    { item: 'Pen', price: null },
  ],
};

export const REQUEST = () =>
  new Request('http://localhost/api/accounts', {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'idempotency-key': 'format-1' },
    body: JSON.stringify(ACCOUNT),
  });

export const authorize = (_, { name }) => name !== 'Account' || { where: { tenant: 'a' } };

/** For `serve`. */
export const PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Contact</title>
<form><label>Name <input name="full_name" required></label><label>Age <input name="age" type="number"></label>
<label>Born <input name="born" type="date"></label><label>News <input name="news" type="checkbox"></label>
<label>Topic <select name="topic"><option>Sales<option>Help</select></label><label>Message <textarea name="message"></textarea></label>
<button>Send</button></form>`;

export const TYPED = { full_name: 'Zoë', age: '41', born: '1984-02-29', message: 'two\nlines' };

export async function sendPage(page) {
  for (const [name, value] of Object.entries(TYPED)) await page.fill(`[name=${name}]`, value);
  await page.check('[name=news]');
  await page.selectOption('[name=topic]', 'Help');
  const [reply] = await Promise.all([
    page.waitForResponse((response) => response.request().method() === 'POST'),
    page.click('button'),
  ]);
  return reply.status();
}

/** For drafts. */
export const EDITOR = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Account</title><script src="/formbinding.min.js"></script>
<form data-formbinding="/api/accounts" data-drafts="ann"><input id="name"><input id="integer"><input name="address.city"><input id="boolean" type="checkbox">
<template id="lines"><p><input name="item"><input name="price"></p></template><button type="button" id="addLine">+</button><button>Save</button></form>`;
