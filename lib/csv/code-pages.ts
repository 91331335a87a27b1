import { say } from '../validation/messages.js';
import { CsvError } from './csv-error.js';

const SAMPLE_BYTES = 1 << 16;
/** How much of a line is taken on either side of a byte that is not ASCII. */
const CONTEXT = 60;
/** chardet's confidence, out of 100, from which its answer counts, and the lead that it needs over the next. */
const SURE = 40;
const LEAD = 15;
/** With fewer bytes beyond ASCII, it is sure of wrong answers too. */
const LEAST_EVIDENCE = 20;

/** What text in another code page looks like when it is read as Windows-1252. */
const NOT_WESTERN = [
  // Whole words of accented letters, as from Cyrillic, Greek, Hebrew or Chinese, and parts that are UTF-8.
  /[\u0080-\u009f]|[^\0-\x7f]{5}|[ÃÂ][\u00a0-\u00bf]/,
  /(?<![a-zA-ZÀ-ÿ])(?!ÿ)[À-ÿ]{2,}(?![a-zA-ZÀ-ÿ])|[¡-¿]{2}[À-ÿ]|[À-ÿ][¡-¨¯³¶¸¹¼-¿][À-ÿ]/,
  // Signs and capitals within words, as from Central European, Mac and DOS code pages.
  /[a-zÀ-ÿ][¡-¨ª¬¯±³µ¶¸-º¼-¿„†‡ˆ‰‹˜”×÷]+[a-zÀ-ÿ]|[a-z][‚ƒ„ˆ]|[£¥¯³¹ªº¼¾][a-zß-ÿ]{2}/i,
  /[a-z][À-ÞŠŽŸŒ]|[A-Z][ŠŽŸŒ][a-z]|[b-df-hj-np-tv-zB-DF-HJ-NP-TV-Z]š[b-df-hj-np-s]|[a-z]{2}[³¹](?![a-z])|Œ[^uUiIdD]/,
];
/** Letters in places where Western languages seldom have them, and where č, ř, ě, ő, ń, ć, ę or ă are usual. */
const SELDOM_WESTERN =
  /[aeiou]ø|ø[íáéi]|è[aeiouíáý]|[aií]è(?![a-z])|(?<![a-z])è[a-z]|iæ(?![a-z])|[ìòù][a-z]|õ(?!e)|ñ(?![aeiouáéíóú])|ã[b-df-np-rt-y]|ç[^aouãõáâéêîûóú\s,;"]|ê[bdgkw]|û[zk]/i;
/** Turkish ı, ş and ğ, and Baltic š and ž. Icelandic has these letters too, beside accents that those lack. */
const ICELANDIC_OR_TURKISH = /[ýþð]/i;
const ICELANDIC = /[áéíóú]/i;
/** A control character, or a sign within a word, which no right reading has. */
const GARBLED =
  /[\u0080-\u009f\ufffd]|\p{L}[^\p{L}\p{M}\p{P}\s\0-\x7f]|[^\p{L}\p{M}\p{P}\s\0-\x7f]\p{L}|\p{L}[¶§¡¿]/u;

/** chardet names one code page of a family whose members differ in a few letters. */
const FAMILIES: Record<string, string[]> = {
  'iso-8859-1': ['windows-1252'],
  'iso-8859-2': ['windows-1250', 'iso-8859-2'],
  'iso-8859-7': ['windows-1253', 'iso-8859-7'],
  'iso-8859-8': ['windows-1255'],
  'iso-8859-9': ['windows-1254'],
};

/** The stretches of a file that are not ASCII, wherever they are, since only they tell code pages apart. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  const sample: number[] = [];
  let taken = 0;
  for (let at = 0; at < bytes.length && sample.length < SAMPLE_BYTES; at++) {
    if (bytes[at]! < 0x80) continue;
    let end = at;
    for (let plain = 0; end < bytes.length && plain < CONTEXT && end - at < SAMPLE_BYTES; end++)
      plain = bytes[end]! < 0x80 ? plain + 1 : 0;
    for (const byte of bytes.subarray(Math.max(taken, at - CONTEXT), end)) sample.push(byte);
    taken = end;
    at = end - 1;
  }
  return Uint8Array.from(sample);
}

/** Undefined for a code page that the platform lacks. As a stream, or Node 20 would read 1252 as Latin-1. */
function readAs(encoding: string, sample: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding).decode(sample, { stream: true });
  } catch {
    return undefined;
  }
}

/** The distinct ways to read a sample that are not plainly wrong, likeliest first. */
async function readingsOf(sample: Uint8Array) {
  const { analyse } = await import('chardet');
  const readings = new Map<string, { encoding: string; confidence: number }>();
  for (const { name, confidence } of analyse(sample)) {
    if (/^(utf|ascii)/i.test(name)) continue;
    for (const encoding of FAMILIES[name.toLowerCase()] ?? [name.toLowerCase()]) {
      const text = readAs(encoding, sample);
      if (!text || readings.has(text) || (encoding !== 'windows-1252' && GARBLED.test(text))) continue;
      readings.set(text, { encoding, confidence });
    }
  }
  return [...readings.values()];
}

/**
 * The code page of a file that is not Unicode. A few names are too little for statistics, so Windows-1252 is taken
 * where it reads as a Western language, another only where chardet is sure, and otherwise the caller is asked.
 */
export async function detectCodePage(bytes: Uint8Array): Promise<string> {
  const sample = sampleOf(bytes);
  const western = readAs('windows-1252', sample)!;
  const wrong = NOT_WESTERN.map((pattern) => pattern.exec(western)).find(Boolean);
  const doubtful =
    SELDOM_WESTERN.exec(western) ?? (ICELANDIC.test(western) ? null : ICELANDIC_OR_TURKISH.exec(western));
  const odd = wrong ?? doubtful;
  if (!odd) return 'windows-1252';
  const [best, next] = await readingsOf(sample);
  const hasEvidence = sample.filter((byte) => byte >= 0x80).length >= LEAST_EVIDENCE;
  const isSure =
    hasEvidence && best && best.confidence >= SURE && best.confidence - (next?.confidence ?? 0) >= LEAD;
  // English words around foreign names make chardet sure of Windows-1252, so that answer alone is not enough.
  if (isSure && readAs(best.encoding, sample) !== western) return best.encoding;
  if (!wrong && isRare(western)) return 'windows-1252';
  const before = /[^\s,;"|]*$/.exec(western.slice(Math.max(0, odd.index - 20), odd.index))![0];
  const after = /^[^\s,;"|]*/.exec(western.slice(odd.index, odd.index + 20))![0];
  throw new CsvError(
    'encoding',
    say(
      'fileCodePage',
      'The file is not UTF-8, and its code page is unclear: as windows-1252 it has "{0}". Choose its encoding, or save it as "CSV UTF-8".',
      [`${before}${after}`],
    ),
  );
}

/** Whether the doubtful letters are so few among the accented ones that they are a Western list's odd names. */
function isRare(western: string): boolean {
  const count = (pattern: RegExp) => western.match(RegExp(pattern, 'gi'))?.length ?? 0;
  const turkish = ICELANDIC.test(western) ? 0 : count(ICELANDIC_OR_TURKISH);
  return (count(SELDOM_WESTERN) + turkish) * 10 <= count(/[àåãñ]/);
}
