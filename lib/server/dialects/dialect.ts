import type { Field } from '../../model/field.js';
import type { StoredType } from '../../model/values/value-types.js';
import type { LoneCommit } from './lone-commit.js';
import type { Numbers } from './numbers.js';
import type { Ask, Row, Sql, TableName } from './sql.js';
import type { ColumnInfo, TableInfo } from './table-info.js';
import type { Urls } from './urls.js';

/** A field with the column that holds it. */
export interface Column {
  field: Field;
  /** The value type that is stored: `json` for a list. */
  type: StoredType;
  info: ColumnInfo;
  /** The quoted name. */
  sql: string;
}

/** Why a statement failed. `name` is that of the index or constraint. */
export interface Failure {
  /** `missing` is a null where none may be; `value` is one that a column cannot hold, or be compared with. */
  kind: 'unique' | 'foreignKey' | 'check' | 'missing' | 'value' | 'retry' | 'noDatabase';
  name?: string;
  columns?: string[];
  /** Of a check that is known only by what it says. */
  expression?: string;
  /** Which of the statement's values was refused, counted from 0. */
  valueIndex?: number;
  /** What a trigger said, in its author's words. */
  message?: string;
}

/**
 * What a column may hold against its declared type: other numbers than 0 and 1 in a boolean, instants among clock
 * times, values that are read as blank where none may be, or texts over its length.
 */
export type Oddity =
  | 'bytes'
  | 'text'
  | 'fractions'
  | 'longIntegers'
  | 'integers'
  | 'instants'
  | 'otherTimes'
  | 'blanks'
  | 'longTexts';

export type DriverError = Error & {
  code?: string;
  errno?: number;
  sqlMessage?: string;
  constraint?: string;
  column?: string;
  /** What the database said, without the statement that Knex puts in front of `message`. */
  ownWords?: string;
  routine?: string;
  where?: string;
};

/** A driver's own connection. Only its dialect knows what is in it. */
export type Connection = object;

export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** How connections and transactions differ between databases. */
export interface Sessions {
  /** Starts a transaction that is going to write. */
  begin: string;
  /** Whether statements go over a socket, which can be cut while one of them is under way. */
  isRemote: boolean;
  /** Whether DDL commits the transaction that it is in. */
  commitsAtDdl: boolean;
  /** Selects `name`, which tells where a table's name is looked up just now. */
  namespace?: string;
  /** Passed to the driver with each statement that may give rows. */
  queryOptions?(connection: Connection): Row;
  /** Sets what the library relies on, once for each connection. */
  prepare?(connection: Connection): Promise<void>;
  /** Ends a connection's transaction at once, by force. Returns whether the connection can be used again. */
  abort(connection: Connection): boolean;
  /** What a failed statement does to its transaction. An `aborted` one can be saved by going back to a savepoint. */
  aftermath(failure: Failure | undefined): 'goesOn' | 'aborted' | 'rolledBack';
  /** Stands in for row locks on a table that has none. `take` selects `taken`. */
  tableLock?: { take(table: string): Sql; release(table: string): Sql };
}

/** All that differs between databases. Adding one means writing one of these, and naming it in `index.ts`. */
export interface Dialect {
  /** What messages call it. */
  title: string;
  urls: Urls;
  sessions: Sessions;
  loneCommit?: LoneCommit;
  quote(identifier: string): string;
  /** Ends a select that is to lock its rows. */
  forUpdate: string;
  /** Ends an insert that has no columns. */
  noValues: string;
  /** Whether text may hold the character U+0000. */
  holdsNul: boolean;

  rows(result: unknown): Row[];
  /** How many rows the statement that has just run wrote. */
  countWritten(result: unknown, ask: Ask): number | Promise<number>;
  /** The keys that an insert with no `returning` gave to its rows. */
  numberedKeys?(result: unknown, count: number, ask: Ask): Promise<string[]>;
  /** Throws if the statement that has just run changed a value to make it fit, as a lenient session does. */
  refuseWarnings?(ask: Ask): Promise<void>;
  failure(error: DriverError): Failure | undefined;
  /** The codes of errors that say nothing about a statement, only that it could not be run just now. */
  unavailableCodes: RegExp;

  /** A `?` that is no placeholder, in a statement whose values are named. Default: as it is. */
  questionMark?: string;
  /** Whether a foreign key's column must have the collation of the one that it refers to. */
  keysShareCollation?: boolean;

  /** Whether there are schemas within a database. */
  hasSchemas: boolean;
  /** With no `schemas`, those of the current one. */
  tables(ask: Ask, schemas?: string[] | 'all'): Promise<(TableName & { isView: boolean })[]>;
  inspect(ask: Ask, table: TableName): Promise<TableInfo | undefined>;
  /** For each oddity that a column can have, the test of a row for it. */
  oddities(column: ColumnInfo, quotedName: string): Partial<Record<Oddity, string>>;

  /** The expression that reads a column with nothing lost, whatever the driver's options. */
  select(column: Column): string;
  /** The expression for the length of a text, in bytes or characters. */
  lengthOf(expression: string): string;
  /** The expression that writes a value, which is in JSON's form and not null. */
  value(column: Column, value: unknown): Sql;
  /** What an update writes in place of `value`'s expression, where that depends on what the cell holds. */
  replacement?(column: Column, value: unknown, usual: Sql): Sql;
  /** `=` is exact, letter case included. With `isFound`, the row is found by other means and no index is needed. */
  compare(column: Column, operator: Comparison, value: unknown, options?: { isFound?: boolean }): Sql;
  /** The expressions that sort a column as its type. */
  sortKeys(column: Column): string[];
  /** An expression to sort a column by, under which only equal values tie. */
  exactSortKey(column: Column): string;
  /** What follows each direction, so that blanks sort as the smallest value. */
  nulls?: { asc: string; desc: string };
  /** Whether an expression holds some text, in any case. */
  contains(expression: string, text: string): Sql;
  /** Whether a column's list in JSON has an item, which is in JSON's form. */
  hasItem(column: Column, item: unknown): Sql;
  /** Expressions under which two columns can be equal, where no foreign key has made them alike. Default: as they are. */
  alike?(inner: Column, outer: Column): { inner: string; outer: string } | undefined;
  numbers: Numbers;
  /** Whether `exists` stays quick where no index finds its rows. Elsewhere `in` does. */
  hashesExists?: boolean;
  /** For a column that a sequence numbers. `next` and `current` select `value`. */
  sequences?: {
    next(column: ColumnInfo): Sql;
    current(column: ColumnInfo): Sql;
    /** After rows were inserted with keys of their own, makes the numbering go on behind them. */
    catchUp(quotedTable: string, column: ColumnInfo): Sql;
  };

  /** The SQL type of a new column. */
  columnType(column: NewColumn): string;
  /** The SQL type of a column for a megabyte of bytes. */
  bytesType: string;
  /** The whole definition of a key that the database numbers. */
  serialKey(type: 'integer' | 'bigint'): string;
  tableOptions: string;
  /** Whether a foreign key can be added to a column that exists. */
  altersConstraints: boolean;
  /** The connection settings that reach the server without the database, and the statement that creates it. */
  createDatabase?(settings: Row): { settings: Row; statement: string };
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
