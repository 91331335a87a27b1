import { createHash } from 'node:crypto';
import { simplify } from '../../../model/convention/names.js';

const NOT_A_WORD = /[^\p{L}\p{N}]+/gu;
/** Anything but letters, digits and the punctuation of a path. */
const UNUSUAL = /[^\p{L}\p{N}_ .:$[\]-]/u;
const LONGEST_IN_BYTES = 60;

/** A name that any database takes for a column or a table. It depends on nothing but the name given. */
export function identifierOf(name: string): string {
  const plain = name.replace(NOT_A_WORD, '_').replace(/^_|_$/g, '');
  // `c++` and `c#` differ only in what is left out, so such names get a mark of their own.
  const isPlain = plain && Buffer.byteLength(plain) <= LONGEST_IN_BYTES && !UNUSUAL.test(name);
  return isPlain ? plain : `${plain.slice(-12)}_${createHash('sha1').update(name).digest('hex').slice(0, 8)}`;
}

/** Returns what gives each control of a form its column's name. One that is taken gets a number. */
export function columnNamer(): (name: string) => string {
  const taken = new Set(['id']);
  return (name) => {
    const wanted = identifierOf(name);
    let free = wanted;
    for (let count = 2; taken.has(simplify(free)); count++) free = `${wanted}_${count}`;
    taken.add(simplify(free));
    return free;
  };
}
