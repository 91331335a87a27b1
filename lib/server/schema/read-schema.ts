import { wordsOf } from '../../model/convention/labels.js';
import { isUnsafe } from '../../model/paths.js';
import type { Database } from '../connection/database.js';
import { fullNameOf, type TableName } from '../dialects/sql.js';
import type { ForeignKeyInfo, TableInfo } from '../dialects/table-info.js';
import { singular } from '../repository/mapping/singular.js';
import { linkIn, type LinkOutline } from './find-links.js';
import { isBookkeeping } from './own-tables.js';
import { outlineColumn, type ColumnOutline } from './property-outline.js';
import { surveyData } from './survey-data.js';

/** Which tables are read, and how. */
export interface SchemaChoice {
  /** On PostgreSQL: the schemas to read, or `all` but the system's. Default: the current one. */
  schemas?: string[] | 'all';
  /** `local` makes DATETIME and `timestamp without time zone` clock times. Default `utc`, which makes them instants. */
  zoneless?: 'utc' | 'local';
}

/** A column as a property. */
export interface PropertyOutline extends ColumnOutline {
  references?: TableOutline;
  referencedProperty?: string;
}

/** A table as a class. Classes at run time and classes as source code are both made from it. */
export interface TableOutline {
  table: string;
  schema?: string;
  /** With its schema, unless that is the current one. */
  fullName: string;
  className: string;
  info: TableInfo;
  isView: boolean;
  /** False for a table of a schema that was not asked for, which is only referred to. */
  isAskedFor: boolean;
  properties: PropertyOutline[];
  /** The tables that refer to this one, and their properties that do. `isOwned` rows live and die with it. */
  children: { name: string; rows: TableOutline; foreignKey: string[]; isOwned: boolean }[];
  /** The link tables that join this one to others. */
  links: LinkOutline[];
}

function camelCase(name: string): string {
  const joined = wordsOf(name)
    .map((word, at) => (at ? word[0]!.toUpperCase() + word.slice(1) : word))
    .join('');
  return /^\p{L}/u.test(joined) && !isUnsafe(joined) ? joined : `_${joined}`;
}

function unique(name: string, taken: string[]): string {
  let free = name;
  for (let count = 2; taken.includes(free); count++) free = name + count;
  return free;
}

function classNameOf(table: TableName, taken: string[]): string {
  const nameOf = (words: string) => singular(camelCase(words).replace(/^./, (first) => first.toUpperCase()));
  const plain = nameOf(table.name);
  const name = table.schema && taken.includes(plain) ? nameOf(fullNameOf(table)) : plain;
  const isReserved = name in globalThis || ['IsNotEmpty', 'IsOptional', 'MaxLength'].includes(name);
  return unique(isReserved ? `${name}Record` : name, taken);
}

type Outlines = Map<TableInfo, TableOutline>;

function parentOf({ table, schema }: ForeignKeyInfo, outlines: Outlines): TableInfo | undefined {
  const infos = [...outlines.keys()].filter((info) => info.schema === schema);
  return (
    infos.find(({ name }) => name === table) ??
    infos.find(({ name }) => name.toLowerCase() === table.toLowerCase())
  );
}

/** Makes a foreign key a reference. If it leads to the parent's whole key, its table is also a child of the parent. */
function relate(info: TableInfo, foreignKey: ForeignKeyInfo, outlines: Outlines): void {
  const { columns, cascades } = foreignKey;
  const parentInfo = parentOf(foreignKey, outlines);
  if (!parentInfo) return;
  const rows = outlines.get(info)!;
  const parent = outlines.get(parentInfo)!;
  const targets = (foreignKey.targets.length ? foreignKey.targets : parentInfo.key).map((name) =>
    name.toLowerCase(),
  );
  const holderOf = (target: PropertyOutline) =>
    rows.properties.find(({ column }) => column === columns[targets.indexOf(target.column.toLowerCase())]);
  const holders = parent.properties.filter(({ key }) => key).map(holderOf);
  if (holders.length !== columns.length || holders.includes(undefined)) {
    const target = columns.length === 1 ? parent.properties.find(holderOf) : undefined;
    if (target) Object.assign(holderOf(target)!, { references: parent, referencedProperty: target.name });
    return;
  }
  if (holders.length === 1) holders[0]!.references = parent;
  const names = holders.map((holder) => holder!.name);
  // Each partition of a table may declare the same key.
  const isKnown = parent.children.some(
    (child) => child.rows === rows && `${child.foreignKey}` === `${names}`,
  );
  if (isKnown || !rows.isAskedFor || !parent.isAskedFor) return;
  // Deleting a master deletes its list, so only rows that the database itself would delete are put in one.
  const isOwned = cascades && parent !== rows && info.key.length > 0;
  const taken = [...parent.properties, ...parent.children].map((other) => other.name);
  parent.children.push({ name: unique(camelCase(info.name), taken), rows, foreignKey: names, isOwned });
}

/** Makes a link table a list of its owner's. */
function addLink(info: TableInfo, rows: TableOutline): void {
  const link = linkIn(info, rows);
  if (link) addLinkTo(link.from.references!, link);
}

/** Its name gives way to those of the properties and the children. */
export function addLinkTo(owner: TableOutline, link: LinkOutline): void {
  const taken = [...owner.properties, ...owner.children, ...owner.links].map(({ name }) => name);
  owner.links.push({ ...link, name: unique(camelCase(link.name), taken) });
}

/** Reads every table and view, with the relations between them. */
export async function readSchema(
  database: Database,
  { schemas, zoneless }: SchemaChoice = {},
): Promise<TableOutline[]> {
  if (Array.isArray(schemas) && !database.dialect.hasSchemas)
    throw new Error('Only PostgreSQL has schemas to choose from.');
  const outlines: Outlines = new Map();
  const add = async (
    table: TableName,
    { isView, isAskedFor }: Pick<TableOutline, 'isView' | 'isAskedFor'>,
  ) => {
    // A view over a table that is gone cannot be described, and is no reason to give up on the rest.
    // Nor is a table that this user may not read.
    const isOptional = isView || !isAskedFor;
    const info = await database
      .inspect(table)
      .catch((error: unknown) => (isOptional ? undefined : Promise.reject(error)));
    if (!info) return;
    const survey = isOptional ? undefined : await surveyData(database, info);
    const names: string[] = [];
    const properties = info.columns.map((column) => {
      const name = unique(camelCase(column.name), names);
      names.push(name);
      return outlineColumn(column, {
        name,
        table: info,
        isView,
        zoneless,
        oddities: survey?.get(column) ?? new Set(),
      });
    });
    const className = classNameOf(
      table,
      [...outlines.values()].map((other) => other.className),
    );
    const { name, schema } = table;
    outlines.set(info, {
      table: name,
      schema,
      fullName: fullNameOf(table),
      className,
      info,
      isView,
      isAskedFor,
      properties,
      children: [],
      links: [],
    });
  };
  for (const table of await database.dialect.tables(database.ask, schemas)) {
    if (!isBookkeeping(table.name)) await add(table, { isView: table.isView, isAskedFor: true });
  }
  for (const [info, { isAskedFor }] of outlines) {
    for (const key of isAskedFor ? info.foreignKeys : []) {
      if (database.dialect.hasSchemas && !parentOf(key, outlines))
        await add({ name: key.table, schema: key.schema }, { isView: false, isAskedFor: false });
      relate(info, key, outlines);
    }
  }
  for (const [info, outline] of outlines) if (outline.isAskedFor) addLink(info, outline);
  return [...outlines.values()];
}
