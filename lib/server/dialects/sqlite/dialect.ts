import type { Column, Dialect, DriverError, Failure, Oddity, Sessions } from '../dialect.js';
import { doubleQuote, isDigits, sql, sqlClock, sqlInstant, type Sql } from '../sql.js';
import type { ColumnInfo } from '../table-info.js';
import { inspect } from './inspect.js';
import { numbers } from './numbers.js';
import { asUsualNumber, inMilliseconds, keepingUnit } from './times.js';
import { urls } from './urls.js';

const ZEROS = '0'.repeat(36);
const NEW_TYPES = {
  text: 'text',
  integer: 'integer',
  bigint: 'bigint',
  number: 'real',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  localdatetime: 'datetime',
  json: 'json_text',
};
const CONSTRAINTS: Record<string, Failure['kind']> = {
  UNIQUE: 'unique',
  'NOT NULL': 'missing',
  'FOREIGN KEY': 'foreignKey',
};
const CONSTRAINT_FAILED =
  /(?<constraint>UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed:? ?(?<names>.*)$/s;
const WRONG_TYPE = /cannot store \w+ value in \w+ column [^.]*\.(.*)$/;

interface SqliteConnection {
  /** The `sqlite3` driver does not tell. */
  inTransaction?: boolean;
  exec(text: string, done: () => void): void;
}

const sessions: Sessions = {
  // A transaction that reads first could not wait for the write lock later: the other writer would wait for it in turn.
  begin: 'begin immediate',
  isRemote: false,
  commitsAtDdl: false,
  // Closing the connection would lose a database that is in memory.
  abort(given) {
    const connection = given as SqliteConnection;
    try {
      if (connection.inTransaction !== false) connection.exec('rollback', () => {});
      return true;
    } catch {
      return false;
    }
  },
  aftermath: () => 'goesOn',
};

function failure(error: DriverError): Failure | undefined {
  const { code = '' } = error;
  if (code.startsWith('SQLITE_BUSY')) return { kind: 'retry' };
  if (code === 'SQLITE_MISMATCH' || code === 'SQLITE_TOOBIG') return { kind: 'value' };
  if (!code.startsWith('SQLITE_CONSTRAINT')) return undefined;
  const words = error.ownWords ?? error.message;
  if (WRONG_TYPE.test(words)) return { kind: 'value', columns: WRONG_TYPE.exec(words)!.slice(1) };
  const { constraint, names = '' } = CONSTRAINT_FAILED.exec(words)?.groups ?? {};
  if (!constraint) return { kind: 'check', message: error.ownWords };
  const kind = CONSTRAINTS[constraint];
  if (!kind) return { kind: 'check', name: names, expression: names };
  if (kind === 'foreignKey') return { kind };
  return { kind, columns: names.split(', ').map((name) => name.slice(name.indexOf('.') + 1)) };
}

/** A column may hold anything, and every integer has 64 bits, so only the data tells what a column is. */
function oddities({ kind, length }: ColumnInfo, name: string): Partial<Record<Oddity, string>> {
  const holds = (type: string) => `typeof(${name}) = '${type}'`;
  const longIntegers = `${holds('integer')} and abs(${name} * 1.0) > ${Number.MAX_SAFE_INTEGER}`;
  if (kind === 'unknown')
    return {
      bytes: holds('blob'),
      text: holds('text'),
      fractions: holds('real'),
      longIntegers,
      integers: holds('integer'),
    };
  if (kind === 'integer') return { longIntegers };
  if (kind === 'boolean') return { integers: `${holds('integer')} and ${name} not in (-1, 0, 1)` };
  if (kind === 'datetime') {
    const isOwnSpelling = `${name} glob '* *:*:*.[0-9][0-9][0-9]'`;
    const isInUtc = `${name} glob '*Z' and ${name} not glob '*.[0-9][0-9][0-9][0-9]*'`;
    return {
      instants: `not ${holds('text')} and ${name} is not null or ${name} glob '*:*[Z+-]*'`,
      otherTimes: `${holds('text')} and ${name} <> '' and not (${isOwnSpelling} or ${isInUtc})`,
    };
  }
  if (kind === 'time') return { text: `${holds('text')} and (time(${name}) is null or ${name} >= '24')` };
  return length ? { longTexts: `length(${name}) > ${length}` } : {};
}

const keepsText = ({ isLossy, sqlType }: ColumnInfo) => !isLossy && !!sqlType;
const isOfText = ({ type }: Column) => type === 'string' || type === 'text';

/** A decimal that is kept as text, as three integers that sort as it does: 36 digits and 18 places. */
function decimalParts(text: string): string[] {
  const digits = `ltrim(${text}, '-')`;
  const point = `instr(${digits} || '.', '.')`;
  const whole = `substr('${ZEROS}' || substr(${digits}, 1, ${point} - 1), -36)`;
  const parts = [
    `substr(${whole}, 1, 18)`,
    `substr(${whole}, 19)`,
    `substr(substr(${digits}, ${point} + 1) || '${ZEROS}', 1, 18)`,
  ];
  return parts.map((part) => `iif(${text} like '-%', -1, 1) * cast(${part} as integer)`);
}

/** What compares as the column's type. */
function comparable({ type, info }: Column, expression: string): string[] {
  if (type === 'decimal' && keepsText(info)) return decimalParts(expression);
  if (type === 'localdatetime' || (type === 'datetime' && (info.kind !== 'date' || info.numberedTimes)))
    return [inMilliseconds(info, expression)];
  if (type === 'date' && info.numberedTimes)
    return [`date(${inMilliseconds(info, expression)} / 1000.0, 'unixepoch')`];
  return [type === 'time' ? `strftime('%H:%M:%f', ${expression})` : expression];
}

function value(column: Column, given: unknown): Sql {
  const { type, info } = column;
  const number = asUsualNumber(column, given);
  if (number) return number;
  if (type === 'datetime' && info.kind !== 'date') return sql('?', sqlInstant(given));
  if (type === 'localdatetime') return sql('?', sqlClock(given));
  if (typeof given === 'boolean') return sql(given ? '1' : '0');
  // The driver binds every number as a float, which a text column would keep as "12345.0".
  if (typeof given === 'number' && keepsText(info)) return sql('?', `${given}`);
  return sql(Number.isSafeInteger(given) ? 'cast(? as integer)' : '?', given);
}

/** LIKE ignores the case of ASCII letters only, so for GLOB each letter becomes a class of both its cases. */
function globOf(letter: string): string {
  const forms = new Set([letter, letter.toLowerCase(), letter.toUpperCase()]);
  const members = [...forms].filter((form) => [...form].length === 1).join('');
  return members !== letter || '*?['.includes(letter) ? `[${members}]` : letter;
}

export const sqlite: Dialect = {
  title: 'SQLite',
  urls,
  sessions,
  quote: doubleQuote,
  forUpdate: '',
  noValues: 'default values',
  holdsNul: false,

  rows: (result) => (Array.isArray(result) ? result : []),
  // Of the drivers, `sqlite3` gives no count for a raw statement.
  countWritten: (result, ask) =>
    (result as { changes?: number }).changes ??
    ask('select changes() as count').then(([row]) => Number(row!.count)),
  failure,
  unavailableCodes: /^SQLITE_(BUSY|CANTOPEN|IOERR|FULL)\w*$/,

  hasSchemas: false,
  async tables(ask) {
    const rows = await ask(
      "select name, type from sqlite_master where type in ('table', 'view') and name not like 'sqlite!_%' escape '!' order by 1",
    );
    return rows.map(({ name, type }) => ({ name: `${name}`, isView: type === 'view' }));
  },
  inspect,
  oddities,

  // A column may hold anything, whatever it was declared as, and drivers round integers past 2^53.
  select({ sql: name, type, field }) {
    const asText = `cast(${name} as text)`;
    const bytes = field.readOnly ? `length(${name}) || ' bytes'` : asText;
    const integer = type.startsWith('date') ? name : asText;
    return `case typeof(${name}) when 'blob' then ${bytes} when 'integer' then ${integer} else ${name} end`;
  },
  lengthOf: (expression) => `length(${expression})`,
  value,
  replacement: keepingUnit,
  compare(column, operator, given) {
    // A decimal is needed many times over, and SQLite limits the number of values.
    const operand = column.type === 'decimal' && isDigits(given) ? sql(`'${given}'`) : value(column, given);
    const left = comparable(column, column.sql).join(', ');
    const right = comparable(column, operand.text).join(', ');
    const collation = operator === '=' ? ' collate binary' : ' collate nocase';
    const values = (right.match(/\?/g) ?? []).map(() => operand.values[0]);
    return sql(`(${left}) ${operator} (${right})${isOfText(column) ? collation : ''}`, ...values);
  },
  sortKeys: (column) =>
    isOfText(column) ? [`${column.sql} collate nocase`] : comparable(column, column.sql),
  exactSortKey: (column) => `${column.sql} collate binary`,
  hasItem({ sql: name }, item) {
    const items = `json_each(iif(json_valid(${name}), ${name}, '[]'))`;
    return sql(
      `exists (select 1 from ${items} item where item.value = json_extract(?, '$'))`,
      JSON.stringify(item),
    );
  },
  numbers,
  contains: (expression, text) => sql(`${expression} glob ?`, `*${[...text].map(globOf).join('')}*`),

  columnType({ type, length, precision = 19, scale }) {
    if (type === 'string') return length ? `varchar(${length})` : 'varchar';
    if (type !== 'decimal') return NEW_TYPES[type];
    // A type with "text" in its name keeps digits as they are written.
    return scale === undefined ? 'decimal_text' : `decimal_text(${precision},${scale})`;
  },
  bytesType: 'blob',
  serialKey: () => 'integer primary key autoincrement',
  tableOptions: '',
  altersConstraints: false,
};
