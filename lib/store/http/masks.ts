import type { Field, Model } from '../../model/field.js';
import { isNumeric, storedTypeOf } from '../../model/values/value-types.js';

// A `@Transform` may only respell a value, as one that trims does, or it may hide some of it, as one that shows a
// card's last digits does. Searching or sorting by the second kind would give away the rest. Nothing declares which
// kind it is, so it is tried on values that differ in one place: a mask makes two of them look the same.

/** Turns a field's value into another. `owner` is the object that holds it. */
export type Transform = (value: unknown, owner: object) => unknown;

const TEXTS = ['4539148803436467', 'annabel.lee@example.com', 'Annabel Lee', '123-45-6789'];
const WHOLE_NUMBERS = [1234567, 1234568, 1234577, 1234667, 2234567, 7, 8];
const DAYS = ['2021-03-15', '2021-03-16', '2021-04-15', '2022-03-15'];

/** A text, and for each of its letters and digits a copy in which that one is different. */
function variantsOf(text: string): string[] {
  const variants = [...text.matchAll(/[a-z\d]/gi)].map(({ 0: character, index }) => {
    const other = /\d/.test(character) ? (Number(character) + 1) % 10 : 'z';
    return text.slice(0, index) + other + text.slice(index + 1);
  });
  return [text, ...variants];
}

/** Sets of values that a transform which hides nothing keeps apart. */
function samplesOf(field: Field): unknown[][] {
  const { values } = field;
  const type = storedTypeOf(field);
  if (values) return [[...new Set(values.map(({ value }) => value))]];
  if (type === 'boolean') return [[true, false]];
  if (type === 'date') return [DAYS];
  if (type === 'datetime') return [DAYS.map((day) => new Date(`${day}T12:00Z`))];
  if (type === 'localdatetime') return [DAYS.map((day) => `${day}T12:00`)];
  if (type === 'time') return [['09:15', '09:16', '10:15']];
  if (type === 'bigint') return [WHOLE_NUMBERS.map(BigInt)];
  if (type === 'decimal') return [WHOLE_NUMBERS.map(String)];
  return isNumeric({ type }) ? [WHOLE_NUMBERS] : TEXTS.map(variantsOf);
}

/** Whether a text is another with some characters left out, in any case. */
function isPartOf(part: string, whole: string): boolean {
  const rest = [...whole.toLowerCase()];
  let from = 0;
  return [...part.toLowerCase()].every((character) => {
    from = rest.indexOf(character, from) + 1;
    return from > 0;
  });
}

/** Whether a field's outgoing transform hides some of its value. Where that cannot be found out, it is taken to. */
export function isMask(
  model: Model,
  field: Field,
  transform: Transform,
  ways: 'outOnly' | 'bothWays',
): boolean {
  if (field.model || field.list || storedTypeOf(field) === 'json') return ways === 'outOnly';
  let readsOthers = false;
  const show = (value: unknown) => {
    const owner = new Proxy(Object.assign(new model.Class(), { [field.name]: value }), {
      get(target, name) {
        readsOthers ||= name !== field.name;
        return Reflect.get(target, name) as unknown;
      },
    });
    const shown = transform(value, owner);
    return typeof shown === 'object' ? JSON.stringify(shown) : `${shown}`;
  };
  const hidesSome = (samples: unknown[]) => {
    const shown = samples.map(show);
    // One that drops characters on the way in too, as from a telephone number, only shows what was stored.
    const isCleaner = ways === 'bothWays' && shown.every((text, at) => isPartOf(text, `${samples[at]}`));
    return !isCleaner && new Set(shown).size < samples.length;
  };
  try {
    // One that looks at the rest of the record may mask some records and not others.
    return samplesOf(field).some(hidesSome) || readsOthers;
  } catch {
    return ways === 'outOnly';
  }
}
