import { BindingSource, type Store, type StrictWhere } from 'formbinding';

interface Invoice {
  id?: number;
  clientId: number | null;
  copies: number;
  total: string;
  paid: boolean;
  state: 'draft' | 'sent';
  rating: 1 | 2 | 3 | null;
  sent: Date | null;
  address: { floor: number };
  tags: number[];
  lines: { quantity: number }[];
}
declare const store: Store<Invoice>, typed: string;

await store.find({
  where: {
    copies: { gte: 1, in: [1, 2] },
    sent: null,
    total: 5,
    state: { in: ['draft', typed], gte: 'a' },
    rating: { gt: 0, ne: '2' },
    'address.floor': 2,
    'clientId.name': { contains: 'a' },
    tags: { has: 3, some: { name: 'urgent' } },
    lines: { some: { quantity: { gt: 1 } } },
    $or: [{ paid: true }, { total: { gt: '9.50' } }],
  },
});

// @ts-expect-error: a number
await store.find({ where: { copies: 'many' } });
// @ts-expect-error: a number
await store.find({ where: { copies: { gt: new Date() } } });
// @ts-expect-error: numbers
await store.find({ where: { copies: { in: [1, 'two'] } } });
// @ts-expect-error: a boolean
await store.find({ where: { paid: 'yes' } });
// @ts-expect-error: a string
await store.find({ where: { total: true } });
// @ts-expect-error: a date
await store.find({ where: { sent: false } });
// @ts-expect-error: no member
await store.find({ where: { state: 'drfat' } });
// @ts-expect-error: no member
await store.find({ where: { rating: { in: [1, 7] } } });
// @ts-expect-error: a nested number
await store.find({ where: { 'address.floor': 'top' } });
// @ts-expect-error: a number in a branch
await store.find({ where: { $or: [{ copies: 'many' }] } });
// @ts-expect-error: a number in a detail
await store.find({ where: { lines: { some: { quantity: 'many' } } } });
// @ts-expect-error: no property of a detail
await store.find({ where: { lines: { some: { colour: 'red' } } } });
// @ts-expect-error: a key
await store.find({ where: { tags: { has: true } } });
// @ts-expect-error: no list
await store.find({ where: { copies: { has: 1 } } });
// @ts-expect-error: no property
await store.find({ where: { copy: 1 } });
// @ts-expect-error: a number, beside a string that may hold one
await store.count({ where: { id: typed, copies: 'many' } });
// @ts-expect-error: no property, beside one that is
await store.count({ where: { paid: true, copy: 1 } });
// @ts-expect-error: no operator
await store.count({ where: { copies: { gt: 1, below: 2 } } });
// @ts-expect-error: no part of a query
await store.find({ where: { paid: true }, limt: 1 });
// @ts-expect-error: a number
await store.totals?.({ where: { copies: new Date() } }, { total: 'sum' });

export const strict: StrictWhere<Invoice>[] = [
  { copies: { gt: 1 }, $or: [{ paid: true }] },
  // @ts-expect-error: a number
  { copies: typed },
];
await store.find({ where: strict[0] });

new BindingSource(store, { where: { 'clientId.name': 'a' } });
// @ts-expect-error: a number
await new BindingSource(store).filter({ where: { copies: 'many' } });
