import { CsvError } from './csv-error.js';
import type { Pause } from './pace.js';

const PART = 1 << 20;
/** The first bytes of a ZIP archive, as .xlsx is, and of the compound file that .xls is. */
const WORKBOOK_START = /^(504b0304|d0cf11e0)/;
const UTF_32_MARK = /^(fffe0000|0000feff)/;

/** Decodes as a stream, so a character may straddle two parts. That also avoids Node 20 reading 1252 as Latin-1. */
async function decodeAs(encoding: string, bytes: Uint8Array, pause: Pause): Promise<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let text = '';
  for (let at = 0; at < bytes.length; at += PART) {
    text += decoder.decode(bytes.subarray(at, at + PART), { stream: true });
    await pause(at / bytes.length);
  }
  return text + decoder.decode();
}

/** The encoding that a file marks: by a byte-order mark, or by the zero bytes that UTF-16 has beside ASCII. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = [...bytes.subarray(0, 4)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  if (WORKBOOK_START.test(start))
    throw new CsvError(
      'notText',
      'This is a workbook or an archive, not a CSV file. Save it as "CSV UTF-8".',
    );
  if (UTF_32_MARK.test(start)) throw new CsvError('encoding', 'The file is UTF-32. Save it as "CSV UTF-8".');
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const head = bytes.subarray(0, 400);
  const evenZeros = head.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const oddZeros = head.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (Math.max(evenZeros, oddZeros) <= head.length / 16) return undefined;
  return oddZeros > evenZeros ? 'utf-16le' : 'utf-16be';
}

/**
 * What shows that text is not Windows-1252 after all: whole words of accented letters (Cyrillic, Greek, CJK),
 * signs within words (Central European, Mac, DOS), or parts that are UTF-8.
 */
const NOT_WESTERN =
  /[\u0080-\u009f]|[^\0-\x7f]{5}|(?<![a-z])[\u00c0-\u00ff]{3,}(?![a-z\u00c0-\u00ff])|[a-z][\u00a1-\u00a9\u00ab\u00ac\u00af\u00b1\u00b3\u00b6\u00b8\u00b9\u00bc-\u00bf‚ƒ„†‡ˆ‰‹˜”]+[a-z]|[ÃÂ][\u00a0-\u00bf]/i;

/** A file's text, in the encoding that it marks, else the one given, else UTF-8 or Windows-1252. */
export async function decode(
  bytes: Uint8Array,
  given: string | undefined,
  pause: Pause,
): Promise<{ text: string; encoding: string }> {
  const known = markedEncoding(bytes) ?? given;
  for (const encoding of known ? [known] : ['utf-8', 'windows-1252']) {
    const text = await decodeAs(encoding, bytes, pause).catch((error: unknown) => {
      if (error instanceof RangeError)
        throw new CsvError('encoding', `"${encoding}" is not an encoding. Try utf-8 or windows-1252.`);
      if (!(error instanceof TypeError)) throw error;
    });
    if (text === undefined) continue;
    // DOS ends a file with Ctrl+Z.
    const clean = text.endsWith('\x1a') ? text.slice(0, -1) : text;
    if (clean.includes('\0')) throw new CsvError('notText', 'The file is not text. Save it as "CSV UTF-8".');
    const misread = !known && encoding !== 'utf-8' && NOT_WESTERN.exec(clean);
    if (!misread) return { text: clean, encoding };
    const line = clean.slice(0, misread.index).split('\n').length;
    throw new CsvError(
      'encoding',
      `The file is neither UTF-8 nor Western European: line ${line} would read "${misread[0]}". Name its encoding, or save it as "CSV UTF-8".`,
    );
  }
  throw new CsvError(
    'encoding',
    `The file is not valid ${known}. Name its encoding, or save it as "CSV UTF-8".`,
  );
}
