import type { Field, TypeName } from '../../model/field.js';

/** A piece of SQL and the values for its `?` marks. */
export type Sql = [text: string, ...values: unknown[]];
export type Row = Record<string, unknown>;

/** Runs a statement and gives its rows. */
export type Ask = (...sql: Sql) => Promise<Row[]>;

/** What a database says of a column. */
export interface ColumnInfo {
  name: string;
  /** As the database spells it, in lower case. */
  sqlType: string;
  /** The value type that fits it. `bytes` is short binary data, and `blob` long. */
  kind: Exclude<TypeName, 'file'> | 'bytes' | 'blob' | 'unknown';
  nullable: boolean;
  /** A constant default as text; true for an expression. */
  default?: string | true;
  /** The database numbers it. */
  isSerial?: boolean;
  /** The database computes it, so it cannot be written. */
  isGenerated?: boolean;
  /** The database sets or respells it on every update. */
  isStamped?: boolean;
  /** In characters. */
  length?: number;
  /** In bytes of UTF-8. */
  size?: number;
  precision?: number;
  /** Digits after the point, of a decimal or of seconds. */
  scale?: number;
  range?: [least: bigint, most: bigint];
  /** It turns a fraction into a float, and text that looks like a number into that number. */
  isLossy?: boolean;
  /** A float of 32 bits. */
  isSingle?: boolean;
  /** It drops the spaces at the end of a text. */
  isPadded?: boolean;
  /** The first and the last instant that it holds, where that is a limit. */
  instants?: [string, string];
  collation?: string;
  values?: string[];
}

export interface IndexInfo {
  name: string;
  columns: string[];
  isUnique: boolean;
}

export interface ForeignKeyInfo {
  name: string;
  columns: string[];
  table: string;
  /** Empty where the parent's primary key is meant. */
  targets: string[];
  /** Whether deleting the parent deletes these rows. */
  cascades: boolean;
}

/** What a database says of a table or a view. */
export interface TableInfo {
  name: string;
  columns: ColumnInfo[];
  key: string[];
  indexes: IndexInfo[];
  foreignKeys: ForeignKeyInfo[];
}

/** A field with the column that holds it. */
export interface Column {
  field: Field;
  /** The value type that is stored: `json` for a list. */
  type: Exclude<TypeName, 'file'>;
  info: ColumnInfo;
  /** The quoted name. */
  sql: string;
}

/** Why a statement failed. `name` is that of the index or constraint. */
export interface Failure {
  kind: 'unique' | 'foreignKey' | 'check' | 'value' | 'retry' | 'noDatabase';
  name?: string;
  columns?: string[];
}

export type DriverError = Error & {
  code?: string;
  errno?: number;
  sqlMessage?: string;
  constraint?: string;
  column?: string;
};

/** All that differs between databases. Adding one means writing one of these. */
export interface Dialect {
  name: 'mysql' | 'postgres' | 'sqlite';
  quote(identifier: string): string;
  /** Passed to the driver with each statement. */
  queryOptions?: Row;
  rows(result: unknown): Row[];
  /** Ends a select that is to lock its rows. */
  forUpdate: string;
  /** Whether an insert or an update can give back columns. Without that, `written` tells what happened. */
  hasReturning: boolean;
  written?(result: unknown): { count: number; firstKey: bigint };
  /** Ends an insert that has no columns. */
  noValues: string;
  /** Whether text may hold the character U+0000. */
  holdsNul: boolean;

  tables(ask: Ask): Promise<{ name: string; isView: boolean }[]>;
  inspect(ask: Ask, table: string): Promise<TableInfo | undefined>;
  failure(error: DriverError): Failure | undefined;

  /** The expression that reads a column with nothing lost, whatever the driver's options. */
  select(column: Column): string;
  /** The expression that writes a value, which is in JSON's form and not null. */
  value(column: Column, value: unknown): Sql;
  /** `=` is exact, letter case included. With `isFound`, the row is found by other means and no index is needed. */
  compare(column: Column, operator: '=' | '<' | '<=' | '>' | '>=', value: unknown, isFound?: boolean): Sql;
  /** The expressions that sort a column as its type. */
  sortKeys(column: Column): string[];
  /** What follows `asc` or `desc`, so that blanks sort as the smallest value. */
  nulls?(descending: boolean): string;
  /** Whether an expression holds some text, in any case. */
  contains(expression: string, text: string): Sql;
  /** After rows were inserted with keys of their own, makes the numbering go on behind them. */
  catchUp?(table: string, column: string): Sql;

  /** The SQL type of a new column. */
  columnType(column: NewColumn): string;
  /** The whole definition of a key that the database numbers. */
  serialKey(type: 'integer' | 'bigint'): string;
  tableOptions: string;
  /** Whether a foreign key can be added to a column that exists. */
  altersConstraints: boolean;
  /** The connection settings that reach the server without the database, and the statement that creates it. */
  createDatabase?(settings: Row): { settings: Row; sql: string };
}

/** What decides a new column's SQL type. */
export interface NewColumn {
  type: Column['type'];
  length?: number;
  precision?: number;
  scale?: number;
  /** Part of a key or an index. */
  isIndexed: boolean;
  /** Identifies a row, so only equal text may count as the same. */
  isIdentity: boolean;
  /** One of so many columns that a row's size matters. */
  isCrowded: boolean;
}

/** Stands for a `?` in a name such as `Paid?` until the statement is run, since Knex takes any for a value's place. */
export const HIDDEN_MARK = '\uffff';

export function hideMarks(identifier: string): string {
  return identifier.replaceAll('?', HIDDEN_MARK);
}

/** Quotes a name as standard SQL does. */
export function doubleQuote(identifier: string): string {
  return `"${hideMarks(identifier).replace(/"/g, '""')}"`;
}

/** Whether the database keeps text in a column, whatever its field's type. */
export function holdsText({ kind }: ColumnInfo): boolean {
  return kind === 'string' || kind === 'text';
}

/** The pattern for `like ? escape '!'` that finds exactly some text. */
export function likePattern(text: string): string {
  return `%${text.replace(/[!%_]/g, '!$&')}%`;
}

/** An instant in JSON's form as SQL writes it, in UTC. */
export function sqlInstant(iso: unknown): string {
  return `${iso}`.replace('T', ' ').replace('Z', '');
}

export function signedRange(bits: number, isUnsigned = false): [bigint, bigint] {
  const half = 1n << BigInt(bits - 1);
  return isUnsigned ? [0n, 2n * half - 1n] : [-half, half - 1n];
}

/** Gathers rows that each name one column into one entry for each `name`. */
export function byName<T>(rows: Row[], make: (rows: Row[], name: string) => T): T[] {
  const names = new Set(rows.map(({ name }) => `${name}`));
  return [...names].map((name) =>
    make(
      rows.filter((row) => `${row.name}` === name),
      name,
    ),
  );
}

/** Foreign keys from rows of `name`, `col`, `parent`, `target` and `action`, one for each column, in order. */
export function readForeignKeys(referring: Row[]): ForeignKeyInfo[] {
  return byName(referring, (rows, name) => ({
    name,
    table: `${rows[0]!.parent}`,
    cascades: rows[0]!.action === 'CASCADE',
    columns: rows.map(({ col }) => `${col}`),
    targets: rows.flatMap(({ target }) => (target ? [`${target}`] : [])),
  }));
}

/** A default as a database reports it: the text of a constant, true for an expression. */
export function readDefault(sql: unknown): ColumnInfo['default'] {
  if (sql === null || sql === undefined || /^null\b/i.test(`${sql}`)) return undefined;
  const [, quoted, bare] =
    /^\(?(?:b?'((?:[^']|'')*)'|(-?[\d.]+|true|false))\)?(?:::[\w ".]+)?$/i.exec(`${sql}`) ?? [];
  return quoted?.replace(/''/g, "'") ?? bare ?? true;
}
