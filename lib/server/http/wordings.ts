import english from '../../locales/en.js';
import type { Issue } from '../../validation/issue.js';
import { say, type Messages } from '../../validation/messages.js';
import { translations } from '../../validation/translations.js';
import type { Wording, Wordings } from '../../validation/wording.js';
import type { Problem } from './problem.js';

// A server has one language, and its pages may have many. So a refusal also says which sentence each message is, and
// the page says that in its own. An issue is only `path`, `code` and `message`, whoever has made or copied it, so the
// sentence is recognised here.

const ENGLISH: Messages = english;
const GAP = /\{(\w+)\}/;
/** The sentences that an issue may have besides that of its own code. */
const OTHER_SENTENCES: Record<string, string[]> = { threw: ['unchecked'] };

const sentenceFor = (code: string) => translations[code] ?? ENGLISH[code]!;

/** What was put into a sentence's gaps to give a message. Undefined if the message is not that sentence. */
function gapsIn(message: string, sentence: string): Wording['gaps'] {
  const [start = '', ...rest] = sentence.split(GAP);
  if (!message.startsWith(start)) return undefined;
  const gaps: Record<string, string> = {};
  let from = start.length;
  for (let at = 0; at < rest.length; at += 2) {
    const after = rest[at + 1]!;
    const end = at + 2 < rest.length ? message.indexOf(after, from) : message.length - after.length;
    if (end < from || !message.startsWith(after, end)) return undefined;
    gaps[rest[at]!] = message.slice(from, end);
    from = end + after.length;
  }
  return from === message.length ? gaps : undefined;
}

/** A sentence with gaps counts only under its issue's code: "{0} of {1}" would fit many that are not the library's. */
export function wordingOf({ code = '', message }: Partial<Issue> & { message: string }): Wording | undefined {
  for (const own of Object.hasOwn(ENGLISH, code) ? [code, ...(OTHER_SENTENCES[code] ?? [])] : []) {
    const gaps = gapsIn(message, sentenceFor(own));
    if (gaps) return { code: own, gaps };
  }
  const whole = Object.keys(ENGLISH).find((each) => sentenceFor(each) === message);
  return whole ? { code: whole } : undefined;
}

/** The library's refusals name rights and limits in a programmer's words. Other languages have one sentence for each sort. */
function gistOf({ status, members }: Problem): string {
  if (members && 'limit' in members) return say('overLimit', 'This is more than the server takes at once.');
  return members && status === 403 ? say('forbidden', 'You are not allowed to do that.') : '';
}

/** What a page needs to say a refusal in its own language. */
export function wordingsOf(problem: Problem): Wordings {
  const { issues } = (problem.members ?? {}) as { issues?: Issue[] };
  if (issues) return { wordings: issues.map((issue) => wordingOf(issue) ?? null) };
  return { wording: wordingOf({ message: problem.message }) ?? wordingOf({ message: gistOf(problem) }) };
}
