import { expect } from 'chai';
import { defineModel } from 'formbinding';
import { readCsv } from 'formbinding/csv';

/** A cell's value, or the code of its issue. */
async function readCell(type, cell) {
  const Row = defineModel('Row', {
    name: { default: '' },
    value: { type, scale: type === 'decimal' ? 2 : undefined },
  });
  const { rows, issues } = await readCsv(`name,value\nA,"${cell}"\n`, Row);
  return issues[0]?.code ?? (type === 'datetime' ? rows[0].value.toJSON() : rows[0].value);
}

function encode(text, encoding) {
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const letters = new TextDecoder(encoding).decode(all, { stream: true });
  return Uint8Array.from(text, (letter) => letters.indexOf(letter));
}

describe('values in CSV', () => {
  const INSTANT = '2024-03-25T13:30:00.000Z';
  const CELLS = {
    decimal: {
      '9.9E-01': '0.99',
      ' $-  ': '0.00',
      '1.200 €': 'decimalMark',
      '1 234,50 zł': '1234.50',
      "CHF 1'234.50": '1234.50',
      'R$ 1.234,50': '1234.50',
      '12,- €': '12.00',
      '-$5.00': '-5.00',
      '$ (5.00)': '-5.00',
      '5,00 €-': '-5.00',
      '12.5%': 'percentage',
      '#DIV/0!': 'formulaError',
    },
    integer: { '1.23E+11': 'roundedNumber', '1.5E+3': 1500 },
    boolean: { WAHR: true, FAUX: false, Sí: true, '-1': true },
    date: { '45376': 'serialDate', '25 de marzo de 2024': '2024-03-25' },
    datetime: {
      '2024-03-25 14:30:00+01': INSTANT,
      '3/25/2024 2:30:00 PM GMT+1': INSTANT,
      '25.03.2024 14:30 MEZ': INSTANT,
      'Mon Mar 25 2024 14:30:00 GMT+0100 (CET)': INSTANT,
      '2024-03-25 19:00:00.0000000 +05:30': INSTANT,
    },
    localdatetime: {
      'Mar 25 2024  2:30PM': '2024-03-25T14:30',
      '25-MAR-2024 02.30.15 PM': '2024-03-25T14:30:15',
    },
  };
  for (const [type, cells] of Object.entries(CELLS))
    for (const [cell, value] of Object.entries(cells))
      it(`reads the ${type} "${cell}" as ${value}`, async () =>
        expect(await readCell(type, cell)).to.equal(value));
});

describe('code pages in CSV', () => {
  const readName = (name, encoding) =>
    readCsv(encode(`name,n\n"${name}",1\n`, encoding)).then(
      ({ rows }) => rows[0].name,
      ({ code }) => code,
    );

  it('reads Western text', async () => {
    for (const name of [
      'Copyright©Acme',
      'Søren Åberg',
      'Crème brûlée à 5 €',
      'São João Muñoz',
      'Größe 5 m³',
      'Þórður',
      'O’Brien',
      'Niccolò',
      'Conceição',
      'Nº 5',
      'François Lefèvre',
      'Hämäläinen',
      'Bière',
    ])
      expect(await readName(name, 'windows-1252')).to.equal(name);
  });

  it('reads other code pages right, or asks', async () => {
    const NAMES = {
      'windows-1250': [
        'Jiří Dvořák',
        'Łukasz Wałęsa',
        'Erdős',
        'Petrović',
        'Gdańsk',
        'Němec',
        'Bălan',
        'Černý',
      ],
      'iso-8859-2': ['Śląsk', 'Šťastný'],
      'windows-1251': ['Иван Петров', 'Ян'],
      'koi8-r': ['Иван Петров'],
      'windows-1253': ['Γιώργος'],
      'windows-1254': ['Ayşe Yılmaz', 'Doğan'],
      'windows-1255': ['דוד כהן'],
      'windows-1256': ['محمد'],
      'windows-1257': ['Jānis Bērziņš', 'Šiauliai'],
      macintosh: ['Renée', 'Müller', 'Köln', 'Café'],
    };
    for (const [encoding, names] of Object.entries(NAMES))
      for (const name of names) expect(await readName(name, encoding)).to.be.oneOf([name, 'encoding']);
  });

  it('detects one from enough text', async () => {
    const text = 'Покупатель просил доставить заказ после обеда, и позвонить ему за час до приезда на место';
    expect(await readName(text, 'windows-1251')).to.equal(text);
  });
});
