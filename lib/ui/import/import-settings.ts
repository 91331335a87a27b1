import type { FormatOptions } from '../../csv/column-readers.js';
import type { Table } from '../../csv/table.js';
import { say } from '../../validation/messages.js';
import { h, toElement } from '../markup.js';
import type { FileOptions } from './import-file.js';
import type { Identity } from './matching.js';

/** Each with a language that uses it, which people know better than its number. */
const encodings = () => ({
  'utf-8': '',
  'windows-1252': say('westernEuropean', 'Western European'),
  'windows-1250': say('centralEuropean', 'Central European'),
  'iso-8859-2': say('centralEuropean', 'Central European'),
  'windows-1257': say('baltic', 'Baltic'),
  'windows-1251': say('cyrillic', 'Cyrillic'),
  'koi8-r': say('cyrillic', 'Cyrillic'),
  ibm866: `${say('cyrillic', 'Cyrillic')}, DOS`,
  'windows-1253': say('greek', 'Greek'),
  'windows-1254': say('turkish', 'Turkish'),
  'windows-1255': say('hebrew', 'Hebrew'),
  'windows-1256': say('arabic', 'Arabic'),
  'windows-1258': say('vietnamese', 'Vietnamese'),
  'windows-874': say('thai', 'Thai'),
  'iso-8859-15': say('westernEuropean', 'Western European'),
  macintosh: say('westernEuropean', 'Western European'),
  shift_jis: say('japanese', 'Japanese'),
  'euc-jp': say('japanese', 'Japanese'),
  gb18030: say('simplifiedChinese', 'Simplified Chinese'),
  big5: say('traditionalChinese', 'Traditional Chinese'),
  'euc-kr': say('korean', 'Korean'),
});
const NO_MATCHING = '-';

type Options = [value: string, text: string][];

const detect = (found?: string) =>
  found ? say('detected', 'Detect: {0}', [found]) : say('detect', 'Detect');

function fill(select: HTMLSelectElement, options: Options, value = select.value): void {
  select.replaceChildren(
    ...options.map(([each, text]) => toElement(select.ownerDocument, h('option', { value: each }, text))),
  );
  select.selectedIndex = Math.max(
    options.findIndex(([each]) => each === value),
    0,
  );
}

function show(control: HTMLElement, isShown: boolean): void {
  control.parentElement!.hidden = !isShown;
}

/** The controls by which a person corrects how a file is understood. */
export function importSettings(page: Document) {
  const choice = (options: Options) => {
    const select = toElement<HTMLSelectElement>(page, h('select'));
    fill(select, [['', detect()], ...options]);
    return select;
  };
  const separators: Options = [
    [',', say('comma', 'Comma')],
    [';', say('semicolon', 'Semicolon')],
    ['\t', say('tab', 'Tab')],
    ['|', say('bar', 'Bar')],
  ];
  const sheet = choice([]);
  const encoding = choice(
    Object.entries(encodings()).map(([name, use]) => [name, use ? `${name} (${use})` : name]),
  );
  const separator = choice(separators);
  const headerRow = toElement<HTMLInputElement>(
    page,
    h('input', { type: 'number', min: 0, placeholder: detect() }),
  );
  const dateOrder = choice([
    ['dmy', say('dayFirst', 'Day first (31/12)')],
    ['mdy', say('monthFirst', 'Month first (12/31)')],
  ]);
  const decimalMark = choice([
    ['.', say('decimalPoint', 'Point (1,234.5)')],
    [',', say('decimalComma', 'Comma (1.234,5)')],
  ]);
  const matchBy = choice([]);
  const keepsKeys = toElement<HTMLInputElement>(page, h('input', { type: 'checkbox' }));
  const field = (label: string, control: HTMLElement, hidden = false) =>
    h('label', { class: 'formbinding-field', hidden }, h('span', {}, label), control);

  return {
    fields: [
      field(say('sheet', 'Sheet'), sheet, true),
      field(say('encoding', 'Encoding'), encoding),
      field(say('separator', 'Separator'), separator),
      field(say('headerRow', 'Header row (0 for none)'), headerRow),
      field(say('dates', 'Dates'), dateOrder),
      field(say('decimals', 'Decimals'), decimalMark),
      field(say('matchBy', 'Match stored records by'), matchBy, true),
      h(
        'label',
        { class: 'formbinding-field formbinding-check', hidden: true },
        keepsKeys,
        h('span', {}, say('keepKeys', 'Keep new rows’ keys')),
      ),
    ],
    /** A change of one of these changes the cells; one of the others, only what they mean. */
    ofCells: [sheet, encoding, separator, headerRow],
    ofMeaning: [dateOrder, decimalMark, matchBy, keepsKeys],

    fileOptions: (): FileOptions => ({
      sheet: sheet.value || undefined,
      encoding: encoding.value || undefined,
      delimiter: separator.value || undefined,
      headerRow: headerRow.value ? +headerRow.value : undefined,
    }),
    formats: () =>
      ({
        dateOrder: dateOrder.value || undefined,
        decimalMark: decimalMark.value || undefined,
      }) as FormatOptions,
    keepsKeys: () => keepsKeys.checked,

    /** Says what was detected, and offers only what suits the kind of file. */
    showTable(table: Table | undefined): void {
      const sheets = table?.sheets ?? [];
      fill(
        sheet,
        sheets.map((name) => [name, name]),
        table?.sheet,
      );
      show(sheet, sheets.length > 0);
      show(encoding, !sheets.length);
      show(separator, !sheets.length);
      const separatorName = separators.find(([value]) => value === table?.delimiter)?.[1];
      encoding.options[0]!.text = detect(encoding.value ? '' : table?.encoding);
      separator.options[0]!.text = detect(separator.value ? '' : separatorName);
      headerRow.placeholder = detect(table && !headerRow.value ? `${table.headerRow}` : '');
    },

    /** Offers the ways to match, and returns the person's choice, or else `usual`. */
    chooseIdentity(
      identities: Identity[],
      usual: Identity | undefined,
      hasKeys: boolean,
    ): Identity | undefined {
      const nothing = say('matchNothing', 'Nothing (add all rows)');
      const named: Options = identities.map(({ name, label }) => [name, label]);
      fill(matchBy, [['', detect(usual?.label ?? nothing)], ...named, [NO_MATCHING, nothing]]);
      show(matchBy, identities.length > 0);
      show(keepsKeys, hasKeys);
      return matchBy.value ? identities.find(({ name }) => name === matchBy.value) : usual;
    },
  };
}
