import type { Property } from '../field.js';
import { pairByName, type Found } from './match-names.js';
import { gistOf, meaningOf, phraseOf, wholeMeaningOf, type Meaning } from './meanings.js';
import type { Named } from './rules.js';

/** A control, with what only a guess goes by. */
export interface Guessable extends Named {
  /** The input's type. */
  type?: string;
  placeholder?: string;
}

/**
 * A field that repeats another, is about someone or something other than the person who fills in the form, or holds
 * two things, as "First and last name" does.
 */
const NOT_THE_ONE =
  /conf|rep[ei]t|repeat|retype|again|verif|wiederh|best.tig|friend|recipient|^to ?e?mail|^nom adr| (and|und|et|y) |subject|\bcard|\b(re|old|current|cc|fax|ip|web|search)\b|(mail|pass|word|pwd?|address|street|line) [23]\b/;

function meaningOfControl({ type, name, id, label, placeholder }: Guessable): Meaning | 'other' | undefined {
  const texts = [name, id, label, placeholder];
  if (texts.some((text) => NOT_THE_ONE.test(phraseOf(text)))) return 'other';
  if (type === 'password' || type === 'email') return type;
  // The name of a box says what it asks about, not what it holds: "Reply by e-mail".
  if (type === 'checkbox' || type === 'radio') return undefined;
  const meanings = texts.map(meaningOf).filter(Boolean);
  // A bare "name" says least: its label may well add that it is the user's or the company's.
  return (
    meanings.find((meaning) => meaning !== 'name') ?? meanings[0] ?? (type === 'tel' ? 'phone' : undefined)
  );
}

/** `billing_zip_code` gives `billing zip code`, `zip code` and `code`. */
function endingsOf(name?: string): string[] {
  return gistOf(name)
    .split(' ')
    .map((_, at, words) => words.slice(at).join(' '));
}

/**
 * Guesses controls for the properties that the convention has left: first by a name whose last words are the
 * property's, then by meaning. `controls` are all of a form's, and `free` those that are not bound.
 */
export function guessNames<P extends Property, C extends Guessable>(
  properties: P[],
  controls: C[],
  free: C[],
  found: Found<P, C>,
): void {
  const inForm = controls.map(meaningOfControl);
  const hasFirstName = inForm.includes('firstName');
  const lacksOneName = hasFirstName !== inForm.includes('lastName');
  const meaningInForm = (control: C) => {
    const meaning = meaningOfControl(control);
    // "Nom" beside "Prénom" is the last name, and "Nombre" beside "Apellidos" the first.
    if (meaning === 'name' && lacksOneName) return hasFirstName ? 'lastName' : 'firstName';
    return meaning;
  };

  // A row's property would take a control of the record's own.
  const outsideRows = properties.filter(({ path }) => !path.includes('['));
  // The meanings must agree here too, or `email_address` would be an address.
  const left = pairByName(outsideRows, free, found, {
    rule: 'guess',
    namesOfControl: (control) =>
      [control.name, control.id].flatMap(endingsOf).map((ending) => `${meaningInForm(control)} ${ending}`),
    namesOfProperty: ({ path, field }) => [`${meaningOfControl({ name: field.name })} ${phraseOf(path)}`],
  });
  pairByName(left.properties, left.controls, found, {
    rule: 'guess',
    namesOfControl: (control) => [meaningInForm(control) ?? ''],
    namesOfProperty: ({ field }) => [wholeMeaningOf(field.name) ?? ''],
  });
}
