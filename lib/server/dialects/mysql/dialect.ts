import type { Column, Dialect } from '../dialect.js';
import {
  hideMarks,
  isDigits,
  joinSql,
  likePattern,
  sql,
  sqlClock,
  sqlInstant,
  type Row,
  type Sql,
} from '../sql.js';
import { holdsText } from '../table-info.js';
import { failure, refuseWarnings } from './failures.js';
import { inspect } from './inspect.js';
import { loneCommit } from './lone-commit.js';
import { numbers } from './numbers.js';
import { queryOptions, sessions } from './sessions.js';
import { isShape, selectShape, shapeOf } from './shapes.js';
import { urls } from './urls.js';

const COLLATION = 'utf8mb4_unicode_520_ci';
const NEW_TYPES = {
  text: 'longtext',
  integer: 'bigint',
  bigint: 'bigint',
  number: 'double',
  boolean: 'tinyint(1)',
  date: 'date',
  time: 'time(3)',
  datetime: 'datetime(3)',
  localdatetime: 'datetime(6)',
  json: 'json',
};

type Written = [{ affectedRows: number; insertId: number | string }];

const quote = (identifier: string) => `\`${hideMarks(identifier).replaceAll('`', '``')}\``;
const isTimestamp = ({ info }: Column) => info.sqlType.startsWith('timestamp');
const inUtf8 = (expression: string) => `convert(${expression} using utf8mb4)`;

function value(column: Column, given: unknown): Sql {
  const { type, info } = column;
  if (isShape(info)) return shapeOf(`${given}`);
  if (info.kind === 'bytes') return sql('unhex(?)', given);
  if (type === 'datetime' && isTimestamp(column))
    return sql('from_unixtime(?)', Date.parse(`${given}`) / 1000);
  if (type === 'datetime' && info.kind === 'datetime') return sql('?', sqlInstant(given));
  if (type === 'localdatetime') return sql('?', sqlClock(given));
  // Digits go as a literal: MySQL would compare a quoted number as a float.
  if (!holdsText(info) && (type === 'bigint' || type === 'decimal') && isDigits(given))
    return sql(`${given}`);
  return sql('?', typeof given === 'boolean' ? Number(given) : given);
}

function sortKey({ info, sql: name }: Column): string {
  const sortsOddly = holdsText(info) && (info.values || info.collation?.endsWith('_bin'));
  return sortsOddly ? `${inUtf8(name)} collate ${COLLATION}` : name;
}

export const mysql: Dialect = {
  title: 'MySQL, MariaDB',
  urls,
  sessions,
  loneCommit,
  quote,
  forUpdate: ' for update',
  noValues: '() values ()',
  holdsNul: true,

  rows: (result) => (result as [Row[]])[0],
  countWritten: (result) => (result as Written)[0].affectedRows,
  // Only the first key is reported. One statement's keys follow each other, in steps that a cluster widens.
  async numberedKeys(result, count, ask) {
    const first = BigInt((result as Written)[0].insertId);
    const [settings] = count > 1 ? await ask('select @@auto_increment_increment as step') : [];
    const step = BigInt(`${settings?.step ?? 1}`);
    return Array.from({ length: count }, (_, at) => `${first + BigInt(at) * step}`);
  },
  refuseWarnings,
  failure,
  // A Galera node that has lost its cluster answers "unknown command".
  unavailableCodes:
    /^(PROTOCOL_\w+|ER_(CON_COUNT_ERROR|SERVER_SHUTDOWN|CONNECTION_KILLED|LOCK_WAIT_TIMEOUT|UNKNOWN_COM_ERROR|QUERY_INTERRUPTED|ERROR_DURING_COMMIT))$/,

  keysShareCollation: true,
  hasSchemas: false,
  async tables(ask) {
    const rows = await ask(
      'select table_name as name, table_type as type from information_schema.tables where table_schema = database() order by 1',
    );
    return rows.map(({ name, type }) => ({ name: `${name}`, isView: type === 'VIEW' }));
  },
  inspect,
  oddities({ kind, sqlType, nullable, values }, name) {
    // Access writes -1 for true.
    if (kind === 'boolean' && sqlType.startsWith('tinyint')) return { integers: `${name} not in (-1, 0, 1)` };
    if (kind === 'time') return { text: `${name} < '00:00' or ${name} >= '24:00'` };
    if (nullable) return {};
    if (kind === 'date' || kind === 'datetime') return { blanks: `cast(${name} as char) like '0000-00%'` };
    return values ? { blanks: `${name} = ''` } : {};
  },

  select(column) {
    const { sql: name, type, info, field } = column;
    if (isShape(info)) return selectShape(name);
    if (info.kind === 'bytes') return `lower(hex(${name}))`;
    if (info.kind === 'blob' && field.readOnly) return `concat(length(${name}), ' bytes')`;
    if (info.sqlType.startsWith('bit')) return `cast(${name} + 0 as char)`;
    if (isTimestamp(column) && type === 'datetime')
      return `cast(timestampadd(microsecond, unix_timestamp(${name}) * 1000000, '1970-01-01') as char)`;
    const isReadAsItIs = holdsText(info) || info.kind === 'integer' || info.kind === 'boolean';
    return isReadAsItIs ? name : `cast(${name} as char)`;
  },
  lengthOf: (expression) => `length(${expression})`,
  value,
  compare(column, operator, given, { isFound } = {}) {
    if (!holdsText(column.info) || operator !== '=')
      return joinSql([sortKey(column), operator, value(column, given)], ' ');
    const text = `${given}`;
    const isUtf8 = column.info.collation?.startsWith('utf8mb4');
    const exact = `cast(${isUtf8 ? column.sql : inUtf8(column.sql)} as binary) = ?`;
    // The loose half finds the row by an index; it cannot be asked of a character that the column cannot hold.
    const canUseIndex = isUtf8 || /^[ -~]*$/.test(text);
    return !isFound && canUseIndex ? sql(`(${column.sql} = ? and ${exact})`, text, text) : sql(exact, text);
  },
  sortKeys: (column) => [sortKey(column)],
  exactSortKey: (column) => `md5(${column.sql})`,
  hasItem({ sql: name }, item) {
    const list = `if(json_valid(${name}), ${inUtf8(name)}, '[]') collate utf8mb4_bin`;
    return sql(`json_contains(${list}, ?)`, JSON.stringify(item));
  },
  alike(inner, outer) {
    const { collation } = inner.info;
    if (!collation || !outer.info.collation || collation === outer.info.collation) return undefined;
    return {
      inner: inner.sql,
      outer: `convert(${outer.sql} using ${collation.split('_')[0]}) collate ${collation}`,
    };
  },
  numbers,
  contains: (expression, text) =>
    sql(
      `lower(${inUtf8(expression)}) collate utf8mb4_bin like lower(${inUtf8('?')}) escape '!'`,
      likePattern(text),
    ),

  columnType({ type, length, precision = 19, scale, isIndexed, isIdentity, isCrowded }) {
    if (type === 'string' || (type === 'text' && isIndexed)) {
      if (!isIndexed && (isCrowded || (length ?? 0) > 2000)) return 'mediumtext';
      return `varchar(${length ?? 255})${isIdentity ? ' collate utf8mb4_bin' : ''}`;
    }
    if (type !== 'decimal') return NEW_TYPES[type];
    if (scale === undefined) return `decimal(${Math.min(precision + 30, 65)},30)`;
    return `decimal(${precision},${scale})`;
  },
  bytesType: 'mediumblob',
  serialKey: (type) => `${type === 'bigint' ? 'bigint' : 'int'} not null auto_increment primary key`,
  tableOptions: ` engine = InnoDB character set utf8mb4 collate ${COLLATION}`,
  altersConstraints: true,
  createDatabase: (settings) => ({
    // Knex hides the password from a spread.
    settings: { ...settings, password: settings.password, database: undefined },
    statement: `create database if not exists ${quote(`${settings.database}`)} character set utf8mb4 collate ${COLLATION}`,
  }),
};

/** mysql2 can be told for each query to leave dates and long numbers as text, which spares the server a cast. */
export const mysql2: Dialect = {
  ...mysql,
  sessions: { ...sessions, queryOptions },
  select: (column) =>
    /^(date|bigint|decimal)/.test(column.info.sqlType) ? column.sql : mysql.select(column),
};
