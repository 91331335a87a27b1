import { ConversionError } from '../model/values/conversion-error.js';
import type { Field } from '../model/field.js';
import { labelOf } from '../model/convention/labels.js';
import { ENGLISH, say, type Messages } from './messages.js';

/** A person's mistake. The path is like `orders[2].quantity`, or `''` for the whole record. */
export interface Issue {
  path: string;
  code: string;
  message: string;
}

/** Where an issue arises, and how it is worded. */
export interface Place {
  path: string;
  /** Default: the field's. */
  label?: string;
  field?: Field;
  messages?: Messages;
  /** Gets what a validator throws, which is then kept out of the issue. */
  onError?(error: unknown): void;
}

/** An issue in the library's own words. `english` is for codes that `ENGLISH` lacks. */
export function issueAt(
  { path, field, label = labelOf(field!), messages }: Place,
  code: string,
  details: unknown[] = [],
  english?: string,
): Issue {
  const sentence = english ?? `{label} ${ENGLISH[code] ?? ENGLISH.invalid}.`;
  return { path, code, message: say(code, sentence, { ...details, label }, messages) };
}

export function messageOf(error: unknown): string {
  return `${(error as Error | undefined)?.message ?? error}`;
}

/** The issue for what a validator threw. */
export function issueFromThrow(place: Place, error: unknown): Issue {
  if (!place.onError) return issueAt(place, 'threw', [messageOf(error)]);
  place.onError(error);
  return { ...issueAt(place, 'unchecked'), code: 'threw' };
}

/** The issue for what a value type, a `parse` hook or a setter threw. */
export function issueFromError(place: Place, error: unknown): Issue {
  const message = messageOf(error);
  if (error instanceof ConversionError) return issueAt(place, message, [error.detail]);
  return { ...issueAt(place, message, [], message), code: 'rejected' };
}
