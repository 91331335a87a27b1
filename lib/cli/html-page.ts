import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { controlsOf } from '../binding/controls/find-controls.js';
import { buildDocument } from './build-document.js';
import { CliError } from './cli-error.js';

/** An HTML file, as bytes and as a document in which nothing runs and nothing is fetched. */
export interface HtmlPage {
  bytes: Buffer;
  encoding: string;
  document: Document;
}

const META_CHARSET = /<meta[^>]+charset\s*=\s*["']?\s*([\w:-]+)/i;

function decodeWith(encoding: string, bytes: Uint8Array): string {
  // Outside a stream, Node 20 reads windows-1252 as Latin-1.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** As a browser decides it: by a byte-order mark, then by what the page declares. */
function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 3);
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const declared = mark !== 'efbbbf' && META_CHARSET.exec(bytes.toString('latin1', 0, 8192))?.[1];
  try {
    if (declared && !/^utf-?16/i.test(declared)) return new TextDecoder(declared).encoding;
  } catch {
    // A browser ignores an encoding that it does not know, too.
  }
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

export function readPage(file: string): HtmlPage {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new CliError(
      `Cannot read ${file} (${(error as NodeJS.ErrnoException).code}). Give the path of an HTML file.`,
    );
  }
  const encoding = encodingOf(bytes);
  const text = decodeWith(encoding, bytes);
  // Scripts are added to the page's own bytes as ASCII, which UTF-16 is not.
  return {
    document: buildDocument(text),
    ...(encoding.startsWith('utf-16')
      ? { bytes: Buffer.from(text), encoding: 'utf-8' }
      : { bytes, encoding }),
  };
}

/** The form that a selector names, or else the one with the most controls. */
export function formOf({ document }: HtmlPage, file: string, selector?: string): HTMLFormElement {
  const size = (form: HTMLElement) => controlsOf(form).filter(({ isEditor }) => isEditor).length;
  const [form] = [...document.querySelectorAll<HTMLFormElement>(selector ?? 'form')].sort(
    (a, b) => size(b) - size(a),
  );
  if (!form)
    throw new CliError(
      selector ? `Nothing in ${file} matches --form ${selector}.` : `${file} has no <form>.`,
    );
  return form;
}
