import { expect } from 'chai';
import fc from 'fast-check';
import { defineModel } from 'formbinding';
import { readCsv, readCsvBatches, writeCsv } from 'formbinding/csv';
import { brief, rejection } from '../support/expectations.js';

const Address = defineModel(
  'Address',
  Object.fromEntries(['name', 'street', 'city', 'note'].map((name) => [name, { default: '' }])),
);
const HEADER = 'name,street,city,note\n';
const GOOD = 'Ann,1 High St,Rome,a\n';
const issuesOf = async (text, Model = undefined) => brief((await readCsv(text, Model)).issues);
const valuesOf = async (text, Model = undefined) => (await readCsv(text, Model)).rows.map(Object.values);

describe('a damaged CSV file', () => {
  for (const row of ['Bob,Flat 2, 5 Low Rd,York,', 'Bob,York,b', 'Bob,5 Lo']) {
    it(`has an issue on the row ${row}`, async () => {
      expect(await issuesOf(HEADER + GOOD + row, Address)).to.deep.equal(['[1] cellCount']);
      expect(await issuesOf(HEADER + row)).to.deep.equal(['[0] cellCount']);
    });
  }

  it('has no row or cell shifted, merged or dropped without an issue', async () => {
    const cell = fc.constantFrom('Ann', '12', '', 'Low Rd', 'Lee, Jo', 'a "b" c', 'x;y');
    const table = fc.array(fc.tuple(fc.constantFrom('Al', 'Bo, Cy'), cell, cell, cell), {
      minLength: 3,
      maxLength: 8,
    });
    const DAMAGES = {
      addSeparator: (line, at) => `${line.slice(0, at)},${line.slice(at)}\n`,
      addQuote: (line, at) => `${line.slice(0, at)}"${line.slice(at)}\n`,
      addLineEnd: (line, at) => `${line.slice(0, at)}\n${line.slice(at)}\n`,
      dropCharacter: (line, at) => `${line.slice(0, at)}${line.slice(at + 1)}\n`,
      dropLineEnd: (line) => line,
      cutShort: (line, at) => `${line.slice(0, at + 1)}\n`,
    };
    const quoted = (text) => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const damages = fc.constantFrom(...Object.values(DAMAGES));
    const property = fc.asyncProperty(
      table,
      damages,
      fc.nat(),
      fc.nat(),
      fc.boolean(),
      async (good, damage, row, at, hasModel) => {
        const hit = row % good.length;
        const lines = good.map((cells) => cells.map(quoted).join());
        const text = lines.map((line, index) =>
          index === hit ? damage(line, at % line.length) : `${line}\n`,
        );
        const { rows, issues } = await readCsv(HEADER + text.join(''), hasModel ? Address : undefined);
        const clean = rows
          .filter((_, index) => !issues.some(({ path }) => path === `[${index}]`))
          .map(Object.values);
        // Damage within one cell's text can't be seen, but the row's other cells must then be in their places.
        const differences = (a, b) => a.filter((value, column) => value !== b[column]).length;
        const isHit = (cells) => differences(cells, good[hit]) <= 1;
        for (const cells of clean)
          expect(
            isHit(cells) || good.some((other) => !differences(cells, other)) || issues.length > 0,
          ).to.equal(true);
        if (issues.length) return void expect(clean.length).to.be.at.least(good.length - 2);
        expect(clean.length).to.equal(good.length);
        clean.forEach((cells, index) =>
          expect(differences(cells, good[index])).to.be.at.most(index === hit ? 1 : 0),
        );
      },
    );
    await fc.assert(property, { seed: 14, numRuns: 1000 });
  });

  it('loses no row unsaid', async () => {
    expect(await issuesOf('name,"city\nAnn,Rome\n')).to.deep.equal([' quotes']);
    expect(await valuesOf('name\nSmith, Ann\nLee, Jo\n')).to.deep.equal([['Smith, Ann'], ['Lee, Jo']]);
    expect(await issuesOf('name\nSmith,Ann\nLee,Jo\n')).to.deep.equal([' header']);
    expect(await issuesOf('Ann,Rome\nAnn,Rome\nBob,York\n')).to.deep.equal(['[0] repeatedHeader']);
    expect(await issuesOf(`${HEADER}Bob,",York,b\nCy,",Rome,c\n`)).to.deep.equal(['[0] quotes']);
    expect((await readCsv('Ann,Rome\nAnn,Rome\n', undefined, { headerRow: 0 })).rows).to.have.length(2);
    for (const json of ['[{"a":1},{"a":2}]', '{\n "a": 1\n}', '{"a":1}\n{"a":2}'])
      expect((await rejection(readCsv(json))).message).to.match(/JSON/);
  });

  it('skips a title above sparse rows and says so, and finds totals above a footer', async () => {
    const { columns, skipped } = await readCsv(`Report,,,\n${HEADER}Ann,,,\nBob,,,\nCy,,,\n`);
    expect([columns[0], skipped]).to.deep.equal(['name', [1]]);
    expect(await issuesOf('name,sum\nA,1.00\nB,2.00\nTotal,3.00\nPrinted today,\n')).to.deep.equal([
      '[2] totals',
      '[3] totals',
    ]);
    expect(await valuesOf('"name", "city"\n"Ann", "Rome"\n')).to.deep.equal([['Ann', 'Rome']]);
  });

  it('reads long notes, and the rows below an unclosed quote', async () => {
    const note = 'A b. '.repeat(6000);
    expect((await readCsv(`${HEADER}A,b,c,${note}\n`, Address)).rows[0].note).to.equal(note);
    const { rows, issues } = await readCsv(`${HEADER}"A,b,c,d\n${GOOD.repeat(30_000)}A,b`, Address);
    expect([rows.length, brief(issues)]).to.deep.equal([30_002, ['[0] quotes', '[30001] cellCount']]);
  });
});

describe('reading CSV in batches', () => {
  it('lets the last row decide how the first is read', async () => {
    const Day = defineModel('Day', { day: { type: 'date' } });
    const batches = [];
    for await (const batch of readCsvBatches(`day\n${'03/04/2024\n'.repeat(2500)}13/04/2024`, Day))
      batches.push(batch);
    expect([batches.length, batches[0].rows[0].day, batches[2].rowNumbers.at(-1)]).to.deep.equal([
      3,
      '2024-04-03',
      2502,
    ]);
  });
});

describe('what writeCsv writes', () => {
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'=+-\'",;|\t\r\n é1.[]\0') }),
    fc.constantFrom('Total', 'a', 'b', '["x"]', 'null'),
  );
  const fraction = fc.oneof(
    fc.constantFrom(1.234, -12.345),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  );
  const KINDS = [
    [{ default: '' }, text],
    [{ list: 'string' }, fc.array(text, { maxLength: 3 })],
    [{ list: 'number' }, fc.array(fraction, { maxLength: 3 })],
    [{ type: 'number' }, fc.option(fraction)],
    [{ type: 'decimal', scale: 3 }, fc.stringMatching(/^-?[1-9]\d{0,3}\.\d{3}$/)],
    [{ type: 'bigint' }, fc.bigInt()],
    [{ type: 'boolean' }, fc.option(fc.boolean())],
    [{ type: 'date' }, fc.constantFrom('2024-03-04', '0099-12-31', null)],
    [{ type: 'time' }, fc.constantFrom('09:30', '23:59:59.123456')],
    [{ type: 'localdatetime' }, fc.constantFrom('2024-02-29T09:30', '2024-03-31T02:30:01.000001')],
    [{ type: 'json' }, fc.constantFrom({ a: [1.5, 'x;y'] }, -1.234, '=1', [])],
  ];

  it('is read back, for any columns and either decimal mark', async () => {
    const tables = fc.array(fc.constantFrom(...KINDS), { minLength: 1, maxLength: 3 }).chain((kinds) => {
      const byName = (part) => Object.fromEntries(kinds.map((kind, at) => ['abc'[at], kind[part]]));
      return fc.tuple(fc.constant(byName(0)), fc.array(fc.record(byName(1)), { maxLength: 4 }));
    });
    const property = fc.asyncProperty(
      tables,
      fc.constantFrom('.', ','),
      async ([fields, rows], decimalMark) => {
        const Row = defineModel('Row', fields);
        const result = await readCsv(Buffer.from(writeCsv(rows, Row, { decimalMark })), Row);
        expect([result.issues, result.rows.map(Object.values)]).to.deep.equal([[], rows.map(Object.values)]);
      },
    );
    await fc.assert(property, { seed: 14, numRuns: 1000 });
  });
});
