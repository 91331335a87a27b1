import { say } from '../validation/messages.js';
import { detectCodePage } from './code-pages.js';
import { CsvError } from './csv-error.js';
import type { Pause } from './pace.js';

const PART = 1 << 18;
const UTF_32_MARK = /^(fffe0000|0000feff)/;

/** A file's text, which can be gone through more than once without ever being in memory as a whole. */
export interface Text {
  encoding: string;
  /** Each with the share of the file that has been read with it. */
  parts(): Generator<{ text: string; done: number }>;
}

/** A file's first four bytes, in hexadecimal. */
export function signatureOf(bytes: Uint8Array): string {
  return [...bytes.subarray(0, 4)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** The encoding that a file marks: by a byte-order mark, or by the zero bytes that UTF-16 has beside ASCII. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = signatureOf(bytes);
  if (UTF_32_MARK.test(start))
    throw new CsvError('encoding', say('fileUtf32', 'The file is UTF-32. Save it as "CSV UTF-8".'));
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const head = bytes.subarray(0, 400);
  const evenZeros = head.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const oddZeros = head.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (Math.max(evenZeros, oddZeros) <= head.length / 16) return undefined;
  return oddZeros > evenZeros ? 'utf-16le' : 'utf-16be';
}

/** Decodes as a stream, so a character may straddle two parts. That also avoids Node 20 reading 1252 as Latin-1. */
function textIn(encoding: string, bytes: Uint8Array): Text {
  return {
    encoding,
    *parts() {
      const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
      for (let at = 0; at < bytes.length; at += PART) {
        const text = decoder.decode(bytes.subarray(at, at + PART), { stream: true });
        if (at + PART < bytes.length) yield { text, done: (at + PART) / bytes.length };
        // DOS ends a file with Ctrl+Z.
        else yield { text: (text.endsWith('\x1a') ? text.slice(0, -1) : text) + decoder.decode(), done: 1 };
      }
    },
  };
}

/** Goes through the whole text, so that no fault in it turns up after some rows have been stored. */
async function isValid(whole: Text, pause: Pause): Promise<boolean> {
  let hasMark: boolean | undefined;
  try {
    for (const { text, done } of whole.parts()) {
      hasMark ??= text.startsWith('\ufeff');
      if (!hasMark && text.includes('\0'))
        throw new CsvError('notText', say('fileNotText', 'The file is not text. Save it as "CSV UTF-8".'));
      await pause(done);
    }
    return true;
  } catch (error) {
    if (error instanceof RangeError)
      throw new CsvError('encoding', `"${whole.encoding}" is not an encoding. Try utf-8 or windows-1252.`);
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** A file's text, in the encoding that it marks, else the one given, else UTF-8 or the code page that it shows. */
export async function decode(bytes: Uint8Array, given: string | undefined, pause: Pause): Promise<Text> {
  const known = markedEncoding(bytes) ?? given;
  let text = textIn(known ?? 'utf-8', bytes);
  if (await isValid(text, pause)) return text;
  if (!known) {
    if (bytes.includes(0))
      throw new CsvError('notText', say('fileNotText', 'The file is not text. Save it as "CSV UTF-8".'));
    text = textIn(await detectCodePage(bytes), bytes);
    if (await isValid(text, pause)) return text;
  }
  throw new CsvError(
    'encoding',
    say('fileEncoding', 'The file is not valid {0}. Choose its encoding, or save it as "CSV UTF-8".', [
      text.encoding,
    ]),
  );
}

/** Text that was given as a string. */
export function textOf(whole: string): Text {
  return {
    encoding: 'utf-8',
    *parts() {
      for (let at = 0; at < whole.length; at += PART)
        yield { text: whole.slice(at, at + PART), done: Math.min((at + PART) / whole.length, 1) };
    },
  };
}
