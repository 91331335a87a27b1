import { defineModel } from 'formbinding';

const TYPES = {
  id: 'integer',
  name: 'string',
  city: 'string',
  email: 'string',
  born: 'date',
  amount: 'decimal',
  quantity: 'integer',
  weight: 'number',
  active: 'boolean',
  code: 'string',
};
const SYLLABLES = [
  'an',
  'Be',
  'car',
  'dö',
  'El',
  'fi',
  'go',
  'Ha',
  'is',
  'jo',
  'ké',
  'lu',
  'Mar',
  'no',
  'or',
  'pe',
];

export const COLUMNS = Object.keys(TYPES);
export const Row = defineModel(
  'Row',
  Object.fromEntries(
    COLUMNS.map((name) => [name, { type: TYPES[name], scale: name === 'amount' ? 2 : undefined }]),
  ),
);

/** The same rows every time: ten columns, with names that are nearly all different, in mixed case and with accents. */
export function makeRows(count) {
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const word = (length) => Array.from({ length }, () => SYLLABLES[random(16)]).join('');
  return Array.from({ length: count }, (_, at) => ({
    id: at + 1,
    name: `${word(2)} ${word(3)}`,
    city: word(2),
    email: `user${at}@example.com`,
    born: new Date(random(20_000) * 864e5).toJSON().slice(0, 10),
    amount: (random(1e7) / 100).toFixed(2),
    quantity: random(1000),
    weight: random(1e6) / 100,
    active: random(2) === 1,
    code: `${random(1e5)}`.padStart(5, '0'),
  }));
}

/** Resolves once a frame has been drawn in which `isShown` holds. */
export async function untilShown(isShown) {
  for (const end = performance.now() + 60_000; performance.now() < end;) {
    const shown = await new Promise((resolve) => requestAnimationFrame(() => resolve(isShown())));
    if (shown) return new Promise(setTimeout);
  }
  throw new Error('The result never showed.');
}
