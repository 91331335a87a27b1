import { doubleQuote, type Ask, type Row, type TableName } from '../sql.js';
import {
  columnsNamedIn,
  kindOf,
  readDefault,
  readForeignKeys,
  readIndexes,
  signedRange,
  type ColumnInfo,
  type KindPatterns,
  type TableInfo,
} from '../table-info.js';
import { noteNumberedTimes } from './times.js';

const KINDS: KindPatterns = {
  boolean: /^(bool|bit\b|tinyint\(1\))/,
  bigint: /^(bigint|int8|unsigned big)/,
  integer: /^(\w*int(?<!point)(eger|2|4)?)\b/,
  decimal: /^(decimal|numeric|money)/,
  number: /^(real|float|double)/,
  datetime: /^(datetime|timestamp)/,
  date: /^date/,
  time: /^time/,
  json: /^json/,
  string: /char|uuid|string/,
  text: /text|clob/,
  blob: /blob|binary/,
};

const COLUMNS = `select name, type, "notnull" as required, dflt_value as fallback, pk, hidden
  from pragma_table_xinfo(?) where hidden <> 1`;

const INDEXES = `select l.name, l."unique" as once, i.name as col
  from pragma_index_list(?) l, pragma_index_info(l.name) i order by i.seqno`;

const FOREIGN_KEYS = `select id as name, "table" as parent, "from" as col, "to" as target,
    on_delete as deleting, on_update as updating
  from pragma_foreign_key_list(?) order by seq`;

const DEFINITIONS = `select type, sql from (select * from sqlite_master union all select * from sqlite_temp_master)
  where tbl_name = ? collate nocase`;

function readColumn(row: Row, rowIdColumn: Row | undefined): ColumnInfo {
  const sqlType = `${row.type}`.toLowerCase();
  const kind = kindOf(sqlType, KINDS);
  const [first, second] = /\((.*)\)/.exec(sqlType)?.[1]?.split(',').map(Number) ?? [];
  const isLossy = !!sqlType && !/char|clob|text|blob/.test(sqlType);
  return {
    name: `${row.name}`,
    sqlType,
    kind,
    nullable: !row.required && !row.pk,
    default: readDefault(row.fallback),
    isSerial: row === rowIdColumn,
    isLossy,
    isZoneless: kind === 'datetime',
    isGenerated: Number(row.hidden) > 1,
    isRespelt: isLossy && (kind === 'json' || (kind === 'decimal' && second === undefined)),
    length: kind === 'string' ? first : undefined,
    precision: kind === 'decimal' ? first : undefined,
    scale: kind === 'decimal' ? second : undefined,
    range: kind === 'integer' || kind === 'bigint' ? signedRange(64) : undefined,
  };
}

/** SQLite reports a check that has a name by that alone, and keeps only the statement that made it. */
function namedChecksIn(created: string, columns: ColumnInfo[]): TableInfo['checks'] {
  return [...created.matchAll(/constraint\s+["`[]?([^(),]+?)["`\]]?\s+check\s*\(/gi)].map((found) => {
    const start = found.index + found[0].length;
    let end = start;
    for (let depth = 1; depth && end < created.length; end++) {
      if (created[end] === '(') depth++;
      if (created[end] === ')') depth--;
    }
    return { name: found[1]!, columns: columnsNamedIn(created.slice(start, end), columns) };
  });
}

export async function inspect(ask: Ask, { name: table }: TableName): Promise<TableInfo | undefined> {
  const columns = await ask(COLUMNS, table);
  if (!columns.length) return undefined;
  const definitions = await ask(DEFINITIONS, table);
  const [main] = await ask("select file from pragma_database_list where name = 'main'");
  const created = `${definitions.find(({ type }) => type === 'table')?.sql ?? ''}`;
  const isVirtual = /^create virtual/i.test(created);
  const isOrdinary = !!created && !isVirtual;
  const key = columns.filter(({ pk }) => pk).sort((a, b) => Number(a.pk) - Number(b.pk));
  const hasRowId = !key.length || !/without\s+rowid/i.test(created);
  const rowIdColumn =
    hasRowId && key.length === 1 && /^integer$/i.test(`${key[0]!.type}`) ? key[0] : undefined;
  const infos = columns.map((row) => readColumn(row, rowIdColumn));
  if (isOrdinary)
    await noteNumberedTimes(ask, table, infos, hasRowId ? '_rowid_' : doubleQuote(`${key[0]!.name}`));
  return {
    name: table,
    server: main?.file ? `${main.file}` : undefined,
    container: 'main',
    columns: infos,
    checks: namedChecksIn(created, infos),
    key: key.map(({ name }) => `${name}`),
    indexes: readIndexes(await ask(INDEXES, table)),
    foreignKeys: readForeignKeys(await ask(FOREIGN_KEYS, table)),
    hasTriggers: !isOrdinary || definitions.some(({ type }) => type === 'trigger'),
    returns: { insert: true, update: isOrdinary },
    rowId: isOrdinary && hasRowId && !rowIdColumn ? '_rowid_' : undefined,
    reusesKeys: isOrdinary && !!rowIdColumn && !/\bautoincrement\b/i.test(created),
    onConflict: /on\s+conflict\s+(replace|ignore|rollback)/i.test(created) ? ' or abort' : undefined,
    isTransactional: true,
  };
}
