import { doubleQuote, HIDDEN_MARK, quoteTable, type Ask, type Row, type TableName } from '../sql.js';
import {
  kindOf,
  readDefault,
  signedRange,
  type ColumnInfo,
  type KindPatterns,
  type TableInfo,
} from '../table-info.js';

const BITS: Record<string, number> = { smallint: 16, integer: 32, bigint: 64 };
const KINDS: KindPatterns = {
  json: /^jsonb?$/,
  boolean: /^(boolean|bit\(1\))$/,
  bigint: /^bigint$/,
  integer: /^(smallint|integer)$/,
  decimal: /^(numeric|money)\b/,
  number: /^(real|double precision)$/,
  datetime: /^timestamp(\(\d\))? with/,
  date: /^date$/,
  time: /^time(\(\d\))? without/,
  text: /^text$/,
  string: /^(character( varying)?(\(\d+\))?|bpchar|uuid|(\w+\.)?citext)$/,
  blob: /^bytea$/,
};
const RESPELT_TYPES = /^(jsonb|uuid|real)$|\[\]$/;

const ID = 'to_regclass(?)';
const UPDATE = "'2'";
const INSERT = "'3'";

const namesOf = (numbers: string, table: string) =>
  `array(select attname::text from unnest(${numbers}) with ordinality u(number, place)
    join pg_attribute on attrelid = ${table} and attnum = number order by place)`;

/** A rule that replaces a statement must say itself what the statement returns. */
const returnsAt = (event: string) =>
  `(select coalesce(bool_or(pg_get_ruledef(oid) ~ ' RETURNING '), true) from pg_rewrite
    where ev_class = c.oid and is_instead and ev_type = ${event})`;

/** A row may land in a partition or a child table, whose triggers and constraints count too. */
const FAMILY = `with recursive family(id) as (
    select ${ID}::oid union select inhrelid from pg_inherits join family on inhparent = id
  )`;

const TABLE = `${FAMILY}
  select extract(epoch from pg_postmaster_start_time()) || ' ' || current_setting('port') as server,
    current_database() || '.' || relnamespace::regnamespace::text as container,
    relkind::text as kind, relpersistence = 'u' as unlogged, relhassubclass and relkind = 'r' as inherited,
    exists(select from pg_rewrite where ev_class = c.oid) as ruled,
    exists(select from pg_trigger join family on tgrelid = id where not tgisinternal) as triggered,
    ${returnsAt(INSERT)} as inserting, ${returnsAt(UPDATE)} as updating
  from pg_class c where c.oid = ${ID}`;

/** A domain may be based on another. `types` has each step from a column's own type down to one that is none. */
const TYPES = `with recursive types(number, depth, id, modifier) as (
    select attnum, 0, atttypid, atttypmod from pg_attribute where attrelid = ${ID} and attnum > 0 and not attisdropped
    union all select number, depth + 1, typbasetype, typtypmod from types join pg_type t on t.oid = id where typtype = 'd'
  )`;

const COLUMNS = `${TYPES}
  select attname as name, attidentity <> '' as identity, attgenerated <> '' as generated, format_type(id, modifier) as type,
    attnotnull or exists(select from types d join pg_type u on u.oid = d.id where d.number = attnum and typnotnull) as required,
    coalesce(pg_get_expr(adbin, adrelid), (select typdefault from pg_type where oid = atttypid and typtype = 'd')) as fallback,
    case when attidentity <> '' then pg_get_serial_sequence(attrelid::regclass::text, attname) end as sequence,
    array(select enumlabel::text from pg_enum where enumtypid = id order by enumsortorder) as labels,
    exists(select from pg_type e where e.oid = t.typelem and (e.typtype = 'e' or e.typtype = 'b' and e.typdelim = ',')) as listable,
    array(select conname::text from types d join pg_constraint on contypid = d.id where d.number = attnum) as checks,
    (select case collname when 'default' then datcollate::text else collname::text end from pg_collation c, pg_database
     where c.oid = attcollation and datname = current_database()) as collation
  from types join pg_type t on t.oid = id and typtype <> 'd' join pg_attribute on attrelid = ${ID} and attnum = number
  left join pg_attrdef on adrelid = attrelid and adnum = attnum order by attnum`;

/** What an index only includes has no part in its being unique. */
const INDEXES = `${FAMILY}
  select relname as name, indrelid = ${ID} as own, indisprimary as main, indisunique and indpred is null and indexprs is null as once,
    ${namesOf('(indkey::int2[])[0:indnkeyatts - 1]', 'indrelid')} as cols
  from pg_index join family on indrelid = id join pg_class c on c.oid = indexrelid`;

const CONSTRAINTS = `${FAMILY}
  select conname as name, contype = 'f' as refers, relname as parent, relispartition as partition,
    (select nullif(nspname, current_schema())::text from pg_namespace where oid = relnamespace) as schema,
    confdeltype = 'c' as cascades, confdeltype in ('n', 'd') as clears,
    confdeltype in ('n', 'd') or confupdtype in ('c', 'n', 'd') as rewrites,
    ${namesOf('conkey', 'conrelid')} as cols, ${namesOf('confkey', 'confrelid')} as targets
  from pg_constraint join family on conrelid = id left join pg_class c on c.oid = confrelid
  where contype in ('f', 'c', 'x') order by conrelid <> ${ID}, conname`;

const UNLOGGED =
  'is unlogged, so PostgreSQL empties it after a crash. Mend that with ALTER TABLE … SET LOGGED.';

function digitsOf(kind: ColumnInfo['kind'], sqlType: string, [first, second]: number[]): Partial<ColumnInfo> {
  if (kind === 'datetime' || kind === 'time') return { scale: first ?? 6 };
  if (sqlType === 'money') return { scale: 2 };
  if (kind !== 'decimal' || first === undefined || second === undefined) return {};
  // numeric(5,-2) holds hundreds, and numeric(2,5) holds 0.00012.
  if (second < 0) return { precision: first - second, scale: 0, step: 10n ** BigInt(-second) };
  return { precision: Math.max(first, second), scale: second };
}

function sequenceOf({ sequence, fallback }: Row): string | undefined {
  if (sequence) return `${sequence}`;
  return /^nextval\(\(?'((?:[^']|'')*)'/.exec(`${fallback}`)?.[1]?.replaceAll("''", "'");
}

function kindOfColumn({ type, labels, listable }: Row): ColumnInfo['kind'] {
  if ((labels as string[]).length) return 'string';
  if (`${type}`.endsWith('[]')) return listable ? 'json' : 'unknown';
  return kindOf(`${type}`, KINDS);
}

function readColumn(row: Row): ColumnInfo {
  const sqlType = `${row.type}`;
  const labels = row.labels as string[];
  const values = labels.length ? labels : undefined;
  const kind = kindOfColumn(row);
  const modifiers = sqlType.match(/-?\d+/g)?.map(Number) ?? [];
  const sequence = sequenceOf(row);
  const isSerial = !!row.identity || !!sequence;
  return {
    name: `${row.name}`,
    sqlType,
    kind,
    values,
    nullable: !row.required,
    default: isSerial || row.generated ? undefined : readDefault(row.fallback),
    isSerial,
    sequence,
    isZoneless: kind === 'datetime' && sqlType.includes('without'),
    isSingle: sqlType === 'real',
    isPadded: kind === 'string' && sqlType.startsWith('character('),
    isGenerated: !!row.generated,
    isRespelt: RESPELT_TYPES.test(sqlType),
    length: kind === 'string' && !values ? modifiers[0] : undefined,
    ...digitsOf(kind, sqlType, modifiers),
    range: BITS[sqlType] ? signedRange(BITS[sqlType]) : undefined,
    collation: row.collation ? `${row.collation}` : undefined,
  };
}

export async function inspect(ask: Ask, { name: table, schema }: TableName): Promise<TableInfo | undefined> {
  const id = quoteTable(doubleQuote, { name: table, schema }).replaceAll(HIDDEN_MARK, '?');
  const [facts] = await ask(TABLE, id, id);
  const columns = facts ? await ask(COLUMNS, id, id) : [];
  if (!facts || !columns.length) return undefined;
  const indexes = await ask(INDEXES, id, id);
  const constraints = await ask(CONSTRAINTS, id, id);
  // A key to a partitioned table has a copy for each partition.
  const foreignKeys = constraints.filter(({ refers, partition }) => refers && !partition);
  const ofDomains = columns.flatMap(({ name, checks }) =>
    (checks as string[]).map((check) => ({ name: check, cols: [name] })),
  );
  const checks = [...constraints.filter(({ refers }) => !refers), ...ofDomains];
  return {
    name: table,
    schema,
    server: `${facts.server}`,
    container: `${facts.container}`,
    columns: columns.map(readColumn),
    key: (indexes.find(({ own, main }) => own && main)?.cols ?? []) as string[],
    indexes: indexes.map(({ name, own, once, cols }) => ({
      name: `${name}`,
      isUnique: !!own && !!once,
      columns: cols as string[],
    })),
    foreignKeys: foreignKeys.map((row) => ({
      name: `${row.name}`,
      cascades: !!row.cascades,
      clears: !!row.clears,
      rewrites: !!row.rewrites,
      table: `${row.parent}`,
      schema: row.schema ? `${row.schema}` : undefined,
      columns: row.cols as string[],
      targets: row.targets as string[],
    })),
    checks: checks.map(({ name, cols }) => ({ name: `${name}`, columns: cols as string[] })),
    // A view is a rule, and the other side of a foreign table is not known.
    hasTriggers: !!facts.triggered || !!facts.ruled || facts.kind === 'f',
    divertsRows: !facts.inserting || !!(facts.triggered && facts.inherited),
    returns: { insert: !!facts.inserting, update: !!facts.updating },
    isTransactional: true,
    takesLoneCommit: true,
    weakness: facts.unlogged ? UNLOGGED : undefined,
  };
}
