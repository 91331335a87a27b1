import type { Database } from '../../../server/connection/database.js';
import { quoteTable } from '../../../server/dialects/sql.js';
import type { LinkOutline } from '../../../server/schema/find-links.js';
import { addLinkTo, type TableOutline } from '../../../server/schema/read-schema.js';

/** A record with more links than this is better served by a grid of them, which is fetched a page at a time. */
const MOST_LINKS = 200;
const SAMPLED_ROWS = 100_000;

async function areFew({ ask, dialect: { quote } }: Database, { rows, from }: LinkOutline): Promise<boolean> {
  const sample = `select ${quote(from.column)} as owner from ${quoteTable(quote, rows.info)} limit ${SAMPLED_ROWS}`;
  const crowded = await ask(
    `select 1 from (${sample}) sampled group by owner having count(*) > ${MOST_LINKS} limit 1`,
  );
  return !crowded.length;
}

/** Makes each link table a list on both of the tables that it joins, where a form can show that list whole. */
export async function chooseLinkFields(database: Database, outlines: TableOutline[]): Promise<void> {
  for (const link of outlines.flatMap(({ links }) => links)) {
    const { rows, from, to } = link;
    const other = to.references!;
    const canOwn = other !== from.references && !to.referencedProperty && other.schema === rows.schema;
    if (canOwn) addLinkTo(other, { ...link, name: from.references!.table, from: to, to: from });
  }
  for (const outline of outlines) {
    const kept: LinkOutline[] = [];
    for (const link of outline.links) if (await areFew(database, link)) kept.push(link);
    outline.links = kept;
  }
}

/** The tables that refer to one, apart from the link tables that its lists show all of. */
export function childrenOf({ children, links }: TableOutline): TableOutline['children'] {
  return children.filter(
    ({ rows, foreignKey }) =>
      !links.some((link) => link.rows === rows && !link.hasData && link.from.name === `${foreignKey}`),
  );
}
