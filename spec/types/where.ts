import { BindingSource, type Store, type Where } from 'formbinding';

interface Invoice {
  id?: number;
  clientId: number | null;
  copies: number;
  total: string;
  paid: boolean;
  sent: Date | null;
  address: { floor: number };
  tags: number[];
  lines: { quantity: number }[];
}
declare const store: Store<Invoice>;

await store.find({
  where: {
    copies: { gte: 1, in: [1, 2] },
    sent: null,
    'address.floor': 2,
    'clientId.name': { contains: 'a' },
    tags: { has: 3, some: { name: 'urgent' } },
    lines: { some: { quantity: { gt: 1 } } },
    $or: [{ paid: true }, { total: { gt: '9.50' } }],
  },
});

export const wrong: Where<Invoice>[] = [
  // @ts-expect-error: a number
  { copies: 'many' },
  // @ts-expect-error: a number
  { copies: { gt: new Date() } },
  // @ts-expect-error: numbers
  { copies: { in: [1, 'two'] } },
  // @ts-expect-error: a boolean
  { paid: 'yes' },
  // @ts-expect-error: a string
  { total: true },
  // @ts-expect-error: a date
  { sent: false },
  // @ts-expect-error: a nested number
  { 'address.floor': 'top' },
  // @ts-expect-error: a number in a branch
  { $or: [{ copies: 'many' }] },
  // @ts-expect-error: a number in a detail
  { lines: { some: { quantity: 'many' } } },
  // @ts-expect-error: no property of a detail
  { lines: { some: { colour: 'red' } } },
  // @ts-expect-error: a key
  { tags: { has: true } },
  // @ts-expect-error: no list
  { copies: { has: 1 } },
  // @ts-expect-error: no property
  { copy: 1 },
];

// @ts-expect-error: a number
await new BindingSource(store).filter({ where: { copies: 'many' } });
