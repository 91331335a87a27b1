import type { Field } from '../field.js';

/** A run of capitals, a word with at most one capital in front, or a number. */
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{M}]+|\p{N}+/gu;
const ID_SUFFIX = /(?<=.)(Id|ID|_id)$/;

/** Splits a name at separators and changes of case: `tbZIPCode` gives `tb`, `zip`, `code`. */
export function wordsOf(name: string): string[] {
  return (`${name}`.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** `firstName` and `first_name` both give "First name". */
export function humanize(name: string): string {
  const text = wordsOf(name).join(' ');
  return text.charAt(0).toUpperCase() + text.slice(1) || name;
}

/** What a person calls a field. A reference goes by what it refers to: `stateId` is "State". */
export function labelOf(field: Field): string {
  return field.label ?? humanize(field.references ? field.name.replace(ID_SUFFIX, '') : field.name);
}
