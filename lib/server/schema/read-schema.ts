import type { TypeName } from '../../model/field.js';
import { wordsOf } from '../../model/convention/labels.js';
import { isUnsafe } from '../../model/paths.js';
import { decoderOf } from '../repository/mapping/column-values.js';
import type { Database } from '../connection/database.js';
import type { ColumnInfo, TableInfo } from '../dialects/dialect.js';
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

function propertyOf(info: ColumnInfo, table: TableInfo, isView: boolean, name: string): PropertyOutline {
  const isOpaque = info.kind === 'blob' || info.kind === 'unknown';
  const key = table.key.includes(info.name);
  // A Date has only milliseconds, and a key must come back exactly.
  const isText =
    isOpaque ||
    info.kind === 'bytes' ||
    (key && (info.kind === 'text' || (info.kind === 'datetime' && (info.scale ?? 9) > 3)));
  const type = isText ? 'string' : (info.kind as Exclude<TypeName, 'file'>);
  const field = { name, rules: [], scale: info.scale };
  const constant =
    typeof info.default === 'string'
      ? decoderOf({ field, type, info, sql: '' }, table.name)(info.default)
      : undefined;
  // SQLite takes any default for any column.
  const isOdd = constant !== undefined && /^(integer|number|bigint)/.test(type) && isNaN(Number(constant));
  const isFilledIn = info.isSerial || info.isGenerated || info.default === true || isOpaque || isOdd;
  const blank = type === 'boolean' ? false : /^(string|text)/.test(type) && !info.values ? '' : null;
  return {
    name,
    column: info.name,
    type,
    values: info.values,
    key,
    generated:
      table.key.length === 1 && key && !info.isSerial && /^(integer|bigint)/.test(type) ? false : undefined,
    unique: !key && table.indexes.some(({ columns, isUnique }) => isUnique && `${columns}` === info.name),
    readOnly: isView || !table.key.length || info.isGenerated || (isOpaque && !key),
    nullable: info.nullable,
    required: !info.nullable && !isFilledIn && info.default === undefined && type !== 'boolean',
    default: isFilledIn ? undefined : (constant ?? (info.nullable ? null : blank)),
    maxLength: info.length,
    ...(type === 'decimal' &&
      (info.scale === 30
        ? { precision: info.precision }
        : { precision: info.precision ?? 65, scale: info.scale })),
  };
}

/** Every integer of SQLite has 64 bits, so only the data tells whether a number can hold a column. */
async function widenIntegers({ ask, dialect }: Database, { name, columns }: TableInfo): Promise<void> {
  const integers = columns.filter(({ kind }) => kind === 'integer');
  const tests = integers.map(
    (column, at) => `max(abs(${dialect.quote(column.name)} * 1.0)) > ${Number.MAX_SAFE_INTEGER} as c${at}`,
  );
  const [row] = tests.length ? await ask(`select ${tests.join(', ')} from ${dialect.quote(name)}`) : [];
  integers.forEach((column, at) => row![`c${at}`] && (column.kind = 'bigint'));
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
      properties: info.columns.map((column, at) => propertyOf(column, info, isView, names[at]!)),
      children: [],
    });
  }
  for (const [info, rows] of outlines) {
    for (const { table, columns, targets, cascades } of info.foreignKeys) {
      const [parentInfo, parent] =
        [...outlines].find(([other]) => other.name === table) ??
        [...outlines].find(([other]) => other.name.toLowerCase() === table.toLowerCase()) ??
        [];
      const keys = parent?.properties.filter(({ key }) => key) ?? [];
      const holders = keys.map(({ column }) =>
        rows.properties.find(
          (property) =>
            property.column === columns[(targets.length ? targets : parentInfo!.key).indexOf(column)],
        ),
      );
      if (!parent || holders.length !== columns.length || holders.includes(undefined)) continue;
      if (holders.length === 1) holders[0]!.references = parent;
      // Deleting a master deletes its list, so only rows that the database itself would delete are put in one.
      const isOwned = cascades && parent !== rows && info.key.length > 0;
      const name = unique(
        camelCase(info.name),
        [...parent.properties, ...parent.children].map((other) => other.name),
      );
      parent.children.push({ name, rows, foreignKey: holders.map((holder) => holder!.name), isOwned });
    }
  }
  return [...outlines.values()];
}
