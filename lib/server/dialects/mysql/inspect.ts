import type { DriverError } from '../dialect.js';
import type { Ask, Row, TableName } from '../sql.js';
import { columnsNamedIn, readForeignKeys, readIndexes, type TableInfo } from '../table-info.js';
import { readColumn } from './read-column.js';

const OF_TABLE = 'where table_schema = database() and table_name = ?';

/** The last part of a UUID stands for the machine. */
const TABLE = `select engine as engine, table_type = 'VIEW' as view, database() as container, version() as version,
    concat_ws(' ', @@hostname, @@port, @@datadir, right(uuid(), 12)) as server,
    @@character_set_client as charset, @@autocommit as autocommit,
    (select transactions from information_schema.engines e where e.engine = t.engine) as transactions
  from information_schema.tables t ${OF_TABLE}`;

const COLUMNS = `select column_name as name, column_type as type, is_nullable as nullable, column_default as fallback,
    extra as extra, character_octet_length as size, character_set_name as charset, collation_name as collation
  from information_schema.columns ${OF_TABLE} order by ordinal_position`;

const INDEXES = `select index_name as name, column_name as col, non_unique = 0 as once
  from information_schema.statistics ${OF_TABLE} order by seq_in_index`;

const ruleOf = (column: string) => `(select ${column} from information_schema.referential_constraints r
  where r.constraint_schema = database() and r.table_name = ? and r.constraint_name = k.constraint_name limit 1)`;

const FOREIGN_KEYS = `select constraint_name as name, column_name as col, referenced_table_name as parent,
    referenced_column_name as target, ${ruleOf('delete_rule')} as deleting, ${ruleOf('update_rule')} as updating
  from information_schema.key_column_usage k ${OF_TABLE} and referenced_table_name is not null
  order by ordinal_position`;

const MAY_SEE_TRIGGERS = `privilege_type = 'TRIGGER' and replace(grantee, '''', '') = current_user()`;

function isMariaDbFrom(version: unknown, major: number, minor: number): boolean {
  const found = /^(\d+)\.(\d+).*MariaDB/.exec(`${version}`);
  return !!found && Number(found[1]) * 100 + Number(found[2]) >= major * 100 + minor;
}

const CHECKS = `select constraint_name as name, check_clause as clause from information_schema.check_constraints
  where constraint_schema = database() and`;

/** MySQL had none before 8.0.16, and its list of them does not name their tables. */
async function checksOf(ask: Ask, table: string, version: unknown): Promise<Row[]> {
  if (isMariaDbFrom(version, 0, 0)) return ask(`${CHECKS} table_name = ?`, table);
  const names = `select constraint_name from information_schema.table_constraints ${OF_TABLE}`;
  return ask(`${CHECKS} constraint_name in (${names})`, table).catch((error: DriverError) => {
    if (error.code === 'ER_UNKNOWN_TABLE') return [];
    throw error;
  });
}

/** MySQL lists triggers only to a user who could make them. For any other, the table may have some. */
async function mayHaveTriggers(ask: Ask, table: string, version: unknown): Promise<boolean> {
  const triggers = await ask(
    'select 1 from information_schema.triggers where event_object_schema = database() and event_object_table = ?',
    table,
  );
  if (triggers.length) return true;
  if (isMariaDbFrom(version, 10, 11)) return false;
  const privileges = await ask(
    `select 1 from information_schema.user_privileges where ${MAY_SEE_TRIGGERS} union all
     select 1 from information_schema.schema_privileges where ${MAY_SEE_TRIGGERS} and database() like table_schema`,
  );
  return !privileges.length;
}

/** Galera aborts and replays transactions by itself, so there they are kept to plain statements. */
async function takesLoneCommit(ask: Ask, version: unknown): Promise<boolean> {
  if (!isMariaDbFrom(version, 10, 5)) return false;
  const [galera] = await ask("show global variables like 'wsrep_on'");
  return galera?.Value !== 'ON';
}

function weaknessOf({ engine, transactions }: Row): string | undefined {
  if (transactions !== 'NO') return undefined;
  return (
    `uses ${engine}, which has no transactions. A save of several rows that fails part-way stays half done, ` +
    "and other programs' writes can be overwritten. Convert it with ALTER TABLE … ENGINE = InnoDB."
  );
}

export async function inspect(ask: Ask, { name: table }: TableName): Promise<TableInfo | undefined> {
  const columns = await ask(COLUMNS, table);
  const [facts] = columns.length ? await ask(TABLE, table) : [];
  if (!facts) return undefined;
  const isMariaDb = isMariaDbFrom(facts.version, 0, 0);
  const isView = !!Number(facts.view);
  const checks = await checksOf(ask, table, facts.version);
  const jsonColumns = checks.flatMap(({ clause }) => /^json_valid\(`(.*)`\)$/.exec(`${clause}`)?.[1] ?? []);
  const indexes = readIndexes(await ask(INDEXES, table));
  const surroundings = { isMariaDb, jsonColumns, clientCharset: `${facts.charset}` };
  const infos = columns.map((row) => readColumn(row, surroundings));
  return {
    name: table,
    server: `${facts.server}`,
    container: `${facts.container}`,
    columns: infos,
    checks: checks.map(({ name, clause }) => ({
      name: `${name}`,
      columns: columnsNamedIn(`${clause}`, infos),
    })),
    key: indexes.find(({ name }) => name === 'PRIMARY')?.columns ?? [],
    indexes,
    foreignKeys: readForeignKeys(await ask(FOREIGN_KEYS, table, table, table)),
    hasTriggers: isView || (await mayHaveTriggers(ask, table, facts.version)),
    returns: { insert: isMariaDbFrom(facts.version, 10, 5), update: false },
    isTransactional: facts.transactions !== 'NO',
    needsCommit: !Number(facts.autocommit),
    takesLoneCommit: await takesLoneCommit(ask, facts.version),
    weakness: weaknessOf(facts),
  };
}
