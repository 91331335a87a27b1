import { describe } from '../model/declare/describe.js';
import { keyParts } from './keys.js';
import type { Query, Store } from './store.js';

/**
 * Reads all that a query finds, some records at a time, so that a large table need not fit in memory.
 * @example
 * for await (const orders of inBatches(store, { where: { paid: false } })) remind(orders);
 */
export async function* inBatches<T extends object>(
  store: Store<T>,
  query: Query<T> = {},
  size = 1000,
): AsyncGenerator<T[], void> {
  const model = store.Model && describe(store.Model);
  const [key, second] = model?.keys ?? [];
  // Going on from the last key costs the same for every batch, and misses no record when others are deleted.
  const goesByKey = !query.orderBy && !second && (key?.type === 'integer' || key?.type === 'bigint');
  let next: Query<T> = { ...query, offset: 0 };
  for (;;) {
    const records = await store.find({ ...next, limit: size });
    if (records.length) yield records;
    if (records.length < size) return;
    if (goesByKey) {
      const after = { [key.name]: { gt: keyParts(model!, records.at(-1))[0] } };
      next = { ...next, where: { $and: [query.where ?? {}, after] } } as Query<T>;
    } else next = { ...next, offset: next.offset! + size };
  }
}
