import type { TypeName } from '../../model/field.js';
import { wordsOf } from '../../model/convention/labels.js';
import { isUnsafe } from '../../model/paths.js';
import { ANY_SCALE, decoderOf } from '../repository/mapping/column-values.js';
import type { Database } from '../connection/database.js';
import { isOpaque, type ColumnInfo, type ForeignKeyInfo, type TableInfo } from '../dialects/table-info.js';
import { isBookkeeping } from './own-tables.js';

/** A column as a property. */
export interface PropertyOutline {
  name: string;
  column: string;
  type: TypeName;
  values?: string[];
  key?: boolean;
  generated?: false;
  unique?: boolean;
  readOnly?: boolean;
  nullable: boolean;
  /** It needs a value that nothing else supplies. */
  required: boolean;
  /** In JSON's form. Undefined where the database fills it in. */
  default: unknown;
  maxLength?: number;
  precision?: number;
  scale?: number;
  references?: TableOutline;
}

/** A table as a class. Classes at run time and classes as source code are both made from it. */
export interface TableOutline {
  table: string;
  className: string;
  isView: boolean;
  properties: PropertyOutline[];
  /** The tables that refer to this one, and their properties that do. `isOwned` rows live and die with it. */
  children: { name: string; rows: TableOutline; foreignKey: string[]; isOwned: boolean }[];
}

function camelCase(name: string): string {
  const joined = wordsOf(name)
    .map((word, at) => (at ? word[0]!.toUpperCase() + word.slice(1) : word))
    .join('');
  return /^\p{L}/u.test(joined) && !isUnsafe(joined) ? joined : `_${joined}`;
}

function singular(name: string): string {
  return name
    .replace(/ies$/, 'y')
    .replace(/(ss|x|ch|sh|us)es$/, '$1')
    .replace(/(?<![sui])s$/, '')
    .replace(/([pP])eople$/, '$1erson');
}

function unique(name: string, taken: string[]): string {
  let free = name;
  for (let count = 2; taken.includes(free); count++) free = name + count;
  return free;
}

function typeOf(info: ColumnInfo, table: TableInfo): Exclude<TypeName, 'file'> {
  const { kind } = info;
  if (kind === 'blob' || kind === 'unknown' || kind === 'bytes') return 'string';
  // A Date has only milliseconds, and a key must come back exactly.
  const isInexact = kind === 'text' || (kind === 'datetime' && (info.scale ?? 9) > 3);
  return isInexact && table.key.includes(info.name) ? 'string' : kind;
}

/** What a new record holds in a column that has no default. */
function blankOf(info: ColumnInfo, type: TypeName): unknown {
  if (info.nullable) return null;
  if (type === 'boolean') return false;
  return (type === 'string' || type === 'text') && !info.values ? '' : null;
}

function digitsOf({ precision, scale }: ColumnInfo): Pick<PropertyOutline, 'precision' | 'scale'> {
  return scale === ANY_SCALE ? { precision } : { precision: precision ?? 65, scale };
}

function propertyOf(
  info: ColumnInfo,
  table: TableInfo,
  { name, isView }: { name: string; isView: boolean },
): PropertyOutline {
  const key = table.key.includes(info.name);
  const type = typeOf(info, table);
  const isWhole = type === 'integer' || type === 'bigint';
  const decode = decoderOf(
    { field: { name, rules: [], scale: info.scale }, type, info, sql: '' },
    table.name,
  );
  const constant = typeof info.default === 'string' ? decode(info.default) : undefined;
  // SQLite takes any default for any column.
  const isOdd = constant !== undefined && (isWhole || type === 'number') && isNaN(Number(constant));
  const isFilledIn = info.isSerial || info.isGenerated || info.default === true || isOpaque(info) || isOdd;
  const isTypedKey = key && table.key.length === 1 && isWhole && !info.isSerial;
  return {
    name,
    column: info.name,
    type,
    values: info.values,
    key,
    generated: isTypedKey ? false : undefined,
    unique: !key && table.indexes.some(({ columns, isUnique }) => isUnique && `${columns}` === info.name),
    readOnly: isView || !table.key.length || info.isGenerated || (isOpaque(info) && !key),
    nullable: info.nullable,
    required: !info.nullable && !isFilledIn && info.default === undefined && type !== 'boolean',
    default: isFilledIn ? undefined : (constant ?? blankOf(info, type)),
    maxLength: info.length,
    ...(type === 'decimal' && digitsOf(info)),
  };
}

/** Every integer of SQLite has 64 bits, so only the data tells whether a number can hold a column. */
async function widenIntegers({ ask, dialect }: Database, { name, columns }: TableInfo): Promise<void> {
  const integers = columns.filter(({ kind }) => kind === 'integer');
  const tests = integers.map(
    (column, at) => `max(abs(${dialect.quote(column.name)} * 1.0)) > ${Number.MAX_SAFE_INTEGER} as c${at}`,
  );
  const [row] = tests.length ? await ask(`select ${tests.join(', ')} from ${dialect.quote(name)}`) : [];
  for (const [at, column] of integers.entries()) if (row![`c${at}`]) column.kind = 'bigint';
}

/** Makes a foreign key a reference, and its table a child of its parent, if it leads to the parent's whole key. */
function relate(
  rows: TableOutline,
  info: TableInfo,
  foreignKey: ForeignKeyInfo,
  outlines: Map<TableInfo, TableOutline>,
): void {
  const { table, columns, cascades } = foreignKey;
  const infos = [...outlines.keys()];
  const parentInfo =
    infos.find(({ name }) => name === table) ??
    infos.find(({ name }) => name.toLowerCase() === table.toLowerCase());
  if (!parentInfo) return;
  const parent = outlines.get(parentInfo)!;
  const targets = foreignKey.targets.length ? foreignKey.targets : parentInfo.key;
  const holders = parent.properties
    .filter(({ key }) => key)
    .map((key) => rows.properties.find(({ column }) => column === columns[targets.indexOf(key.column)]));
  if (holders.length !== columns.length || holders.includes(undefined)) return;
  if (holders.length === 1) holders[0]!.references = parent;
  // Deleting a master deletes its list, so only rows that the database itself would delete are put in one.
  const isOwned = cascades && parent !== rows && info.key.length > 0;
  const taken = [...parent.properties, ...parent.children].map((other) => other.name);
  const name = unique(camelCase(info.name), taken);
  parent.children.push({ name, rows, foreignKey: holders.map((holder) => holder!.name), isOwned });
}

/** Reads every table and view, with the relations between them. */
export async function readSchema(database: Database): Promise<TableOutline[]> {
  const outlines = new Map<TableInfo, TableOutline>();
  for (const { name, isView } of await database.dialect.tables(database.ask)) {
    // A view over a table that is gone cannot be described, and is no reason to give up on the rest.
    const info = isBookkeeping(name)
      ? undefined
      : await database.inspect(name).catch((error: unknown) => (isView ? undefined : Promise.reject(error)));
    if (!info) continue;
    if (database.dialect.name === 'sqlite' && !isView) await widenIntegers(database, info);
    const names: string[] = [];
    for (const column of info.columns) names.push(unique(camelCase(column.name), names));
    const className = singular(camelCase(name).replace(/^./, (first) => first.toUpperCase()));
    outlines.set(info, {
      table: name,
      className: unique(
        className in globalThis || /^(IsNotEmpty|IsOptional|MaxLength)$/.test(className)
          ? `${className}Record`
          : className,
        [...outlines.values()].map((other) => other.className),
      ),
      isView,
      properties: info.columns.map((column, at) => propertyOf(column, info, { name: names[at]!, isView })),
      children: [],
    });
  }
  for (const [info, rows] of outlines) for (const key of info.foreignKeys) relate(rows, info, key, outlines);
  return [...outlines.values()];
}
