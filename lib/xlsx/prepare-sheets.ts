import { CsvError } from '../csv/csv-error.js';
import { say } from '../validation/messages.js';

// read-excel-file takes a formula's error for an empty cell, drops the zeros of a number shown as 00501, cuts
// milliseconds short, and fills in every cell up to the last. These are seen to in the XML, before it reads it.

/** In all sheets together, counting the empty ones above and to the left of a value. */
const MOST_CELLS = 20_000_000;
const MOST_ROWS = 1_048_576;
const HALF_A_MILLISECOND = 0.5 / 86_400_000;

/** A cell that has content: its namespace prefix, its attributes and the content. */
const CELL = /<((?:\w{1,20}:)?)c( [^<>]*[^<>/])>((?:(?!<\/?(?:\w{1,20}:)?c[ >])[^])*)<\/\1c>/g;
const VALUE = /<(?:\w+:)?v>([^<]+)</;
const FORMULA = /<(?:\w+:)?f[ >/]/;
/** A number format that only pads with zeros, such as `00000` or `000\-00\-0000`. */
const ZEROS = /^0(?:0|\\?[- ])*0$/;

const tagsOf = (xml: string, name: string) =>
  xml.match(RegExp(`<(?:\\w{1,20}:)?${name}(?: [^<>]*)?>`, 'g')) ?? [];

function attribute(tag: string, name: string): string | undefined {
  const start = tag.indexOf(` ${name}="`) + name.length + 3;
  return start < name.length + 3 ? undefined : tag.slice(start, tag.indexOf('"', start));
}

/** The number format of each style. */
function formatsOf(styles: string): (string | undefined)[] {
  const codes = new Map(
    tagsOf(styles, 'numFmt').map((tag) => [attribute(tag, 'numFmtId'), attribute(tag, 'formatCode')]),
  );
  return tagsOf(styles.split('cellXfs')[1] ?? '', 'xf').map((tag) => codes.get(attribute(tag, 'numFmtId')));
}

function padded(digits: string, format: string): string {
  const left = [...digits];
  const shown = [...format.replaceAll('\\', '')]
    .reverse()
    .map((sign) => (sign === '0' ? (left.pop() ?? '0') : sign));
  return left.join('') + shown.reverse().join('');
}

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
}

function prepareSheet(xml: string, formats: (string | undefined)[]): { xml: string; cells: number } {
  let width = 0;
  const height = tagsOf(xml, 'row').reduce((last, tag) => Math.max(last + 1, +(attribute(tag, 'r') ?? 0)), 0);
  let lastFilled = 0;
  const prepared = xml.replace(CELL, (cell, prefix: string, attributes: string, content: string) => {
    const address = attribute(attributes, 'r') ?? '';
    const [, letters = '', row = height] = /^([A-Z]*)(\d+)$/.exec(address) ?? [];
    width = Math.max(width, columnNumber(letters));
    lastFilled = Math.max(lastFilled, +row);
    const type = attribute(attributes, 't') ?? 'n';
    const value = VALUE.exec(content)?.[1];
    const asText = (text: string) =>
      `<${prefix}c r="${address}" t="str"><${prefix}v>${text}</${prefix}v></${prefix}c>`;
    if (type === 'e') return asText(value ?? '#VALUE!');
    if (type !== 'n') return cell;
    if (!value) return FORMULA.test(content) ? asText('#UNCALCULATED!') : cell;
    const format = formats[+(attribute(attributes, 's') ?? 0)] ?? '';
    if (ZEROS.test(format) && /^\d+$/.test(value)) return asText(padded(value, format));
    return /s\.0/i.test(format) ? cell.replace(`v>${value}<`, `v>${+value + HALF_A_MILLISECOND}<`) : cell;
  });
  return {
    xml: prepared,
    cells: Math.max(height, lastFilled) > MOST_ROWS ? Infinity : height + width * lastFilled,
  };
}

/** Changes a workbook's files in place. */
export function prepareSheets(files: Record<string, Uint8Array>): void {
  const textOf = (name: string) => new TextDecoder().decode(files[name]);
  const formats = formatsOf(textOf('xl/styles.xml'));
  let total = 0;
  for (const name of Object.keys(files)) {
    const original = textOf(name);
    if (!/<(\w{1,20}:)?sheetData/.test(original)) continue;
    if (!/worksheet>$/.test(original.trimEnd()) && name.includes('worksheets/'))
      throw new Error(`${name} is cut short`);
    const { xml, cells } = prepareSheet(original, formats);
    total += cells;
    if (total > MOST_CELLS) {
      throw new CsvError(
        'tooLarge',
        say(
          'workbookCells',
          "The workbook's sheets span more than {0} million cells. Delete what lies far below or beside the table.",
          [MOST_CELLS / 1e6],
        ),
      );
    }
    files[name] = new TextEncoder().encode(xml);
  }
}
