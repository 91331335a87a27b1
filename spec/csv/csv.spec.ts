import { expect } from 'chai';
import { IsNotEmpty } from 'class-validator';
import fc from 'fast-check';
import { defineModel } from 'formbinding';
import { readCsv, writeCsv } from 'formbinding/csv';
import { brief, make, rejection } from '../support/expectations.js';

const Sale = defineModel('Sale', {
  firstName: { default: '', rules: [IsNotEmpty()] },
  zip: { type: 'string' },
  day: { type: 'date' },
  amount: { type: 'decimal', scale: 2 },
  paid: { type: 'boolean' },
});
const CLEAN =
  'firstName,zip,day,amount,paid\nRenée €,02134,2024-03-25,1234.50,true\n"Lee, Jo",00501,2024-04-03,-5.00,false\n';
const EXPECTED = [
  { firstName: 'Renée €', zip: '02134', day: '2024-03-25', amount: '1234.50', paid: true },
  { firstName: 'Lee, Jo', zip: '00501', day: '2024-04-03', amount: '-5.00', paid: false },
];
const SEMICOLONS =
  'firstName;zip;day;amount;paid\nRenée €;02134;25.03.2024;1.234,50;yes\nLee, Jo;00501;03.04.2024;-5;no\n';
const read = (input, options = undefined, Model = Sale) =>
  readCsv(typeof input === 'string' ? new Blob([input]) : input, Model, options);
const respelt = (...pairs) => pairs.reduce((text, [from, to]) => text.replace(from, to), CLEAN);

describe('reading CSV', () => {
  const VARIANTS = {
    'clean UTF-8': CLEAN,
    'a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
    'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'UTF-16 big-endian with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
    'semicolons and decimal commas': SEMICOLONS,
    'a sep= line': `sep=;\n${SEMICOLONS}`,
    'a space after each separator': SEMICOLONS.replaceAll(';', '; '),
    tabs: SEMICOLONS.replaceAll(';', '\t'),
    'a title above the header': `Sales, March;;;;\n\n${SEMICOLONS}`,
    'empty rows and a repeated header': respelt(['\n"Lee', '\n\n,,,,\nfirstName,zip,day,amount,paid\n"Lee']),
    'other headers': respelt([/.*/, ' FIRST NAME ,txtZip,sale[day],Amount,Paid']),
    'month first': respelt(['2024-03-25', '3/25/2024'], ['2024-04-03', '4/3/2024']),
    'months by name': respelt(['2024-03-25', '"March 25th, 2024"'], ['2024-04-03', '03-Apr-2024']),
    'midnights and compact days': respelt(['2024-03-25', '2024-03-25 00:00:00'], ['2024-04-03', '20240403']),
    'accounting numbers': respelt(['1234.50', '"$1,234.50"'], ['-5.00', '($5.00)']),
    'zeros kept by a formula': respelt(['02134', '"=""02134"""']),
  };
  for (const [name, input] of Object.entries(VARIANTS)) {
    it(`gives the clean file's rows for ${name}`, async () => {
      const { rows, issues } = await read(input);
      expect([issues, rows.map((row) => ({ ...row })), rows[0] instanceof Sale]).to.deep.equal([
        [],
        EXPECTED,
        true,
      ]);
    });
  }

  it('reads characters and quoted line ends that straddle its parts', async () => {
    const cell = `${'é'.repeat(50)}\n"x"`;
    const { rows, issues } = await readCsv(
      Buffer.from(`ab\n${`"${cell.replaceAll('"', '""')}"\n`.repeat(30_000)}`),
    );
    expect([issues, rows.length, new Set(rows.map(({ ab }) => ab))]).to.deep.equal([
      [],
      30_000,
      new Set([cell]),
    ]);
  });

  it('gives text by header with no model, under a title too', async () => {
    const { columns, rows } = await readCsv(new Blob(['Report\n\nzip;zip;;__proto__\n02134;1,5;x;y\n']));
    expect([columns, Object.values(rows[0])]).to.deep.equal([
      ['zip', 'zip (2)', 'Column 3', '__proto__ (2)'],
      ['02134', '1,5', 'x', 'y'],
    ]);
  });

  it('asks which order, and guesses none, when every date could be either', async () => {
    const file = 'firstName,day\nA,03/04/2024\nB,05/06/2024\n';
    const { rows, issues } = await read(file);
    expect([brief(issues), rows[0].day]).to.deep.equal([['day dateOrder'], null]);
    expect(issues[0].message).to.match(/"day".*day or the month.*03\/04\/2024/);
    expect((await read(file, { dateOrder: 'dmy' })).rows[0].day).to.equal('2024-04-03');
    expect(brief((await read(`${file}C,13/01/2024\nD,01/13/2024\n`)).issues)).to.deep.equal([
      'day dateOrder',
    ]);
  });

  it('lets no cell overrule the order that was given', async () => {
    const { rows, issues } = await read('firstName,day\nA,03/04/2024\nB,04/13/2024\n', { dateOrder: 'dmy' });
    expect([rows[0].day, brief(issues)]).to.deep.equal(['2024-04-03', ['[1].day isDate']]);
  });

  it('takes no row of data for the header, and no row of totals for data', async () => {
    const columnsOf = async (text, Model = undefined) => (await readCsv(text, Model)).columns;
    expect(await columnsOf(',name,city\n0,Ann,Oslo\n1,Bob,Rome')).to.deep.equal(['Column 1', 'name', 'city']);
    expect(await columnsOf('note\nfoo; bar\nbaz; qux\nplain')).to.deep.equal(['note']);
    expect(await columnsOf('Kunde,Feld\nAnn,x\nBob,zip\nCy,z', Sale)).to.deep.equal(['Kunde', 'Feld']);
    expect(brief((await read(`${CLEAN}Total,,,1229.50,\n`)).issues)).to.deep.equal(['[2] totals']);
  });

  it('asks about 1.234 between semicolons', async () => {
    expect(brief((await read('firstName;amount\nA;1.234\n')).issues)).to.deep.equal(['amount decimalMark']);
    expect((await read('firstName;amount\nA;1.234\nB;2,5\n')).rows[0].amount).to.equal('1234.00');
  });

  it('names the row and the column of each problem', async () => {
    const { issues } = await read('firstName,day,amount\nA,2024-01-01,1\n\n,2024-02-30,1\nC,,1,2\n"D,,1\n');
    expect(brief(issues)).to.have.members([
      '[1].day isDate',
      '[1].firstName isNotEmpty',
      '[2] cellCount',
      '[3] quotes',
    ]);
    expect(issues.find(({ code }) => code === 'isDate').message).to.equal(
      'Row 4: Day must be a date like 2024-12-31. ("2024-02-30")',
    );
  });

  it('takes a mapping, and says when headers tie or are all unknown', async () => {
    expect((await read('Who,zip\nA,1\n', { mapping: { Who: 'firstName', zip: null } })).rows[0]).to.include({
      firstName: 'A',
      zip: null,
    });
    expect(brief((await read('firstName,zip,zip\nA,1,2\n')).issues)).to.deep.equal([' tie']);
    expect((await read('a,b\n1,2\n')).issues[0].code).to.equal('noColumns');
  });

  it('refuses what is too large at once, and what it could only misread', async () => {
    const cyrillic = Buffer.from([...Buffer.from('firstName\n'), 0xc8, 0xe2, 0xe0, 0xed]);
    const errors = await Promise.all(
      [
        read({ size: 2 ** 28, arrayBuffer: () => expect.fail() }),
        read(Buffer.from('PK\x03\x04')),
        read(cyrillic),
      ].map(rejection),
    );
    expect(errors.map(({ code }) => code)).to.deep.equal(['tooLarge', 'notText', 'encoding']);
    expect((await read(cyrillic, { encoding: 'windows-1251' })).rows[0].firstName).to.equal('Иван');
  });

  it('reports progress, and can be cancelled', async () => {
    const abort = new AbortController();
    expect(
      (await rejection(read(CLEAN, { signal: abort.signal, onProgress: () => abort.abort() }))).name,
    ).to.equal('AbortError');
  });
});

describe('writing CSV', () => {
  it('makes no formula of text, and keeps numbers numbers', () => {
    expect(writeCsv([{ '=a': '=1+1', b: '-5', c: -5, d: '@x;y' }, { e: 'é' }])).to.equal(
      "\ufeff'=a,b,c,d,e\r\n'=1+1,'-5,-5,\"'@x;y\",\r\n,,,,é\r\n",
    );
    expect(writeCsv([make(Sale, EXPECTED[1])], Sale, { decimalMark: ',' })).to.contain(
      '"Lee, Jo";00501;2024-04-03;"-5,00";false',
    );
  });

  it('is read back exactly', async () => {
    const Row = defineModel('Row', {
      id: { type: 'integer' },
      text: { default: '' },
      tags: { list: 'string' },
      at: { type: 'datetime' },
      sum: { type: 'decimal', scale: 2 },
      place: { type: () => defineModel('Place', { city: { default: '' } }) },
    });
    const text = fc.string({ unit: fc.constantFrom(...'=+-@\'",;\t\n é1') });
    const row = fc.record({
      id: fc.integer(),
      text,
      tags: fc.array(text.filter(Boolean), { maxLength: 3 }),
      at: fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }),
      sum: fc.stringMatching(/^-?[1-9]\d{0,9}\.\d\d$/),
      place: fc.record({ city: text }),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(row, { minLength: 1 }),
        fc.constantFrom('.', ','),
        async (rows, decimalMark) => {
          const result = await read(writeCsv(rows, Row, { decimalMark }), undefined, Row);
          expect(JSON.stringify([result.issues, result.rows])).to.equal(JSON.stringify([[], rows]));
        },
      ),
      { seed: 6, numRuns: 150 },
    );
  });
});
