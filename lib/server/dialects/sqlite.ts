import {
  byName,
  doubleQuote,
  readDefault,
  readForeignKeys,
  signedRange,
  sqlInstant,
  type Column,
  type ColumnInfo,
  type Dialect,
  type IndexInfo,
  type Row,
  type Sql,
} from './dialect.js';

const KINDS: [RegExp, ColumnInfo['kind']][] = [
  [/^(bool|bit\b|tinyint\(1\))/, 'boolean'],
  [/^(bigint|int8|unsigned big)/, 'bigint'],
  [/^(\w*int(?<!point)(eger|2|4)?)\b/, 'integer'],
  [/^(decimal|numeric|money)/, 'decimal'],
  [/^(real|float|double)/, 'number'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date/, 'date'],
  [/^time/, 'time'],
  [/^json/, 'json'],
  [/char|uuid|string/, 'string'],
  [/text|clob/, 'text'],
  [/blob|binary/, 'blob'],
];
const ZEROS = '0'.repeat(36);

const keepsText = ({ isLossy, sqlType }: ColumnInfo) => !isLossy && !!sqlType;

function readColumn(row: Row, isRowId: boolean): ColumnInfo {
  const sqlType = `${row.type}`.toLowerCase();
  const kind = KINDS.find(([pattern]) => pattern.test(sqlType))?.[1] ?? 'unknown';
  const [first, second] = /\((.*)\)/.exec(sqlType)?.[1]?.split(',').map(Number) ?? [];
  return {
    name: `${row.name}`,
    sqlType,
    kind,
    nullable: !row.required && !row.pk,
    default: readDefault(row.fallback),
    isSerial: isRowId,
    isLossy: !!sqlType && !/char|clob|text|blob/.test(sqlType),
    isGenerated: Number(row.hidden) > 1,
    length: kind === 'string' ? first : undefined,
    precision: kind === 'decimal' ? first : undefined,
    scale: kind === 'decimal' ? second : undefined,
    range: kind === 'integer' || kind === 'bigint' ? signedRange(64) : undefined,
  };
}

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

/** What compares as the column's type. Knex stores a Date as milliseconds, and other programs store text. */
function comparable({ type, info }: Column, sql: string): string[] {
  if (type === 'decimal' && keepsText(info)) return decimalParts(sql);
  if (type === 'datetime' && info.kind !== 'date')
    return [`iif(typeof(${sql}) = 'text', round((julianday(${sql}) - 2440587.5) * 86400000), ${sql})`];
  return [type === 'time' ? `strftime('%H:%M:%f', ${sql})` : sql];
}

function value({ type, info }: Column, given: unknown): Sql {
  if (type === 'datetime' && info.kind !== 'date') return ['?', sqlInstant(given)];
  if (typeof given === 'boolean') return [given ? '1' : '0'];
  // The driver binds every number as a float, which a text column would keep as "12345.0".
  if (typeof given === 'number' && keepsText(info)) return ['?', `${given}`];
  return Number.isSafeInteger(given) ? ['cast(? as integer)', given] : ['?', given];
}

export const sqlite: Dialect = {
  name: 'sqlite',
  quote: doubleQuote,
  rows: (result) => (Array.isArray(result) ? result : []),
  forUpdate: '',
  hasReturning: true,
  noValues: 'default values',
  holdsNul: false,

  async tables(ask) {
    const rows = await ask(
      "select name, type from sqlite_master where type in ('table', 'view') and name not like 'sqlite!_%' escape '!' order by 1",
    );
    return rows.map(({ name, type }) => ({ name: `${name}`, isView: type === 'view' }));
  },

  async inspect(ask, table) {
    const columns = await ask(
      'select name, type, "notnull" as required, dflt_value as fallback, pk, hidden from pragma_table_xinfo(?) where hidden <> 1',
      table,
    );
    if (!columns.length) return undefined;
    const key = columns.filter(({ pk }) => pk).sort((a, b) => Number(a.pk) - Number(b.pk));
    const indexed = await ask(
      'select l.name, l."unique" as once, i.name as col from pragma_index_list(?) l, pragma_index_info(l.name) i order by i.seqno',
      table,
    );
    const referring = await ask(
      'select id as name, "table" as parent, "from" as col, "to" as target, on_delete as action from pragma_foreign_key_list(?) order by seq',
      table,
    );
    return {
      name: table,
      columns: columns.map((row) =>
        readColumn(row, key.length === 1 && row === key[0] && /^integer$/i.test(`${row.type}`)),
      ),
      key: key.map(({ name }) => `${name}`),
      indexes: byName(indexed, (rows, name): IndexInfo => ({
        name,
        columns: rows.map(({ col }) => `${col}`),
        isUnique: !!rows[0]!.once,
      })),
      foreignKeys: readForeignKeys(referring),
    };
  },

  failure({ code = '', message }) {
    // Knex puts the statement, with users' values, in front of the database's own words.
    const [, what, list = ''] =
      /.* - (?:SQLITE_\w+: )?(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed:? ?(.*)$/s.exec(message) ??
      [];
    const columns = list.split(', ').map((name) => name.replace(/^[^.]*\./, ''));
    if (code.startsWith('SQLITE_BUSY')) return { kind: 'retry' };
    if (!code.startsWith('SQLITE_CONSTRAINT')) return undefined;
    if (what === 'UNIQUE') return { kind: 'unique', columns };
    return what === 'NOT NULL'
      ? { kind: 'value', columns }
      : { kind: what === 'FOREIGN KEY' ? 'foreignKey' : 'check' };
  },

  select({ sql, type, field }) {
    // A column may hold anything, whatever it was declared as, and drivers round integers past 2^53.
    const bytes = field.readOnly ? `length(${sql}) || ' bytes'` : `cast(${sql} as text)`;
    return `case typeof(${sql}) when 'blob' then ${bytes} when 'integer' then ${type.startsWith('date') ? sql : `cast(${sql} as text)`} else ${sql} end`;
  },
  value,
  compare(column, operator, given) {
    const [text, ...values] = value(column, given);
    const right = comparable(column, text).join(', ');
    const collation =
      column.type === 'string' || column.type === 'text'
        ? ` collate ${operator === '=' ? 'binary' : 'nocase'}`
        : '';
    const repeated = values.length ? right.match(/\?/g)!.map(() => values[0]) : [];
    return [`(${comparable(column, column.sql).join(', ')}) ${operator} (${right})${collation}`, ...repeated];
  },
  sortKeys: (column) =>
    column.type === 'string' || column.type === 'text'
      ? [`${column.sql} collate nocase`]
      : comparable(column, column.sql),
  contains(expression, text) {
    // LIKE ignores the case of ASCII letters only, so each letter becomes a class of both its cases.
    const classOf = (letter: string) =>
      [...new Set([letter, letter.toLowerCase(), letter.toUpperCase()])]
        .filter((form) => [...form].length === 1)
        .join('');
    const pattern = [...text].map((letter) =>
      classOf(letter) !== letter || '*?['.includes(letter) ? `[${classOf(letter)}]` : letter,
    );
    return [`${expression} glob ?`, `*${pattern.join('')}*`];
  },

  columnType({ type, length, precision = 19, scale }) {
    if (type === 'string') return length ? `varchar(${length})` : 'varchar';
    // A type with "text" in its name keeps digits as they are written.
    if (type === 'decimal')
      return scale === undefined ? 'decimal_text' : `decimal_text(${precision},${scale})`;
    return {
      text: 'text',
      integer: 'integer',
      bigint: 'bigint',
      number: 'real',
      boolean: 'boolean',
      date: 'date',
      time: 'time',
      datetime: 'datetime',
      json: 'json_text',
    }[type];
  },
  serialKey: () => 'integer primary key autoincrement',
  tableOptions: '',
  altersConstraints: false,
};
