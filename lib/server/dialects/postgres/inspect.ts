import type { Ask, Row } from '../sql.js';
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
  json: /\[\]$|^json/,
  boolean: /^(boolean|bit\(1\))$/,
  bigint: /^bigint$/,
  integer: /^(smallint|integer)$/,
  decimal: /^(numeric|money)/,
  number: /^(real|double)/,
  datetime: /^timestamp/,
  date: /^date$/,
  time: /^time(\(\d\))? without/,
  text: /^text$/,
  string: /^(character|uuid|citext)/,
  blob: /^bytea$/,
};
const RESPELT_TYPES = /^(jsonb|uuid|real)$|\[\]$/;

const ID = 'to_regclass(quote_ident(?))';
const UPDATE = "'2'";
const INSERT = "'3'";

const namesOf = (numbers: string, table: string) =>
  `array(select attname::text from unnest(${numbers}) with ordinality u(number, place)
    join pg_attribute on attrelid = ${table} and attnum = number order by place)`;

/** A rule that replaces a statement must say itself what the statement returns. */
const returnsAt = (event: string) =>
  `(select coalesce(bool_or(pg_get_ruledef(oid) ~ ' RETURNING '), true) from pg_rewrite
    where ev_class = c.oid and is_instead and ev_type = ${event})`;

/** A row may land in a partition or a child table, whose triggers count too. */
const TABLE = `with recursive family(id) as (
    select ${ID}::oid union select inhrelid from pg_inherits join family on inhparent = id
  )
  select extract(epoch from pg_postmaster_start_time()) || ' ' || current_setting('port') as server,
    current_database() || '.' || relnamespace::regnamespace::text as container,
    relkind::text as kind, relpersistence = 'u' as unlogged, relhassubclass and relkind = 'r' as inherited,
    exists(select from pg_rewrite where ev_class = c.oid) as ruled,
    exists(select from pg_trigger join family on tgrelid = id where not tgisinternal) as triggered,
    ${returnsAt(INSERT)} as inserting, ${returnsAt(UPDATE)} as updating
  from pg_class c where c.oid = ${ID}`;

const COLUMNS = `select attname as name, attnotnull as required, attidentity <> '' as identity, attgenerated <> '' as generated,
    case typtype when 'd' then format_type(typbasetype, typtypmod) else format_type(atttypid, atttypmod) end as type,
    pg_get_expr(adbin, adrelid) as fallback,
    case when attidentity <> '' then pg_get_serial_sequence(attrelid::regclass::text, attname) end as sequence,
    array(select enumlabel::text from pg_enum where enumtypid = atttypid order by enumsortorder) as labels,
    (select case collname when 'default' then datcollate::text else collname::text end from pg_collation c, pg_database
     where c.oid = attcollation and datname = current_database()) as collation
  from pg_attribute join pg_type t on t.oid = atttypid left join pg_attrdef on adrelid = attrelid and adnum = attnum
  where attrelid = ${ID} and attnum > 0 and not attisdropped order by attnum`;

const INDEXES = `select relname as name, indisunique as once, indisprimary as main,
    ${namesOf('indkey::int2[]', 'indrelid')} as cols
  from pg_index join pg_class c on c.oid = indexrelid where indrelid = ${ID}`;

const FOREIGN_KEYS = `select conname as name, relname as parent, confdeltype = 'c' as cascades,
    confdeltype in ('n', 'd') or confupdtype in ('c', 'n', 'd') as rewrites,
    ${namesOf('conkey', 'conrelid')} as cols, ${namesOf('confkey', 'confrelid')} as targets
  from pg_constraint join pg_class c on c.oid = confrelid where contype = 'f' and conrelid = ${ID}`;

const UNLOGGED =
  'is unlogged, so PostgreSQL empties it after a crash. Mend that with ALTER TABLE … SET LOGGED.';

function scaleOf(kind: ColumnInfo['kind'], sqlType: string, [first, second]: number[]): number | undefined {
  if (sqlType === 'money') return 2;
  if (kind === 'decimal') return second;
  return kind === 'datetime' || kind === 'time' ? (first ?? 6) : undefined;
}

function sequenceOf({ sequence, fallback }: Row): string | undefined {
  if (sequence) return `${sequence}`;
  return /^nextval\(\(?'((?:[^']|'')*)'/.exec(`${fallback}`)?.[1]?.replaceAll("''", "'");
}

function readColumn(row: Row): ColumnInfo {
  const sqlType = `${row.type}`;
  const labels = row.labels as string[];
  const values = labels.length ? labels : undefined;
  const kind = values ? 'string' : kindOf(sqlType, KINDS);
  const modifiers = sqlType.match(/\d+/g)?.map(Number) ?? [];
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
    isSingle: sqlType === 'real',
    isPadded: sqlType.startsWith('character('),
    isGenerated: !!row.generated,
    isRespelt: RESPELT_TYPES.test(sqlType),
    length: kind === 'string' && !values ? modifiers[0] : undefined,
    precision: kind === 'decimal' ? modifiers[0] : undefined,
    scale: scaleOf(kind, sqlType, modifiers),
    range: BITS[sqlType] ? signedRange(BITS[sqlType]) : undefined,
    collation: row.collation ? `${row.collation}` : undefined,
  };
}

export async function inspect(ask: Ask, table: string): Promise<TableInfo | undefined> {
  const [facts] = await ask(TABLE, table, table);
  const columns = facts ? await ask(COLUMNS, table) : [];
  if (!facts || !columns.length) return undefined;
  const indexes = await ask(INDEXES, table);
  const foreignKeys = await ask(FOREIGN_KEYS, table);
  return {
    name: table,
    server: `${facts.server}`,
    container: `${facts.container}`,
    columns: columns.map(readColumn),
    key: (indexes.find(({ main }) => main)?.cols ?? []) as string[],
    indexes: indexes.map(({ name, once, cols }) => ({
      name: `${name}`,
      isUnique: !!once,
      columns: cols as string[],
    })),
    foreignKeys: foreignKeys.map(({ name, parent, cols, targets, cascades, rewrites }) => ({
      name: `${name}`,
      cascades: !!cascades,
      rewrites: !!rewrites,
      table: `${parent}`,
      columns: cols as string[],
      targets: targets as string[],
    })),
    // A view is a rule, and the other side of a foreign table is not known.
    hasTriggers: !!facts.triggered || !!facts.ruled || facts.kind === 'f',
    divertsRows: !facts.inserting || !!(facts.triggered && facts.inherited),
    returns: { insert: !!facts.inserting, update: !!facts.updating },
    isTransactional: true,
    weakness: facts.unlogged ? UNLOGGED : undefined,
  };
}
