import type { BindingSource } from '../../records/source/binding-source.js';
import { same } from '../../store/snapshot.js';
import { allOf } from '../../ui/grid/query/conditions.js';
import { keyOf, type OpenTable, type Row } from '../tables.js';

/** These rows have been fetched anyway. */
const FIRST_PAGE = 100;

/** Where a record's row is, if it is among the first or the datasheet is in the order of a single key. */
export async function positionOf(
  table: OpenTable,
  source: BindingSource<Row>,
  key: string[],
): Promise<number | undefined> {
  const isAt = (at: number) => {
    const row = source.at(at);
    return !!row && !source.isNew(row) && same(keyOf(table, row), key);
  };
  await source.ready;
  for (let at = 0; at < Math.min(source.count, FIRST_PAGE); at++) if (isAt(at)) return at;
  if (key.length !== 1 || source.sort || table.isLarge) return undefined;
  const { query } = source;
  const before = { [table.model.keys[0]!.name]: { lt: key[0] } };
  const at = await table.store.count({ ...query, where: allOf([query.where ?? {}, before]) });
  await source.load(at, at);
  return isAt(at) ? at : undefined;
}
