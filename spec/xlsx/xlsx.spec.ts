import { expect } from 'chai';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { defineModel } from 'formbinding';
import { readXlsx, writeXlsx } from 'formbinding/xlsx';
import writeWorkbook from 'write-excel-file/universal';
import { brief, rejection } from '../support/expectations.js';

const Item = defineModel('Item', {
  code: { default: '' },
  big: { type: 'bigint' },
  price: { type: 'decimal', scale: 3 },
  share: { type: 'number' },
  day: { type: 'date' },
  clock: { type: 'localdatetime' },
  at: { type: 'datetime' },
  sold: { type: 'boolean' },
});
const filesOf = async (blob) => unzipSync(new Uint8Array(await blob.arrayBuffer()));
const SHEET = 'xl/worksheets/sheet1.xml';

/** A workbook with a header, and below it the XML of some rows. */
async function workbookWith(rows) {
  const files = await filesOf(await writeXlsx([], Item));
  files[SHEET] = strToU8(strFromU8(files[SHEET]).replace('</sheetData>', `${rows}</sheetData>`));
  return zipSync(files);
}

describe('workbooks', () => {
  it('are read back exactly, and hold no formula', async () => {
    const instants = fc.date({
      min: new Date('1800-01-01'),
      max: new Date('2200-01-01'),
      noInvalidDate: true,
    });
    const row = fc.record({
      code: fc.string({ unit: fc.constantFrom(...'=+-\'"<&\t\r\n\x01 é01', '_x0041_', '😀') }),
      big: fc.oneof(fc.bigInt(), fc.bigInt(-5n, 10n ** 16n)),
      price: fc.stringMatching(/^-?[1-9]\d{0,14}\.\d{3}$/),
      share: fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
      day: instants.map((date) => date.toJSON().slice(0, 10)),
      clock: instants.map((date) => date.toJSON().slice(0, 19).replace(/:00$/, '')),
      at: instants,
      sold: fc.boolean(),
    });
    const property = fc.asyncProperty(fc.array(row, { maxLength: 20 }), async (rows) => {
      const file = await writeXlsx(rows, Item);
      const result = await readXlsx(file, Item);
      expect([result.issues, result.rows.map(Object.values)]).to.deep.equal([[], rows.map(Object.values)]);
      expect(strFromU8((await filesOf(file))[SHEET])).not.to.contain('<f');
    });
    await fc.assert(property, { seed: 14, numRuns: 40 });
  });

  it('give the chosen sheet, with zeros that only a format shows, and numbers beside text', async () => {
    const data = [
      ['code', 'price'],
      [{ value: 501, format: '00000' }, 1.234],
      ['b', '2,5'],
    ];
    const file = await writeWorkbook([
      { sheet: 'Notes', data: [['x']] },
      { sheet: 'Items', data },
    ]).toBlob();
    const { rows, sheets } = await readXlsx(file, Item, { sheet: 'Items' });
    expect([sheets, rows[0].code, rows[0].price, rows[1].price]).to.deep.equal([
      ['Notes', 'Items'],
      '00501',
      '1.234',
      '2.500',
    ]);
    expect((await rejection(readXlsx(file, Item, { sheet: 'May' }))).message).to.contain('Notes, Items');
  });

  it('have an issue where a formula failed or digits were lost', async () => {
    const cells =
      '<c r="B2"><v>1.23456789012345E+18</v></c><c r="C2" t="e"><v>#DIV/0!</v></c><c r="D2"><f>1+1</f></c>';
    const { issues } = await readXlsx(await workbookWith(`<row r="2">${cells}</row>`), Item);
    expect(brief(issues)).to.deep.equal([
      '[0].big roundedNumber',
      '[0].price formulaError',
      '[0].share formulaError',
    ]);
  });

  it('are refused when they unpack to too much, whatever size they state, or are none', async () => {
    const codeOf = async (file) => (await rejection(readXlsx(file, Item, { maxUnpackedBytes: 1e5 }))).code;
    const large = Buffer.from(await workbookWith(' '.repeat(1e6)));
    expect(await codeOf(large)).to.equal('tooLarge');
    large.writeUInt32LE(100, large.lastIndexOf(SHEET) - 22);
    expect(await codeOf(large)).to.equal('tooLarge');
    expect(await codeOf(await workbookWith('<row r="999999"><c r="XFD999999"><v>1</v></c></row>'))).to.equal(
      'tooLarge',
    );
    expect(await codeOf(Buffer.from('a,b\n1,2'))).to.equal('workbook');
  });
});
