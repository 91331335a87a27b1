import { IsNotEmpty, MaxLength, Min } from 'class-validator';
import { defineModel } from '../dist/index.js';

const text = { default: '' };

export const Person = defineModel(
  'Person',
  {
    id: { key: true },
    name: { ...text, index: true, rules: [IsNotEmpty(), MaxLength(50)] },
    email: text,
    city: text,
    code: text,
    born: { type: 'date' },
    amount: { type: 'decimal', scale: 2 },
    visits: { type: 'integer', default: 0, rules: [Min(0)] },
    active: { default: true },
    seen: { type: 'datetime' },
  },
  { table: 'people' },
);

export const valuesOf = (at) => ({
  name: `Name ${at}`,
  email: `user${at}@example.com`,
  city: `City ${at % 100}`,
  code: `C${at}`,
  born: '1990-05-17',
  amount: `${at}.50`,
  visits: at,
  active: at % 2 === 0,
  seen: new Date(1.7e12 + at),
});
