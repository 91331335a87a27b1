import type { Field, Model } from '../../../model/field.js';
import { isDetail, isStored } from '../../../store/keys.js';
import type { Database } from '../../connection/database.js';
import { fullNameOf, type TableName } from '../../dialects/sql.js';
import type { TableInfo } from '../../dialects/table-info.js';
import { linkColumns, tableNameOf } from './columns.js';
import { linkColumnsOf, linkModelOf, linkTableOf } from './link-table.js';
import { originOf } from './origin.js';
import { columnNamed, Table, type Link } from './table.js';

/** After this long the database is asked again, so that a running server learns of a new trigger or a wider column. */
const KEPT_MS = 60_000;

type Tables = WeakMap<Model, { table: Table; expires: number }>;

/** By Knex instance, and then by the schemas that names are looked up in. */
const cache = new WeakMap<object, Map<string, Tables>>();

async function inspect(database: Database, name: TableName, owner: string): Promise<TableInfo> {
  const info = await database.inspect(name);
  if (info) return info;
  throw new Error(`${owner} has no table "${fullNameOf(name)}" in this database. Run ensureSchema first.`);
}

async function mapLink(database: Database, owner: Model, field: Field): Promise<Link> {
  const name = `${owner.Class.name}.${field.name}`;
  const info = await inspect(database, linkTableOf(owner, field), name);
  const columns = linkColumnsOf(owner, field, info);
  const missing = [columns.from, columns.to].find((column) => !columnNamed(info, column));
  if (missing)
    throw new Error(
      `${name} has no column "${missing}" in ${info.name}. Name both, as in through: { table, from, to }.`,
    );
  const table = new Table(
    database.dialect,
    linkModelOf(owner, field, columns),
    info,
    originOf(database, info),
  );
  return { field, table, from: table.column('from')!, to: table.column('to')! };
}

async function mapTable(database: Database, model: Model, mapped: Map<Model, Table>): Promise<Table> {
  const info = await inspect(database, tableNameOf(model), model.Class.name);
  const table = new Table(database.dialect, model, info, originOf(database, info));
  mapped.set(model, table);
  for (const field of model.fields.filter((each) => isDetail(each) && isStored(each))) {
    const rows = mapped.get(field.model!) ?? (await mapTable(database, field.model!, mapped));
    const link = linkColumns(model, field).map((wanted) => rows.column(wanted.path) ?? rows.add(wanted));
    table.details.push({ field, table: rows, link });
  }
  for (const field of model.fields.filter((each) => each.through && isStored(each)))
    table.links.push(await mapLink(database, model, field));
  return table;
}

/** A caller's transaction may have been turned to another schema, as is done for tenants. */
async function namespaceOf(database: Database): Promise<string> {
  const { namespace } = database.dialect.sessions;
  return namespace ? `${(await database.ask(namespace))[0]!.name}` : '';
}

function tablesIn({ pool }: Database, namespace: string): Tables {
  if (!cache.has(pool)) cache.set(pool, new Map());
  const byNamespace = cache.get(pool)!;
  if (!byNamespace.has(namespace)) byNamespace.set(namespace, new WeakMap());
  return byNamespace.get(namespace)!;
}

/** A model's table. */
export async function tableOf(database: Database, model: Model): Promise<Table> {
  const tables = tablesIn(database, database.isCallersTransaction ? await namespaceOf(database) : '');
  const known = tables.get(model);
  if (known && known.expires > Date.now()) return known.table;
  // While one caller asks again, the others go on with what is known.
  if (known) known.expires = Date.now() + KEPT_MS;
  const table = await mapTable(database, model, new Map());
  tables.set(model, { table, expires: Date.now() + KEPT_MS });
  return table;
}

export function forgetTables(database: Database): void {
  cache.delete(database.pool);
}
