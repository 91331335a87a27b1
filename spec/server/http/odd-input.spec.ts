import { expect } from 'chai';
import { Transform } from 'class-transformer';
import fc from 'fast-check';
import { defineModel } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { Address, Code, Line, Price, Sample } from '../../store/contract-models.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { apiOf } from '../../support/http.js';

const Odd = defineModel(
  'Odd',
  {
    id: { key: true },
    version: { version: true },
    string: {
      type: 'string',
      unique: true,
      rules: [Transform(({ value }) => value.trim(), { toClassOnly: true })],
    },
    text: { type: 'text', index: true },
    integer: { references: () => Sample },
    number: { type: 'number', scale: 2 },
    decimal: { type: 'decimal' },
    colour: { type: 'string', options: 'codes' },
    address: { type: () => Address, default: null },
    places: { list: () => Line, foreignKey: 'oddId' },
  },
  { table: 'odds' },
);
const MODELS = [Sample, Odd, Price, Code];
const NAMES = [
  ...Object.keys(new Sample()),
  'version',
  'address',
  'address.city',
  'product',
  'since',
  'amount',
  'code',
  'quantity',
  '$was',
  '$key',
];

const awkward = fc.constantFrom(
  ...[
    '',
    ' ',
    '\0',
    '\ud800',
    '😀',
    '\uffff',
    '?',
    '??',
    '\\',
    "'",
    '%',
    '$1',
    ':v0',
    '__proto__',
    'constructor',
    '[0]',
    'a..b',
  ],
  ...[
    '0000-00-00',
    '0001-01-01T00:00+14:00',
    '9999-12-31T23:59-14:00',
    '2024-02-30',
    '24:00',
    '1e999',
    '-0',
    'NaN',
    '0x10',
  ],
  ...[
    '9'.repeat(19),
    '9'.repeat(70),
    `0.${'0'.repeat(70)}1`,
    'red',
    '2024-01-01',
    '10:00:00.9999999',
    '2024-01-01T00:00:00Z',
  ],
  ...[0, 1, -1, 0.1, 2 ** 31, 2 ** 53, 1e308, -1e308, 5e-324, true, false, null],
  Array.from({ length: 3000 }, (_, at) => (at * 7919).toString(36)).join(''),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    { weight: 6, arbitrary: awkward },
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(
      fc.constantFrom(...NAMES, 'eq', 'ne', 'gt', 'lte', 'in', 'contains', 'city'),
      tie('value'),
      { maxKeys: 2 },
    ),
  ),
}));
const record = fc.dictionary(fc.constantFrom(...NAMES), value, { maxKeys: 2 });
const comparison = fc.dictionary(fc.constantFrom('eq', 'ne', 'gt', 'lte', 'contains'), awkward, {
  minKeys: 1,
  maxKeys: 1,
});
const inUrl = (given) => `${new URLSearchParams({ given })}`.slice('given='.length);
const parameters = fc.oneof(
  fc
    .dictionary(fc.constantFrom(...NAMES), fc.oneof(value, comparison), { minKeys: 1, maxKeys: 1 })
    .map((where) => `where=${inUrl(JSON.stringify(where))}`),
  fc
    .tuple(fc.constantFrom('search', 'limit', 'offset', 'orderBy', 'path', 'version'), awkward)
    .map(([name, given]) => `${name}=${inUrl(given)}`),
  fc
    .tuple(fc.constantFrom('integer', 'colour'), fc.constantFrom('value', 'search'), awkward)
    .map(([path, name, given]) => `path=${path}&${name}=${inUrl(given)}`),
);
const key = fc.oneof(
  fc.constant('1'),
  fc.array(awkward, { minLength: 1, maxLength: 2 }).map((parts) => parts.map(inUrl).join()),
);
const form = fc.array(
  fc.tuple(fc.constantFrom(...NAMES, 'places[0][city]', 'places[][quantity]', 'days[]'), awkward),
  { maxLength: 3 },
);
const request = fc.oneof(
  fc
    .tuple(fc.constantFrom('', '/$count', '/$lookup'), parameters)
    .map(([route, query]) => ['GET', `${route}?${query}`]),
  fc.tuple(fc.constantFrom('GET', 'DELETE'), key).map(([method, step]) => [method, `/${step}`]),
  fc.tuple(key, record).map(([step, body]) => ['PATCH', `/${step}`, body]),
  fc.oneof(record, fc.array(record, { maxLength: 2 })).map((body) => ['POST', '', body]),
  form.map((entries) => [
    'POST',
    '',
    `${new URLSearchParams(entries)}`,
    { 'content-type': 'application/x-www-form-urlencoded' },
  ]),
);

for (const kind of DATABASES) {
  describe(`odd but well-formed requests on ${kind}`, () => {
    const database = useDatabase(kind);

    it('never get a 500, and leave nothing that cannot be read', async function () {
      this.timeout(0);
      const { knex } = database;
      if (kind === 'SQLite') await knex.raw('pragma synchronous = off');
      await ensureSchema(knex, MODELS);
      for (const Model of [Sample, Odd]) await new Repository(knex, Model).save(new Model());
      const lookups = { codes: (own) => own('samples').select({ value: 'id', text: 'string' }) };
      const { call, errors } = apiOf({ knex, models: MODELS, lookups });
      const tables = ['samples', 'odds', 'prices', 'codes'];
      const property = fc.asyncProperty(
        fc.constantFrom('samples', 'odds', ...tables),
        request,
        async (table, [method, rest, body, headers]) => {
          if (method === 'DELETE' && rest === '/1') return;
          expect(
            (await call(method, table + rest, body, headers)).status,
            `${errors.at(-1)?.stack}`,
          ).to.be.below(500);
        },
      );
      await fc.assert(property, {
        seed: Number(process.env.SEED ?? 11),
        numRuns: Number(process.env.RUNS ?? 600),
      });
      for (const table of tables) expect((await call('GET', table)).status, `${errors.at(-1)}`).to.equal(200);
    });
  });
}
