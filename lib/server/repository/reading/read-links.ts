import { append } from '../../../model/list-map.js';
import { asLinks } from '../../../store/links.js';
import type { Plain } from '../../../store/snapshot.js';
import type { Database } from '../../connection/database.js';
import { valueAt, type Link, type Table } from '../mapping/table.js';
import type { Reading } from './fetch-rows.js';
import { readAmong } from './read-records.js';

/** Fills in one list of links for some rows. */
export async function readLinks(
  database: Database,
  { owner, link }: { owner: Table; link: Link },
  masters: Plain[],
  reading: Reading,
): Promise<void> {
  const { field, table, from } = link;
  const keyOf = (master: Plain) => valueAt(master, owner.keys[0]!);
  const keys = new Set(masters.map(keyOf));
  const texts = new Set([...keys].map((key) => `${key}`));
  // MySQL lets a foreign key differ from its parent's in letter case.
  const byLowerCase = new Map([...texts].map((text) => [text.toLowerCase(), text]));
  const linked = new Map<string | undefined, unknown[]>();
  const rows = await readAmong(
    database,
    table,
    [from],
    [...keys].map((key) => [key]),
    reading,
  );
  for (const row of rows.filter(({ to }) => to !== null)) {
    const text = `${row.from}`;
    append(linked, texts.has(text) ? text : byLowerCase.get(text.toLowerCase()), row.to);
  }
  for (const master of masters) master[field.name] = asLinks(field, linked.get(`${keyOf(master)}`) ?? []);
}
