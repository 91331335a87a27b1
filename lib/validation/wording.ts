import { withLocalLimit, type Issue, type Place } from './issue.js';
import { say } from './messages.js';
import { translations } from './translations.js';

/** Which of the library's sentences a server said, and what was in its gaps. */
export interface Wording {
  code: string;
  gaps?: Record<string, string>;
}

/** What a server's refusal says of its `detail`, and of each of its `issues`. */
export interface Wordings {
  wording?: Wording;
  wordings?: (Wording | null)[];
}

type Speaker = Partial<Pick<Place, 'label' | 'messages' | 'locale'>>;

const wordingOfIssue = new WeakMap<Issue, Wording>();

/** A server's message in this side's language, if that has it. Any other than the library's own is looked up by its text. */
export function reword(message: string, wording?: Wording | null, speaker: Speaker = {}): string {
  const { code = message, gaps = {} } = wording ?? {};
  const { messages } = speaker;
  if (typeof (messages?.[code] ?? translations[code]) !== 'string') return message;
  const isWhole = gaps.label === 'This record';
  const label = isWhole ? say('thisRecord', 'This record', {}, messages) : (speaker.label ?? gaps.label);
  return say(code, message, { ...withLocalLimit(code, gaps, speaker.locale), label }, messages);
}

/** Puts a server's refusal into the page's language. */
export function rewordRefusal(body: unknown): void {
  const refusal = Object(body) as Wordings & { detail?: unknown; issues?: unknown };
  if (typeof refusal.detail === 'string') refusal.detail = reword(refusal.detail, refusal.wording);
  if (!Array.isArray(refusal.issues)) return;
  for (const [at, issue] of (refusal.issues as Issue[]).entries()) {
    const wording = refusal.wordings?.[at];
    if (wording) wordingOfIssue.set(issue, wording);
    if (typeof issue?.message === 'string') issue.message = reword(issue.message, wording);
  }
}

/** A server's issue as a control shows it: with the page's own label, and the binding's own messages. */
export function rewordIssue(issue: Issue, place?: Place): Issue {
  const wording = wordingOfIssue.get(issue);
  return wording ? { ...issue, message: reword(issue.message, wording, place) } : issue;
}
