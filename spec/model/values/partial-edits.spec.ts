import { expect } from 'chai';
import fc from 'fast-check';
import { defineModel, ExactNumber, HttpStore } from 'formbinding';
import { ensureSchema, Repository } from 'formbinding/server';
import { parseExactly, stringifyExactly } from '../../../lib/model/values/exact-json.js';
import { withDroppedLineEnds, withLineEndsOf } from '../../../lib/model/values/line-ends.js';
import { useChromium } from '../../support/chromium.js';
import { DATABASES, useDatabase } from '../../support/databases.js';
import { brief, inZone, make, rejection } from '../../support/expectations.js';
import { apiOf } from '../../support/http.js';

describe('an edit to a part of a value', () => {
  const lines = fc.array(
    fc.tuple(fc.stringMatching(/^[ab ]{1,4}$/), fc.constantFrom('\r\n', '\n', '\r', '')),
    { minLength: 1 },
  );

  it('leaves every line end as it was', () => {
    const property = fc.property(lines, fc.nat(), (parts, at) => {
      const before = parts.flat().join('');
      const after = parts
        .map(([line, end], place) => line + (place === at % parts.length ? 'X' : '') + end)
        .join('');
      expect(withLineEndsOf(before, after.replace(/\r\n?/g, '\n'))).to.equal(after);
      expect(withDroppedLineEnds(before, after.replace(/[\r\n]/g, ''))).to.equal(after);
    });
    fc.assert(property, { seed: 14 });
    expect([withLineEndsOf('a\r\nb', 'a\nb\nc'), withDroppedLineEnds('a\nb\n', 'new')]).to.deep.equal([
      'a\r\nb\r\nc',
      'new',
    ]);
  });

  it('leaves every digit in JSON, and what only looks like a number', () => {
    const text =
      '[9007199254740993,-0.12345678901234567890123,1e999,1.5,"9007199254740993",{"$number":"7"},{"a\\"":12345678901234567890}]';
    expect(stringifyExactly(parseExactly(text))).to.equal(text);
  });

  describe('in Chromium', () => {
    const kit = useChromium();
    const edit = async (markup, type, value, change, options = {}) => {
      const page = await kit.open(
        `<form>${markup}</form>`,
        ([name, given]) => {
          const Model = defineModel('Model', { v: { type: name } });
          window.record = Object.assign(new Model(), { v: name === 'datetime' ? new Date(given) : given });
          FormBinding.bind($('form'), record);
        },
        { argument: [type, value], timezoneId: 'America/New_York', ...options },
      );
      await page.fill('#v', (await page.inputValue('#v')).replace(...change));
      return page.evaluate(() => JSON.parse(JSON.stringify(record.v)));
    };
    const input = (type, more = '') => `<input id="v" type="${type}" ${more}>`;

    for (const [markup, type, value, change, expected] of [
      [input('text'), 'string', 'Flat 2\n10 High St', [/$/, '.'], 'Flat 2\n10 High St.'],
      ['<textarea id="v"></textarea>', 'text', 'a\r\nb\r\n', ['b', 'c'], 'a\r\nc\r\n'],
      [
        input('datetime-local'),
        'datetime',
        '2024-03-25T11:08:49.250Z',
        ['25', '26'],
        '2024-03-26T11:08:49.250Z',
      ],
      [input('text'), 'datetime', '2024-03-25T11:08:49.250Z', ['25', '26'], '2024-03-26T11:08:49.250Z'],
      [input('month'), 'datetime', '2024-03-31T11:08:49.250Z', ['03', '04'], '2024-04-30T11:08:49.250Z'],
      [input('time'), 'datetime', '2024-11-03T06:30:05.000Z', ['30', '45'], '2024-11-03T06:45:05.000Z'],
      [
        input('datetime-local'),
        'localdatetime',
        '2024-03-10T02:08:49.123456',
        ['08', '09'],
        '2024-03-10T02:09:49.123456',
      ],
      [
        input('datetime-local', 'step="1"'),
        'localdatetime',
        '1996-07-04T00:00:00.5',
        ['04', '05'],
        '1996-07-05T00:00:00.500',
      ],
      [input('date'), 'localdatetime', '1996-07-04T07:08:49', ['04', '05'], '1996-07-05T07:08:49'],
      [
        input('text'),
        'localdatetime',
        '1996-07-04T07:08:49.123456',
        ['04', '05'],
        '1996-07-05T07:08:49.123456',
      ],
      [input('time'), 'time', '07:08:49.123456', ['07', '09'], '09:08:49.123456'],
    ]) {
      it(`keeps the rest of the ${type} ${JSON.stringify(value)} in ${markup}`, async () =>
        expect(await edit(markup, type, value, change)).to.equal(expected));
    }
  });

  for (const kind of DATABASES) {
    describe(`on ${kind}`, () => {
      const database = useDatabase(kind);
      const Visit = defineModel(
        'Visit',
        { id: { key: true }, at: { type: 'localdatetime' }, data: { type: 'json' } },
        { table: 'visits' },
      );
      before(() => ensureSchema(database.knex, [Visit]));

      it('stores a clock time as it is, in any zone, and finds it', () =>
        inZone('America/New_York', async () => {
          const visits = new Repository(database.knex, Visit);
          const clocks = ['1996-07-04T00:00', '2024-03-10T02:30', '2024-03-10T02:30:15.123456'];
          await visits.saveAll(clocks.map((at) => make(Visit, { at })));
          const found = await visits.find({ where: { at: { gte: clocks[1] } }, orderBy: { at: 'desc' } });
          expect(found.map(({ at }) => at)).to.deep.equal([clocks[2], clocks[1]]);
          expect(
            brief((await rejection(visits.save(make(Visit, { at: '2024-01-01T10:00Z' })))).issues),
          ).to.deep.equal(['at hasZone']);
        }));

      it('keeps a long number in JSON over HTTP', async () => {
        const { call, fetch } = apiOf({ knex: database.knex, models: [Visit] });
        const { body } = await call('POST', 'visits', '{"data":{"n":1,"ref":9007199254740993}}');
        const store = new HttpStore(Visit, 'http://localhost/api/visits', { fetch });
        const visit = await store.get(body.id);
        expect([visit.data.ref instanceof ExactNumber, `${visit.data.ref}`]).to.deep.equal([
          true,
          '9007199254740993',
        ]);
        visit.data.n++;
        await store.save(visit);
        expect((await call('GET', `visits/${body.id}`)).text).to.include('{"n":2,"ref":9007199254740993}');
      });
    });
  }
});
