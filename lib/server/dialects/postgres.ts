import {
  doubleQuote as quote,
  holdsText,
  likePattern,
  readDefault,
  signedRange,
  type Column,
  type ColumnInfo,
  type Dialect,
  type Row,
  type Sql,
} from './dialect.js';

const BITS: Record<string, number> = { smallint: 16, integer: 32, bigint: 64 };
const KINDS: [RegExp, ColumnInfo['kind']][] = [
  [/\[\]$|^json/, 'json'],
  [/^(boolean|bit\(1\))$/, 'boolean'],
  [/^bigint$/, 'bigint'],
  [/^(smallint|integer)$/, 'integer'],
  [/^(numeric|money)/, 'decimal'],
  [/^(real|double)/, 'number'],
  [/^timestamp/, 'datetime'],
  [/^date$/, 'date'],
  [/^time(\(\d\))? without/, 'time'],
  [/^text$/, 'text'],
  [/^(character|uuid|citext)/, 'string'],
  [/^bytea$/, 'blob'],
];
const FAILURES = {
  '23505': 'unique',
  '23503': 'foreignKey',
  '23514': 'check',
  '23P01': 'check',
  P0001: 'check',
  '23502': 'value',
  '40001': 'retry',
  '40P01': 'retry',
  '3D000': 'noDatabase',
} as const;

const isPlainText = ({ info }: Column) => /^(text|character varying)[^[]*$/.test(info.sqlType);
const namesOf = (numbers: string, table: string) =>
  `array(select attname::text from unnest(${numbers}) with ordinality u(number, place) join pg_attribute on attrelid = ${table} and attnum = number order by place)`;

function readColumn(row: Row): ColumnInfo {
  const sqlType = `${row.type}`;
  const values = (row.labels as string[]).length ? (row.labels as string[]) : undefined;
  const kind = values ? 'string' : (KINDS.find(([pattern]) => pattern.test(sqlType))?.[1] ?? 'unknown');
  const [first, second] = sqlType.match(/\d+/g)?.map(Number) ?? [];
  const isSerial = !!row.identity || `${row.fallback}`.startsWith('nextval(');
  return {
    name: `${row.name}`,
    sqlType,
    kind,
    values,
    nullable: !row.required,
    default: isSerial || row.generated ? undefined : readDefault(row.fallback),
    isSerial,
    isSingle: sqlType === 'real',
    isPadded: sqlType.startsWith('character('),
    isGenerated: !!row.generated,
    length: kind === 'string' && !values ? first : undefined,
    precision: kind === 'decimal' ? first : undefined,
    scale:
      kind === 'decimal'
        ? sqlType === 'money'
          ? 2
          : second
        : kind === 'datetime' || kind === 'time'
          ? (first ?? 6)
          : undefined,
    range: BITS[sqlType] ? signedRange(BITS[sqlType]) : undefined,
    collation: row.collation ? `${row.collation}` : undefined,
  };
}

function value({ info }: Column, given: unknown): Sql {
  if (info.sqlType.endsWith('[]'))
    return [`array(select json_array_elements_text(?::json))::${info.sqlType}`, given];
  if (info.sqlType === 'money') return ['?::numeric::money', given];
  return ['?', typeof given === 'boolean' && info.sqlType !== 'boolean' ? +given : given];
}

export const postgres: Dialect = {
  name: 'postgres',
  quote,
  rows: (result) => (result as { rows: Row[] }).rows,
  forUpdate: ' for update',
  hasReturning: true,
  noValues: 'default values',
  holdsNul: false,

  async tables(ask) {
    const rows = await ask(
      `select relname as name, relkind in ('v', 'm') as view from pg_class
       where relkind in ('r', 'p', 'v', 'm') and not relispartition and relnamespace = current_schema()::text::regnamespace order by 1`,
    );
    return rows.map(({ name, view }) => ({ name: `${name}`, isView: !!view }));
  },

  async inspect(ask, table) {
    const id = 'to_regclass(quote_ident(?))';
    const columns = await ask(
      `select attname as name, attnotnull as required, attidentity <> '' as identity, attgenerated <> '' as generated,
        case typtype when 'd' then format_type(typbasetype, typtypmod) else format_type(atttypid, atttypmod) end as type,
        pg_get_expr(adbin, adrelid) as fallback,
        array(select enumlabel::text from pg_enum where enumtypid = atttypid order by enumsortorder) as labels,
        (select case collname when 'default' then datcollate::text else collname::text end from pg_collation c, pg_database
         where c.oid = attcollation and datname = current_database()) as collation
       from pg_attribute join pg_type t on t.oid = atttypid left join pg_attrdef on adrelid = attrelid and adnum = attnum
       where attrelid = ${id} and attnum > 0 and not attisdropped order by attnum`,
      table,
    );
    if (!columns.length) return undefined;
    const indexes = await ask(
      `select relname as name, indisunique as once, indisprimary as main, ${namesOf('indkey::int2[]', 'indrelid')} as cols
       from pg_index join pg_class c on c.oid = indexrelid where indrelid = ${id}`,
      table,
    );
    const foreignKeys = await ask(
      `select conname as name, relname as parent, confdeltype = 'c' as cascades, ${namesOf('conkey', 'conrelid')} as cols, ${namesOf('confkey', 'confrelid')} as targets
       from pg_constraint join pg_class c on c.oid = confrelid where contype = 'f' and conrelid = ${id}`,
      table,
    );
    return {
      name: table,
      columns: columns.map(readColumn),
      key: (indexes.find(({ main }) => main)?.cols ?? []) as string[],
      indexes: indexes.map(({ name, once, cols }) => ({
        name: `${name}`,
        isUnique: !!once,
        columns: cols as string[],
      })),
      foreignKeys: foreignKeys.map(({ name, parent, cols, targets, cascades }) => ({
        name: `${name}`,
        cascades: !!cascades,
        table: `${parent}`,
        columns: cols as string[],
        targets: targets as string[],
      })),
    };
  },

  failure({ code = '', constraint, column }) {
    const kind = FAILURES[code as keyof typeof FAILURES] ?? (/^22\w{3}$/.test(code) ? 'value' : undefined);
    return kind && { kind, name: constraint, columns: column ? [column] : undefined };
  },

  select(column) {
    const { sql, info, field } = column;
    if (info.kind === 'blob')
      return field.readOnly ? `length(${sql}) || ' bytes'` : `convert_from(${sql}, 'UTF8')`;
    if (info.sqlType === 'money') return `${sql}::numeric::text`;
    if (info.sqlType.endsWith('[]')) return `to_json(${sql})::text`;
    // JSON's spelling of a day does not follow the session's DateStyle or zone.
    if (info.kind === 'date' || info.kind === 'datetime') {
      const isZoned = info.sqlType.includes('with time');
      return `(to_json(${sql}${isZoned ? " at time zone 'UTC'" : ''}) #>> '{}')${isZoned && column.type === 'string' ? " || 'Z'" : ''}`;
    }
    return isPlainText(column) || info.kind === 'integer' || info.sqlType === 'boolean'
      ? sql
      : `${sql}::text`;
  },
  value,
  compare(column, operator, given) {
    const { sql, info } = column;
    const [text, ...values] = value(column, given);
    if (info.kind === 'integer' || info.kind === 'bigint')
      return [
        `${sql} ${operator} ?::${/^-?\d{1,18}$/.test(`${values[0]}`) ? 'bigint' : 'numeric'}`,
        ...values,
      ];
    if (operator !== '=')
      return [
        `${this.sortKeys(column)[0]} ${operator} ${holdsText(info) ? this.sortKeys({ ...column, sql: '?' })[0] : text}`,
        ...values,
      ];
    // Text that is no UUID or no member of an enum is simply not equal, where PostgreSQL would raise an error.
    const isOfType =
      info.sqlType === 'uuid'
        ? /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(`${given}`)
        : isPlainText(column) || (info.kind !== 'string' && info.kind !== 'unknown');
    return [`${sql}${isOfType ? '' : '::text'} = ${text}`, ...values];
  },
  sortKeys(column) {
    const { sql, info } = column;
    if (!holdsText(info) && info.kind !== 'unknown') return [sql];
    // The C collation puts every capital before every small letter.
    return [!info.collation || /^(C|POSIX)\b/.test(info.collation) ? `lower(${sql}::text)` : sql];
  },
  nulls: (descending) => (descending ? ' nulls last' : ' nulls first'),
  contains: (expression, text) => [`${expression}::text ilike ? escape '!'`, likePattern(text)],
  catchUp: (table, column) => [
    `select setval(s, m) from (select pg_get_serial_sequence(quote_ident(?), ?)::regclass s, max(${quote(column)}) m from ${quote(table)}) t
     where m > coalesce(pg_sequence_last_value(s), 0)`,
    table,
    column,
  ],

  columnType({ type, length, precision = 19, scale }) {
    if (type === 'string') return length ? `varchar(${length})` : 'varchar';
    if (type === 'decimal') return scale === undefined ? 'numeric' : `numeric(${precision},${scale})`;
    return {
      text: 'text',
      integer: 'bigint',
      bigint: 'bigint',
      number: 'double precision',
      boolean: 'boolean',
      date: 'date',
      time: 'time(3)',
      datetime: 'timestamptz(3)',
      json: 'json',
    }[type];
  },
  serialKey: (type) => `${type} generated by default as identity primary key`,
  tableOptions: '',
  altersConstraints: true,
  createDatabase(settings) {
    const url = settings.connectionString ? new URL(`${settings.connectionString}`) : undefined;
    const name = url ? decodeURIComponent(url.pathname.slice(1)) : `${settings.database}`;
    if (url) url.pathname = '/postgres';
    return {
      settings: {
        ...settings,
        password: settings.password,
        database: 'postgres',
        connectionString: url?.href,
      },
      sql: `create database ${quote(name)}`,
    };
  },
};
