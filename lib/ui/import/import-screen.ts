import { say } from '../../validation/messages.js';
import { h, toElement } from '../markup.js';

const ENCODINGS = [
  'utf-8',
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'windows-1253',
  'windows-1254',
  'windows-1255',
  'windows-1256',
  'macintosh',
  'shift_jis',
  'gb18030',
  'big5',
  'euc-kr',
];

/** Builds the import screen's elements, and returns them by their part. */
export function importScreen(page: Document) {
  const field = (label: string, control: HTMLElement) =>
    h('label', { class: 'formbinding-field' }, h('span', {}, label), control);
  const choice = (textsByValue: Record<string, string>) => {
    const entries = Object.entries({ '': say('detect', 'Detect'), ...textsByValue });
    const options = entries.map(([value, text]) => h('option', { value }, text));
    return toElement<HTMLSelectElement>(page, h('select', {}, ...options));
  };
  const parts = {
    file: toElement<HTMLInputElement>(page, h('input', { type: 'file', accept: '.csv,.tsv,.txt,text/csv' })),
    encoding: choice(Object.fromEntries(ENCODINGS.map((name) => [name, name]))),
    dateOrder: choice({
      dmy: say('dayFirst', 'Day first (31/12)'),
      mdy: say('monthFirst', 'Month first (12/31)'),
    }),
    decimalMark: choice({
      '.': say('decimalPoint', 'Point (1,234.5)'),
      ',': say('decimalComma', 'Comma (1.234,5)'),
    }),
    preview: toElement(page, h('div')),
    start: toElement<HTMLButtonElement>(
      page,
      h(
        'button',
        { type: 'button', class: 'formbinding-save', 'aria-disabled': 'true' },
        say('import', 'Import'),
      ),
    ),
    cancel: toElement<HTMLButtonElement>(
      page,
      h('button', { type: 'button', hidden: true }, say('cancel', 'Cancel')),
    ),
    progress: toElement<HTMLProgressElement>(
      page,
      h('progress', { hidden: true, 'aria-label': say('progress', 'Progress') }),
    ),
    summary: toElement(page, h('p', { role: 'status' })),
    problems: toElement(
      page,
      h('ul', {
        class: 'formbinding-problems',
        tabindex: 0,
        hidden: true,
        'aria-label': say('problems', 'Problems'),
      }),
    ),
  };
  const settings = h(
    'div',
    { class: 'formbinding-settings' },
    field(say('csvFile', 'CSV file'), parts.file),
    field(say('encoding', 'Encoding'), parts.encoding),
    field(say('dates', 'Dates'), parts.dateOrder),
    field(say('decimals', 'Decimals'), parts.decimalMark),
  );
  const actions = h('div', { class: 'formbinding-buttons' }, parts.start, parts.cancel, parts.progress);
  return {
    ...parts,
    root: toElement(
      page,
      h(
        'div',
        { class: 'formbinding-import' },
        settings,
        parts.preview,
        actions,
        parts.summary,
        parts.problems,
      ),
    ),
  };
}
