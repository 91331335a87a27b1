import { say } from '../validation/messages.js';
import { CsvError } from './csv-error.js';
import type { Text } from './decode.js';
import type { HeaderSearch } from './header.js';
import { layoutOf } from './layout.js';
import type { Pause } from './pace.js';
import { parseRows } from './parse-rows.js';
import { ROWS_AT_ONCE, type RowSource } from './table.js';

/** A byte-order mark, and the line by which Excel lets a file name its delimiter: `sep=;`. */
const PREAMBLE = /^\ufeff?(?:"?sep=(.)"?[,;\t]*(?:\r\n?|\n))?/i;
const OTHER_FORMATS = {
  JSON: /^\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*["}]|\[\s*["\d[-]|"[^"\n]*"\s*[,\]]\s*["\d\n])|[[{]\s*\n)/,
  'HTML or XML': /^\s*<(\?xml|!doctype|html|table)/i,
  PDF: /^%PDF-/,
};

/** The rows of a CSV file. */
export async function rowsOfText(
  whole: Text,
  givenDelimiter: string | undefined,
  search: HeaderSearch,
  pause: Pause,
): Promise<RowSource> {
  const [{ text: start } = { text: '' }] = whole.parts();
  const [preamble = '', declaredDelimiter] = PREAMBLE.exec(start) ?? [];
  const sample = start.slice(preamble.length);
  for (const [format, pattern] of Object.entries(OTHER_FORMATS)) {
    if (pattern.test(sample.slice(0, 500)))
      throw new CsvError(
        'notText',
        say('fileNotCsv', 'The file is {0}, not CSV. Export it as CSV or as .xlsx.', [format]),
      );
  }
  const { delimiter, isSpaced } = await layoutOf(sample, givenDelimiter || declaredDelimiter, search, pause);
  return {
    delimiter,
    encoding: whole.encoding,
    hasMark: preamble.startsWith('\ufeff'),
    *parts() {
      let rest = '';
      let skip = preamble.length;
      let needed = 0;
      for (const { text, done } of whole.parts()) {
        rest += text.slice(skip);
        skip = 0;
        const hasMore = done < 1;
        if (hasMore && rest.length < needed) continue;
        for (;;) {
          const { rows, cursor } = parseRows(rest, { delimiter, isSpaced, hasMore, mostRows: ROWS_AT_ONCE });
          if (!rows.length) break;
          rest = rest.slice(cursor);
          yield { rows, done };
        }
        // A row that is longer than a part is tried again only once the text has doubled, which keeps this linear.
        needed = rest.length * 2;
      }
    },
  };
}
