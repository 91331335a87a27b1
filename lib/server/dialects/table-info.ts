import { append } from '../../model/list-map.js';
import type { StoredType } from '../../model/values/value-types.js';
import type { NumberedTimes } from './numbered-times.js';
import type { Row, TableName } from './sql.js';

/** What a database says of a column. */
export interface ColumnInfo {
  name: string;
  /** As the database spells it, in lower case. */
  sqlType: string;
  /** The value type that fits it. `bytes` is short binary data, and `blob` long. */
  kind: StoredType | 'bytes' | 'blob' | 'unknown';
  nullable: boolean;
  /** A constant default as text; true for an expression. */
  default?: string | true;
  /** The database numbers it. */
  isSerial?: boolean;
  /** The sequence that numbers it. */
  sequence?: string;
  /** The database computes it, so it cannot be written. */
  isGenerated?: boolean;
  /** The database sets it on every update. */
  isStamped?: boolean;
  /** What is written to it may be read back in another spelling, as a UUID in capitals is. */
  isRespelt?: boolean;
  /** In characters. */
  length?: number;
  /** In bytes of UTF-8. */
  size?: number;
  /** Finds a character that it cannot hold. */
  foreignCharacter?: RegExp;
  precision?: number;
  /** Digits after the point, of a decimal or of seconds. */
  scale?: number;
  /** It rounds to multiples of this. */
  step?: bigint;
  range?: { least: bigint; most: bigint };
  /** It turns a fraction into a float, and text that looks like a number into that number. */
  isLossy?: boolean;
  /** A day with a time, which the database takes for no zone's. */
  isZoneless?: boolean;
  /** A float of 32 bits. */
  isSingle?: boolean;
  /** It drops the spaces at the end of a text. */
  isPadded?: boolean;
  /** The instants that it holds, where that is a limit. */
  instants?: { first: string; last: string };
  /** Where it holds numbers and takes any value: what they are to a field of a day or a time. */
  numberedTimes?: NumberedTimes;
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
  /** The parent's, where that is not the current one. */
  schema?: string;
  /** Empty where the parent's primary key is meant. */
  targets: string[];
  /** Whether deleting the parent deletes these rows. */
  cascades: boolean;
  /** Whether deleting the parent sets these columns to null, or to their default. */
  clears: boolean;
  /** Whether deleting the parent, or changing its key, writes to these columns. */
  rewrites: boolean;
}

/** What a database says of a table or a view. */
export interface TableInfo extends TableName {
  /** Tells the running server, or the file, from any other. Missing for a database in memory. */
  server?: string;
  /** The database and the schema that the name was found in. */
  container: string;
  columns: ColumnInfo[];
  key: string[];
  indexes: IndexInfo[];
  foreignKeys: ForeignKeyInfo[];
  /** The CHECK constraints, with the columns that each speaks of. */
  checks: { name: string; columns: string[] }[];
  /** A write may run code of the database's own: a trigger, a rule, or whatever lies behind a view. */
  hasTriggers: boolean;
  /** That code may put a new row into another table, and report no row. */
  divertsRows?: boolean;
  /** Which statements can end in `returning`. */
  returns: { insert: boolean; update: boolean };
  /** What finds a row again after a trigger has changed its key. */
  rowId?: string;
  /** A new row may be given the number of one that has been deleted. */
  reusesKeys?: boolean;
  /** Follows `insert` and `update`, where a clash would otherwise replace another row or be ignored. */
  onConflict?: string;
  /** Whether a rollback takes back its changes, and a locking read locks its rows. */
  isTransactional: boolean;
  /** The session does not commit a lone statement by itself. */
  needsCommit?: boolean;
  /** Its server can be sent the dialect's `loneCommit`. */
  takesLoneCommit?: boolean;
  /** Why it cannot keep a promise of the library's, as the rest of a sentence that starts with its name. */
  weakness?: string;
}

/** Whether the database keeps text in a column, whatever its field's type. */
export function holdsText({ kind }: ColumnInfo): boolean {
  return kind === 'string' || kind === 'text';
}

/** Whether a column holds bytes, or a type that the library knows only as the database's own text for it. */
export function isOpaque({ kind }: ColumnInfo): boolean {
  return kind === 'blob' || kind === 'unknown';
}

/** A dialect's kinds of column, by a pattern for their SQL types. The first that fits counts. */
export type KindPatterns = Partial<Record<ColumnInfo['kind'], RegExp>>;

export function kindOf(sqlType: string, patterns: KindPatterns): ColumnInfo['kind'] {
  const kinds = Object.keys(patterns) as ColumnInfo['kind'][];
  return kinds.find((kind) => patterns[kind]!.test(sqlType)) ?? 'unknown';
}

export function signedRange(bits: number): ColumnInfo['range'] {
  const half = 1n << BigInt(bits - 1);
  return { least: -half, most: half - 1n };
}

/** The columns that an SQL expression names. */
export function columnsNamedIn(expression: string, columns: ColumnInfo[]): string[] {
  const names = expression.replace(/'[^']*'/g, '').match(/"[^"]+"|`[^`]+`|\[[^\]]+\]|[\p{L}\d_$]+/gu) ?? [];
  const bare = names.map((name) => name.replace(/^["`[]|["`\]]$/g, '').toLowerCase());
  return columns.map(({ name }) => name).filter((name) => bare.includes(name.toLowerCase()));
}

function groupByName(rows: Row[]): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) append(groups, `${row.name}`, row);
  return groups;
}

/** Indexes from rows of `name`, `col` and `once`, one for each column, in order. */
export function readIndexes(indexed: Row[]): IndexInfo[] {
  return [...groupByName(indexed)].map(([name, rows]) => ({
    name,
    columns: rows.map(({ col }) => `${col}`),
    isUnique: !!Number(rows[0]!.once),
  }));
}

/** Foreign keys from rows of `name`, `col`, `parent`, `target`, `deleting` and `updating`, one for each column, in order. */
export function readForeignKeys(referring: Row[]): ForeignKeyInfo[] {
  return [...groupByName(referring)].map(([name, rows]) => {
    const { parent, deleting, updating } = rows[0]!;
    return {
      name,
      table: `${parent}`,
      cascades: deleting === 'CASCADE',
      clears: `${deleting}`.startsWith('SET'),
      rewrites: updating === 'CASCADE' || `${deleting} ${updating}`.includes('SET'),
      columns: rows.map(({ col }) => `${col}`),
      targets: rows.flatMap(({ target }) => (target ? [`${target}`] : [])),
    };
  });
}

/** A quoted text or a bare number or boolean, perhaps in parentheses or with a cast. */
const CONSTANT = /^\(?(?:b?'(?<quoted>(?:[^']|'')*)'|(?<bare>-?[\d.]+|true|false))\)?(?:::[\w ".]+)?$/i;

/** A default as a database reports it: the text of a constant, true for an expression. */
export function readDefault(declared: unknown): ColumnInfo['default'] {
  if (declared === null || declared === undefined || /^null\b/i.test(`${declared}`)) return undefined;
  const { quoted, bare } = CONSTANT.exec(`${declared}`)?.groups ?? {};
  return quoted?.replaceAll("''", "'") ?? bare ?? true;
}
