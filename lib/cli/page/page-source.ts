import { isUtf8 } from 'node:buffer';
import type { Insertion } from './parse-html.js';

/** An HTML file's bytes, and the text that a browser reads in them. */
export interface PageSource {
  bytes: Buffer;
  encoding: string;
  text: string;
}

const META_CHARSET = /<meta[^>]+charset\s*=\s*["']?\s*([\w:-]+)/i;
const UTF_8_MARK = 'efbbbf';
/** In these, a byte that looks like `<` may be part of another character. */
const UNLIKE_ASCII = /^(utf-16|iso-2022)/;

/** As a browser decides it: by a byte-order mark, then by what the page declares. */
function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 3);
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  if (mark === UTF_8_MARK) return 'utf-8';
  const declared = META_CHARSET.exec(bytes.toString('latin1', 0, 8192))?.[1];
  try {
    if (declared && !/^utf-?16/i.test(declared)) return new TextDecoder(declared).encoding;
  } catch {
    // A browser ignores an encoding that it does not know, too.
  }
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

export function decode(bytes: Buffer, encoding: string): string {
  // Outside a stream, Node 20 reads windows-1252 as Latin-1.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** A page keeps its own encoding, in which its scripts and styles are read too, unless ASCII cannot be added to it. */
export function sourceOf(file: Buffer): PageSource {
  const encoding = encodingOf(file);
  const text = decode(file, encoding);
  if (UNLIKE_ASCII.test(encoding)) return { bytes: Buffer.from(text), encoding: 'utf-8', text };
  const hasMark = file.toString('hex', 0, 3) === UTF_8_MARK;
  return { bytes: hasMark ? file.subarray(3) : file, encoding, text };
}

function offsetsOfBrackets(text: string): number[] {
  return [...text.matchAll(/[<>]/g)].map(({ index }) => index);
}

/**
 * The bytes with some ASCII added. Each insertion goes after a tag's name or after a tag. The text and the bytes
 * have the same angle brackets, so its place is counted from the last of those.
 */
export function insertInto({ bytes, text }: PageSource, insertions: Insertion[]): Buffer {
  const inText = offsetsOfBrackets(text);
  const inBytes = offsetsOfBrackets(bytes.toString('latin1'));
  const parts: Buffer[] = [];
  let bracket = -1;
  let copied = 0;
  for (const insertion of insertions.toSorted((a, b) => a.at - b.at)) {
    while ((inText[bracket + 1] ?? Infinity) < insertion.at) bracket++;
    const offset = bracket < 0 ? insertion.at : inBytes[bracket]! + insertion.at - inText[bracket]!;
    parts.push(bytes.subarray(copied, offset), Buffer.from(insertion.text, 'ascii'));
    copied = offset;
  }
  return Buffer.concat([...parts, bytes.subarray(copied)]);
}

/** The source with one insertion made, in its bytes and its text alike. */
export function withInsertion(source: PageSource, insertion: Insertion): PageSource {
  const text = source.text.slice(0, insertion.at) + insertion.text + source.text.slice(insertion.at);
  return { ...source, bytes: insertInto(source, [insertion]), text };
}
