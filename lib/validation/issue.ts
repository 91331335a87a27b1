import { ConversionError } from '../model/values/conversion-error.js';
import type { Field } from '../model/field.js';
import { labelOf } from '../model/convention/labels.js';
import { decimalMark } from '../model/values/numbers.js';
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
  /** The language in which the person reads and types numbers. */
  locale?: string;
  /** Gets what a validator throws, which is then kept out of the issue. */
  onError?(error: unknown): void;
}

/** A sentence's gaps, with a limit written as it would have to be typed: in German, 1.125 is over a thousand. */
export function withLocalLimit(code: string, gaps: object, locale?: string): object {
  const limit = `${(gaps as unknown[])[0]}`;
  const isFraction = ['min', 'max', 'step'].includes(code) && /^-?\d*\.\d+$/.test(limit);
  return isFraction ? { ...gaps, 0: limit.replace('.', decimalMark(locale)) } : gaps;
}

/** An issue in the library's own words. `english` is for codes that `ENGLISH` lacks. */
export function issueAt(
  { path, field, label = labelOf(field!), messages, locale }: Place,
  code: string,
  details: unknown[] = [],
  english?: string,
): Issue {
  const sentence = english ?? `{label} ${ENGLISH[code] ?? ENGLISH.invalid}.`;
  const gaps = { ...withLocalLimit(code, details, locale), label };
  return { path, code, message: say(code, sentence, gaps, messages) };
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
