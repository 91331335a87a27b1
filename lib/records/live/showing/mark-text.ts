import { say } from '../core.js';
import type { Mark } from '../marks.js';

/** Of the other person's value, in characters. The dialog shows all of it. */
const LONGEST_VALUE = 80;

export function deletedText(): string {
  return say('liveDeleted', 'Someone else has deleted this record.');
}

/** What is said of a lasting mark. `textOf` spells the other person's value, if it may be shown. */
export function markText(mark: Mark, textOf: (value: unknown) => string | undefined): string | undefined {
  if (mark.kind === 'changed') return undefined;
  if (mark.kind === 'removed') return say('liveRemoved', 'Someone else has removed this row.');
  const text = mark.theirs === undefined ? undefined : textOf(mark.theirs);
  if (!text) return say('liveClash', 'Someone else has changed this too.');
  const value = text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  return say('liveClashValue', 'Someone else has changed this to “{value}”.', { value });
}
