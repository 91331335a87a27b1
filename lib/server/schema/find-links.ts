import { simplify } from '../../model/convention/names.js';
import { wordsOf } from '../../model/convention/labels.js';
import type { TableInfo } from '../dialects/table-info.js';
import { singular } from '../repository/mapping/singular.js';
import type { PropertyOutline, TableOutline } from './read-schema.js';

/** A link table as a list of keys, on one of the two tables that it joins. */
export interface LinkOutline {
  name: string;
  rows: TableOutline;
  /** The link table's properties that hold the owner's key and the list's. */
  from: PropertyOutline;
  to: PropertyOutline;
  /** Its rows say more than which records are linked, and since when. */
  hasData: boolean;
}

type Pair = [PropertyOutline, PropertyOutline];

const stemOf = (name: string) => simplify(singular(name));
/** `tag_id` gives `tag`. */
const roleOf = ({ column }: PropertyOutline) =>
  wordsOf(column)
    .filter((word) => word !== 'id')
    .join('_');

function isUnique(info: TableInfo, pair: Pair): boolean {
  const unique = [info.key, ...info.indexes.flatMap(({ isUnique, columns }) => (isUnique ? [columns] : []))];
  return unique.some(
    (columns) => columns.length === 2 && pair.every(({ column }) => columns.includes(column)),
  );
}

function isNamedFor({ name }: TableInfo, pair: Pair): boolean {
  const hasWord = (word: string) => !!word && simplify(name).includes(stemOf(word).replace(/y$/, ''));
  const [first, second] = pair.map(({ references }) => references!.table) as [string, string];
  return first === second ? pair.map(roleOf).every(hasWord) : [first, second].every(hasWord);
}

/** The two references that make a row. A third, such as who made the link, is no part of its key. */
function pairOf(info: TableInfo, { properties }: TableOutline): Pair | undefined {
  const references = properties.filter((property) => property.references?.isAskedFor);
  const pairs = references.flatMap((first, at) =>
    references.slice(at + 1).map((second): Pair => [first, second]),
  );
  return pairs.find((pair) => isUnique(info, pair)) ?? pairs.find((pair) => isNamedFor(info, pair));
}

/** The owner is the table that the name starts with, else the only one whose deletes cascade, else the first. */
function ownerFirst(info: TableInfo, pair: Pair): Pair {
  const starts = ({ references }: PropertyOutline) => {
    const stem = stemOf(references!.table).replace(/y$/, '');
    return simplify(info.name).startsWith(stem) ? stem.length : 0;
  };
  const cascades = ({ column }: PropertyOutline) =>
    Number(info.foreignKeys.some((key) => key.cascades && `${key.columns}` === column));
  const [first, second] = pair;
  return (starts(second) - starts(first) || cascades(second) - cascades(first)) > 0 ? [second, first] : pair;
}

/**
 * The list that a table stands for, if it does nothing but join two others. Its name is in the database's spelling.
 * The lines of an order also join two tables, so one with more than a number and dates must be named for both.
 */
export function linkIn(info: TableInfo, rows: TableOutline): LinkOutline | undefined {
  const pair = rows.isView || rows.children.length ? undefined : pairOf(info, rows);
  if (!pair) return undefined;
  const others = info.columns.filter(({ name }) => !pair.some(({ column }) => column === name));
  const data = others.filter(({ name, kind }) => !kind.startsWith('date') && `${info.key}` !== name);
  const isFilledIn = others.every(
    (column) =>
      column.isSerial ||
      column.isGenerated ||
      column.default !== undefined ||
      (column.nullable && !info.key.includes(column.name)),
  );
  const hasData = data.length > 0;
  if (!isFilledIn || (hasData && !isNamedFor(info, pair))) return undefined;
  const [from, to] = ownerFirst(info, pair);
  if (from.referencedProperty || from.references!.schema !== rows.schema) return undefined;
  const isSelfLink = from.references === to.references;
  return { name: isSelfLink ? `${roleOf(to)}s` : to.references!.table, rows, from, to, hasData };
}
