import {
  byName,
  hideMarks,
  holdsText,
  likePattern,
  readDefault,
  readForeignKeys,
  signedRange,
  sqlInstant,
  type Column,
  type ColumnInfo,
  type Dialect,
  type Row,
  type Sql,
} from './dialect.js';

const BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64 };
const KINDS: [RegExp, ColumnInfo['kind']][] = [
  [/^(tinyint|bit)\(1\)/, 'boolean'],
  [/^(bigint|bit\((5[3-9]|6\d))/, 'bigint'],
  [/^(\w*int\b(?<!point)|year|bit)/, 'integer'],
  [/^decimal/, 'decimal'],
  [/^(float|double)/, 'number'],
  [/^(datetime|timestamp)/, 'datetime'],
  [/^date/, 'date'],
  [/^time/, 'time'],
  [/^json/, 'json'],
  [/^\w*text/, 'text'],
  [/^((var)?char|enum|set|uuid|inet)/, 'string'],
  [/^(var)?binary\(\d\d?\)/, 'bytes'],
  [/binary|blob|geom|point|polygon|linestring/, 'blob'],
];
const COLLATION = 'utf8mb4_unicode_520_ci';

const quote = (identifier: string) => `\`${hideMarks(identifier).replace(/`/g, '``')}\``;
const isTimestamp = ({ info }: Column) => info.sqlType.startsWith('timestamp');
const inUtf8 = (expression: string) => `convert(${expression} using utf8mb4)`;

function readColumn(row: Row, jsonColumns: string[]): ColumnInfo {
  const [name, declared, extra] = [`${row.name}`, `${row.type}`, `${row.extra}`.toLowerCase()];
  const sqlType = declared.toLowerCase();
  const kind = jsonColumns.includes(name)
    ? 'json'
    : (KINDS.find(([pattern]) => pattern.test(sqlType))?.[1] ?? 'unknown');
  const [, base = '', first, second] = /^(\w+)(?:\((\d+)(?:,(\d+))?)?/.exec(sqlType) ?? [];
  // MariaDB quotes a constant default; MySQL gives it bare, and marks an expression instead.
  const isBare = !row.maria && row.fallback !== null && base !== 'bit';
  return {
    name,
    sqlType,
    kind,
    nullable: row.nullable === 'YES',
    default: isBare ? extra.includes('default_generated') || `${row.fallback}` : readDefault(row.fallback),
    isSerial: extra.includes('auto_increment'),
    isGenerated: /virtual|stored|persistent/.test(extra),
    isStamped: extra.includes('on update') || base === 'set',
    isSingle: base === 'float',
    isPadded: base === 'char',
    instants: base === 'timestamp' ? ['1970-01-01T00:00:01.000Z', '2038-01-19T03:14:07.000Z'] : undefined,
    length: base.endsWith('char') ? +first! : undefined,
    size: base.endsWith('text') ? Number(row.size) : undefined,
    precision: second ? +first! : undefined,
    scale: second ? +second : kind === 'datetime' || kind === 'time' ? +(first ?? 0) : undefined,
    range: BITS[base]
      ? signedRange(BITS[base], sqlType.includes('unsigned'))
      : base === 'year'
        ? [1901n, 2155n]
        : undefined,
    collation: row.collation ? `${row.collation}` : undefined,
    values:
      base === 'enum'
        ? [...declared.matchAll(/'((?:[^']|'')*)'/g)].map(([, value]) => value!.replace(/''/g, "'"))
        : undefined,
  };
}

function value(column: Column, given: unknown): Sql {
  const { type, info } = column;
  if (info.kind === 'bytes') return ['unhex(?)', given];
  if (type === 'datetime' && isTimestamp(column)) return ['from_unixtime(?)', Date.parse(`${given}`) / 1000];
  if (type === 'datetime' && info.kind === 'datetime') return ['?', sqlInstant(given)];
  // Digits go as a literal: MySQL would compare a quoted number as a float.
  if (
    !holdsText(column.info) &&
    (type === 'bigint' || type === 'decimal') &&
    /^-?\d+(\.\d+)?$/.test(`${given}`)
  )
    return [`${given}`];
  return ['?', typeof given === 'boolean' ? +given : given];
}

export const mysql: Dialect = {
  name: 'mysql',
  quote,
  rows: (result) => (result as [Row[]])[0],
  forUpdate: ' for update',
  hasReturning: false,
  written(result) {
    const [{ affectedRows, insertId }] = result as [{ affectedRows: number; insertId: number | string }];
    return { count: affectedRows, firstKey: BigInt(insertId) };
  },
  noValues: '() values ()',
  holdsNul: true,

  async tables(ask) {
    const rows = await ask(
      'select table_name as name, table_type as type from information_schema.tables where table_schema = database() order by 1',
    );
    return rows.map(({ name, type }) => ({ name: `${name}`, isView: type === 'VIEW' }));
  },

  async inspect(ask, table) {
    const where = 'where table_schema = database() and table_name = ?';
    const columns = await ask(
      `select column_name as name, column_type as type, is_nullable as nullable, column_default as fallback, extra as extra,
        character_octet_length as size, collation_name as collation, version() like '%MariaDB%' as maria
       from information_schema.columns ${where} order by ordinal_position`,
      table,
    );
    if (!columns.length) return undefined;
    // MariaDB's JSON is a text column with a check.
    const checks = Number(columns[0]!.maria)
      ? await ask(
          'select check_clause as clause from information_schema.check_constraints where constraint_schema = database() and table_name = ?',
          table,
        )
      : [];
    const jsonColumns = checks.flatMap(({ clause }) => /^json_valid\(`(.*)`\)$/.exec(`${clause}`)?.[1] ?? []);
    const indexed = await ask(
      `select index_name as name, column_name as col, non_unique as many from information_schema.statistics ${where} order by seq_in_index`,
      table,
    );
    const referring = await ask(
      `select constraint_name as name, column_name as col, referenced_table_name as parent, referenced_column_name as target,
        (select delete_rule from information_schema.referential_constraints r
         where r.constraint_schema = database() and r.constraint_name = k.constraint_name limit 1) as action
       from information_schema.key_column_usage k ${where} and referenced_table_name is not null order by ordinal_position`,
      table,
    );
    const indexes = byName(indexed, (rows, name) => ({
      name,
      columns: rows.map(({ col }) => `${col}`),
      isUnique: !Number(rows[0]!.many),
    }));
    return {
      name: table,
      columns: columns.map((row) => readColumn({ ...row, maria: Number(row.maria) }, jsonColumns)),
      key: indexes.find(({ name }) => name === 'PRIMARY')?.columns ?? [],
      indexes,
      foreignKeys: readForeignKeys(referring),
    };
  },

  failure({ errno = 0, sqlMessage = '' }) {
    if (errno === 1062) return { kind: 'unique', name: /key '(?:[^'.]*\.)?([^']*)'$/.exec(sqlMessage)?.[1] };
    if (errno === 1451 || errno === 1452)
      return {
        kind: 'foreignKey',
        name: errno === 1452 ? /CONSTRAINT `(.*?)`/.exec(sqlMessage)?.[1] : undefined,
      };
    if (errno === 4025 || errno === 3819 || errno === 1644) return { kind: 'check' };
    if ([1048, 1264, 1265, 1292, 1364, 1366, 1406].includes(errno)) {
      return {
        kind: 'value',
        columns: /(?:olumn|Field) (?:`.*`\.)?['`]([^'`]*)['`](?: at row| cannot| doesn)/
          .exec(sqlMessage)
          ?.slice(1),
      };
    }
    // A deadlock, a changed row under snapshot isolation, and TiDB's write conflicts.
    if ([1213, 1020, 8002, 9007].includes(errno)) return { kind: 'retry' };
    return errno === 1049 ? { kind: 'noDatabase' } : undefined;
  },

  select(column) {
    const { sql, type, info, field } = column;
    if (info.kind === 'bytes') return `lower(hex(${sql}))`;
    if (info.kind === 'blob' && field.readOnly) return `concat(length(${sql}), ' bytes')`;
    if (info.sqlType.startsWith('bit')) return `cast(${sql} + 0 as char)`;
    if (isTimestamp(column) && type === 'datetime')
      return `cast(timestampadd(microsecond, unix_timestamp(${sql}) * 1000000, '1970-01-01') as char)`;
    return holdsText(column.info) || info.kind === 'integer' || info.kind === 'boolean'
      ? sql
      : `cast(${sql} as char)`;
  },
  value,
  compare(column, operator, given, isFound) {
    const [text, ...values] = value(column, given);
    if (!holdsText(column.info) || operator !== '=')
      return [`${this.sortKeys(column)[0]} ${operator} ${text}`, ...values];
    const isUtf8 = column.info.collation?.startsWith('utf8mb4');
    const exact = `cast(${isUtf8 ? column.sql : inUtf8(column.sql)} as binary) = ?`;
    // The loose half finds the row by an index; it cannot be asked of a character that the column cannot hold.
    return !isFound && (isUtf8 || /^[ -~]*$/.test(`${given}`))
      ? [`(${column.sql} = ? and ${exact})`, `${given}`, `${given}`]
      : [exact, `${given}`];
  },
  sortKeys: (column) => [
    holdsText(column.info) && (column.info.values || column.info.collation?.endsWith('_bin'))
      ? `${inUtf8(column.sql)} collate ${COLLATION}`
      : column.sql,
  ],
  contains: (expression, text) => [
    `lower(${inUtf8(expression)}) collate utf8mb4_bin like lower(${inUtf8('?')}) escape '!'`,
    likePattern(text),
  ],

  columnType({ type, length, precision = 19, scale, isIndexed, isIdentity, isCrowded }) {
    if (type === 'string' || (type === 'text' && isIndexed)) {
      if (!isIndexed && (isCrowded || (length ?? 0) > 2000)) return 'mediumtext';
      return `varchar(${length ?? 255})${isIdentity ? ' collate utf8mb4_bin' : ''}`;
    }
    if (type === 'decimal')
      return scale === undefined
        ? `decimal(${Math.min(precision + 30, 65)},30)`
        : `decimal(${precision},${scale})`;
    return {
      text: 'longtext',
      integer: 'bigint',
      bigint: 'bigint',
      number: 'double',
      boolean: 'tinyint(1)',
      date: 'date',
      time: 'time(3)',
      datetime: 'datetime(3)',
      json: 'json',
    }[type];
  },
  serialKey: (type) => `${type === 'bigint' ? 'bigint' : 'int'} not null auto_increment primary key`,
  tableOptions: ` character set utf8mb4 collate ${COLLATION}`,
  altersConstraints: true,
  createDatabase: (settings) => ({
    settings: { ...settings, password: settings.password, database: undefined },
    sql: `create database if not exists ${quote(`${settings.database}`)} character set utf8mb4 collate ${COLLATION}`,
  }),
};

/** mysql2 can be told for each query to leave dates and long numbers as text, which spares the server a cast. */
export const mysql2: Dialect = {
  ...mysql,
  queryOptions: {
    dateStrings: true,
    supportBigNumbers: true,
    bigNumberStrings: false,
    decimalNumbers: false,
    typeCast: true,
    nestTables: false,
    rowsAsArray: false,
  },
  select: (column) =>
    /^(date|bigint|decimal)/.test(column.info.sqlType) ? column.sql : mysql.select(column),
};
