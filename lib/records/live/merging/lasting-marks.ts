import { core } from '../core.js';
import type { Mark } from '../marks.js';

/** Of the other person's value, in characters. The dialog shows all of it. */
const LONGEST_VALUE = 80;

export const DELETED_RECORD = {
  kind: 'removed',
  text: () => core.say('liveDeleted', 'Someone else has deleted this record.'),
} satisfies Mark;

export const REMOVED_ROW: Mark = {
  kind: 'removed',
  text: () => core.say('liveRemoved', 'Someone else has removed this row.'),
};

function clashText(text: string | undefined): string {
  if (!text) return core.say('liveClash', 'Someone else has changed this too.');
  const value = text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  return core.say('liveClashValue', 'Someone else has changed this to “{value}”.', { value });
}

/** A list or an object is too much for a sentence. */
export function clashWith(theirs: unknown): Mark {
  const isSpelt = theirs !== undefined && typeof theirs !== 'object';
  return { kind: 'clash', text: (spell) => clashText(isSpelt ? spell(theirs) : undefined) };
}
