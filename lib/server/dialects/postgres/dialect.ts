import { type Column, type Dialect, type DriverError, type Failure, type Sessions } from '../dialect.js';
import { doubleQuote as quote, joinSql, likePattern, sql, type Row, type Sql } from '../sql.js';
import { holdsText } from '../table-info.js';
import { arrayLiteral, isArray, selectArray } from './arrays.js';
import { inspect } from './inspect.js';
import { loneCommit } from './lone-commit.js';
import { numbers } from './numbers.js';
import { urls } from './urls.js';

/** By SQLSTATE, or else by its class, which is its first two characters. */
const FAILURES: Record<string, Failure['kind']> = {
  '23505': 'unique',
  '23503': 'foreignKey',
  '23502': 'missing',
  '23': 'check',
  '44': 'check',
  P0: 'check',
  '22': 'value',
  // A value that is too long for an index.
  '54000': 'value',
  '40001': 'retry',
  '40P01': 'retry',
  '3D000': 'noDatabase',
};
const NEW_TYPES = {
  text: 'text',
  integer: 'bigint',
  bigint: 'bigint',
  number: 'double precision',
  boolean: 'boolean',
  date: 'date',
  time: 'time(3)',
  datetime: 'timestamptz(3)',
  localdatetime: 'timestamp(6)',
  json: 'json',
};
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const sessions: Sessions = {
  begin: 'begin',
  isRemote: true,
  commitsAtDdl: false,
  namespace: 'select current_schemas(false)::text as name',
  abort(connection) {
    (connection as { connection?: { stream: { destroy(): void } } }).connection?.stream.destroy();
    return false;
  },
  aftermath: () => 'aborted',
};

const isPlainText = ({ info }: Column) => /^(text|character varying)[^[]*$/.test(info.sqlType);

function value({ info, type }: Column, given: unknown): Sql {
  // A column with a zone is read in UTC.
  if (type === 'localdatetime' && info.sqlType.includes('with time')) return sql('?', `${given}Z`);
  if (isArray(info)) return sql('?', type === 'json' ? arrayLiteral(`${given}`, info) : given);
  if (info.sqlType === 'money') return sql('?::numeric::money', given);
  return sql('?', typeof given === 'boolean' && info.sqlType !== 'boolean' ? Number(given) : given);
}

/** A cast to text does not always give a type's own spelling: it adds /32 to an address. */
const ownTextOf = (name: string) => `(case when ${name}::text is not null then concat(${name}) end)`;

function failure(error: DriverError): Failure | undefined {
  const { code = '', constraint, column, routine, where = '' } = error;
  const kind = FAILURES[code] ?? FAILURES[code.slice(0, 2)];
  if (routine === 'exec_stmt_raise' && kind !== 'retry') return { kind: 'check', message: error.ownWords };
  const parameter = /^[^$]*\$(\d+)/.exec(where)?.[1];
  // Some types call a value that they cannot read a syntax error.
  if (parameter && !where.includes('\n') && code.startsWith('42'))
    return { kind: 'value', valueIndex: Number(parameter) - 1 };
  const valueIndex = parameter ? Number(parameter) - 1 : undefined;
  return kind && { kind, name: constraint, columns: column ? [column] : undefined, valueIndex };
}

function sortKey({ info }: Column, expression: string): string {
  if (!holdsText(info) && info.kind !== 'unknown') return expression;
  // The C collation puts every capital before every small letter.
  const isByCodes = !info.collation || /^(C|POSIX)\b/.test(info.collation);
  return isByCodes ? `lower(${expression}::text)` : expression;
}

/** Text that is no UUID or no member of an enum is simply not equal, where PostgreSQL would raise an error. */
function isOfColumnType(column: Column, given: unknown): boolean {
  const { sqlType, kind } = column.info;
  if (sqlType === 'uuid') return UUID.test(`${given}`);
  return isPlainText(column) || (kind !== 'string' && kind !== 'unknown');
}

export const postgres: Dialect = {
  title: 'PostgreSQL',
  urls,
  sessions,
  loneCommit,
  quote,
  forUpdate: ' for update',
  noValues: 'default values',
  holdsNul: false,

  rows: (result) => (result as { rows: Row[] }).rows,
  countWritten: (result) => (result as { rowCount: number }).rowCount,
  failure,
  // The connection, a shutdown, a cancelled statement, a lack of resources, a lock.
  unavailableCodes: /^(08\w{3}|57P0\d|57014|53\w{3}|55P03)$/,

  // Knex numbers every one that is not escaped.
  questionMark: '\\?',
  hasSchemas: true,
  async tables(ask, schemas) {
    const wanted = Array.isArray(schemas)
      ? sql('nspname in (select json_array_elements_text(?::json))', JSON.stringify(schemas))
      : undefined;
    const within =
      wanted ?? sql(schemas ? "nspname !~ '^(pg_|information_schema$)'" : 'nspname = current_schema()');
    const rows = await ask(
      `select relname as name, nullif(nspname, current_schema())::text as schema, relkind in ('v', 'm') as view
       from pg_class c join pg_namespace n on n.oid = relnamespace
       where relkind in ('r', 'p', 'v', 'm') and not relispartition and ${within.text}
         and (nspname = current_schema() or has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select'))
       order by 2 nulls first, 1`,
      ...within.values,
    );
    return rows.map(({ name, schema, view }) => ({
      name: `${name}`,
      schema: schema ? `${schema}` : undefined,
      isView: !!view,
    }));
  },
  inspect,
  oddities: ({ kind }, name) => (kind === 'time' ? { text: `${name} = '24:00'` } : {}),

  select(column) {
    const { sql: name, info, field } = column;
    if (info.kind === 'blob')
      return field.readOnly ? `length(${name}) || ' bytes'` : `convert_from(${name}, 'UTF8')`;
    if (info.sqlType === 'money') return `${name}::numeric::text`;
    if (isArray(info) && column.type === 'json') return selectArray(name, info);
    if (info.kind === 'unknown') return ownTextOf(name);
    // JSON's spelling of a day does not follow the session's DateStyle or zone.
    if (info.kind === 'date' || info.kind === 'datetime') {
      const isZoned = info.sqlType.includes('with time');
      const clock = `(to_json(${name}${isZoned ? " at time zone 'UTC'" : ''}) #>> '{}')`;
      return isZoned && column.type === 'string' ? `${clock} || 'Z'` : clock;
    }
    const isReadAsItIs = isPlainText(column) || info.kind === 'integer' || info.sqlType === 'boolean';
    return isReadAsItIs ? name : `${name}::text`;
  },
  lengthOf: (expression) => `octet_length(${expression})`,
  value,
  compare(column, operator, given) {
    const { sql: name, info } = column;
    const operand = value(column, given);
    if (info.kind === 'integer' || info.kind === 'bigint') {
      const fitsBigint = /^-?\d{1,18}$/.test(`${operand.values[0]}`);
      return sql(`${name} ${operator} ?::${fitsBigint ? 'bigint' : 'numeric'}`, ...operand.values);
    }
    if (operator === '=' && info.kind === 'unknown') return joinSql([ownTextOf(name), operand], ' = ');
    if (operator === '=')
      return joinSql([isOfColumnType(column, given) ? name : `${name}::text`, operand], ' = ');
    const right = holdsText(info) || info.kind === 'unknown' ? sql(sortKey(column, '?'), given) : operand;
    return joinSql([sortKey(column, name), operator, right], ' ');
  },
  sortKeys: (column) => [sortKey(column, column.sql)],
  exactSortKey: (column) => `${column.sql}::text collate "C"`,
  nulls: { asc: ' nulls first', desc: ' nulls last' },
  hasItem({ sql: name, info }, item) {
    const list = isArray(info) ? `to_jsonb(${name})` : `nullif(${name}::text, '')::jsonb`;
    return sql(`${list} @> ?::jsonb`, JSON.stringify([item]));
  },
  alike(inner, outer) {
    const isMixed =
      inner.info.sqlType !== outer.info.sqlType && [inner, outer].some(({ info }) => holdsText(info));
    const isPadded = inner.info.isPadded && outer.info.isPadded;
    return isMixed && !isPadded ? { inner: `${inner.sql}::text`, outer: `${outer.sql}::text` } : undefined;
  },
  numbers,
  hashesExists: true,
  contains: (expression, text) => sql(`${expression}::text ilike ? escape '!'`, likePattern(text)),
  sequences: {
    next: ({ sequence }) => sql('select nextval(?::regclass)::text as value', sequence),
    current: ({ sequence }) => sql('select currval(?::regclass)::text as value', sequence),
    catchUp: (table, { name, sequence }) =>
      sql(
        `select setval(s, m) from (select ?::regclass s, max(${quote(name)}) m from ${table}) t
         where m > coalesce(pg_sequence_last_value(s), 0) and has_sequence_privilege(s, 'update')`,
        sequence ?? null,
      ),
  },

  columnType({ type, length, precision = 19, scale }) {
    if (type === 'string') return length ? `varchar(${length})` : 'varchar';
    if (type === 'decimal') return scale === undefined ? 'numeric' : `numeric(${precision},${scale})`;
    return NEW_TYPES[type];
  },
  bytesType: 'bytea',
  serialKey: (type) => `${type} generated by default as identity primary key`,
  tableOptions: '',
  altersConstraints: true,
  createDatabase(settings) {
    const url = settings.connectionString ? new URL(`${settings.connectionString}`) : undefined;
    const name = url ? decodeURIComponent(url.pathname.slice(1)) : `${settings.database}`;
    if (url) url.pathname = '/postgres';
    return {
      // Knex hides the password from a spread.
      settings: {
        ...settings,
        password: settings.password,
        database: 'postgres',
        connectionString: url?.href,
      },
      statement: `create database ${quote(name)}`,
    };
  },
};
