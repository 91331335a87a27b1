import type { Row } from '../sql.js';
import { kindOf, readDefault, signedRange, type ColumnInfo, type KindPatterns } from '../table-info.js';

const BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64 };
const KINDS: KindPatterns = {
  boolean: /^(tinyint|bit)\(1\)/,
  bigint: /^(bigint|bit\((5[3-9]|6\d))/,
  integer: /^(\w*int\b(?<!point)|year|bit)/,
  decimal: /^decimal/,
  number: /^(float|double)/,
  datetime: /^(datetime|timestamp)/,
  date: /^date/,
  time: /^time/,
  json: /^json/,
  text: /^\w*text/,
  string: /^((var)?char|enum|set|uuid|inet)/,
  bytes: /^(var)?binary\(\d\d?\)/,
  blob: /binary|blob/,
};
const RESPELT_TYPES = ['set', 'uuid', 'inet4', 'inet6', 'json', 'binary', 'float'];
const TIMESTAMPS = { first: '1970-01-01T00:00:01.000Z', last: '2038-01-19T03:14:07.000Z' };

const BEYOND_PLANE_0 = /[\u{10000}-\u{10ffff}]/u;
/** By character set: what finds a character that it lacks. MySQL's latin1 is Windows-1252. */
const FOREIGN_CHARACTERS: Record<string, RegExp> = {
  utf8: BEYOND_PLANE_0,
  utf8mb3: BEYOND_PLANE_0,
  ucs2: BEYOND_PLANE_0,
  latin1: /[^\p{ASCII}\u00a0-\u00ff\u0081\u008d\u008f\u0090\u009d€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/u,
  ascii: /\P{ASCII}/u,
};

/** What is known of the server and the table that a column is in. */
export interface Surroundings {
  isMariaDb: boolean;
  /** The character set that this connection sends text in. */
  clientCharset: string;
  /** MariaDB's JSON is a text column with a check. */
  jsonColumns: string[];
}

function rangeOf(base: string, sqlType: string, digits = '1'): ColumnInfo['range'] {
  if (base === 'bit') return { least: 0n, most: 2n ** BigInt(digits) - 1n };
  if (base === 'year') return { least: 1901n, most: 2155n };
  const bits = BITS[base];
  if (!bits) return undefined;
  return sqlType.includes('unsigned') ? { least: 0n, most: 2n ** BigInt(bits) - 1n } : signedRange(bits);
}

function membersOf(declared: string): string[] {
  return [...declared.matchAll(/'((?:[^']|'')*)'/g)].map(([, member]) => member!.replaceAll("''", "'"));
}

/** Text must fit both the connection and the column. */
function foreignCharacterOf(charset: string, clientCharset: string): RegExp | undefined {
  const patterns = [charset, clientCharset].flatMap((name) => FOREIGN_CHARACTERS[name]?.source ?? []);
  return patterns.length ? RegExp(patterns.join('|'), 'u') : undefined;
}

/** A column from its row of `information_schema.columns`. */
export function readColumn(row: Row, { isMariaDb, clientCharset, jsonColumns }: Surroundings): ColumnInfo {
  const name = `${row.name}`;
  const sqlType = `${row.type}`.toLowerCase();
  const extra = `${row.extra}`.toLowerCase();
  const kind = jsonColumns.includes(name) ? 'json' : kindOf(sqlType, KINDS);
  const {
    base = '',
    digits,
    places,
  } = /^(?<base>\w+)(?:\((?<digits>\d+)(?:,(?<places>\d+))?)?/.exec(sqlType)?.groups ?? {};
  // MariaDB quotes a constant default; MySQL gives it bare, and marks an expression instead.
  const isBare = !isMariaDb && row.fallback !== null && base !== 'bit';
  const secondPlaces = kind === 'datetime' || kind === 'time' ? Number(digits ?? 0) : undefined;
  const charset = `${row.charset ?? 'utf8mb4'}`;
  const isKnownCharset = charset === 'utf8mb4' || charset in FOREIGN_CHARACTERS;
  return {
    name,
    sqlType,
    kind,
    nullable: row.nullable === 'YES',
    default: isBare ? extra.includes('default_generated') || `${row.fallback}` : readDefault(row.fallback),
    isSerial: extra.includes('auto_increment'),
    isGenerated: /virtual|stored|persistent/.test(extra),
    isStamped: extra.includes('on update'),
    isRespelt: RESPELT_TYPES.includes(base) || !isKnownCharset,
    isZoneless: base === 'datetime',
    isSingle: base === 'float',
    isPadded: base === 'char',
    instants: base === 'timestamp' ? TIMESTAMPS : undefined,
    length: base.endsWith('char') ? Number(digits) : undefined,
    size: base.endsWith('text') ? Number(row.size) : undefined,
    foreignCharacter: foreignCharacterOf(charset, clientCharset),
    precision: places ? Number(digits) : undefined,
    scale: places ? Number(places) : secondPlaces,
    range: rangeOf(base, sqlType, digits),
    collation: row.collation ? `${row.collation}` : undefined,
    values: base === 'enum' ? membersOf(`${row.type}`) : undefined,
  };
}
