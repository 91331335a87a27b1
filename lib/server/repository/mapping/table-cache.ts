import type { Model } from '../../../model/field.js';
import { isDetail, isStored } from '../../../store/keys.js';
import type { Database } from '../../connection/database.js';
import { fullNameOf } from '../../dialects/sql.js';
import { linkColumns, tableNameOf } from './columns.js';
import { originOf } from './origin.js';
import { Table } from './table.js';

/** After this long the database is asked again, so that a running server learns of a new trigger or a wider column. */
const KEPT_MS = 60_000;

type Tables = WeakMap<Model, { table: Table; expires: number }>;

/** By Knex instance, and then by the schemas that names are looked up in. */
const cache = new WeakMap<object, Map<string, Tables>>();

async function mapTable(database: Database, model: Model, mapped: Map<Model, Table>): Promise<Table> {
  const name = tableNameOf(model);
  const info = await database.inspect(name);
  if (!info)
    throw new Error(
      `${model.Class.name} has no table "${fullNameOf(name)}" in this database. Run ensureSchema first.`,
    );
  const table = new Table(database.dialect, model, info, originOf(database, info));
  mapped.set(model, table);
  for (const field of model.fields.filter((each) => isDetail(each) && isStored(each))) {
    const rows = mapped.get(field.model!) ?? (await mapTable(database, field.model!, mapped));
    const link = linkColumns(model, field).map((wanted) => rows.column(wanted.path) ?? rows.add(wanted));
    table.details.push({ field, table: rows, link });
  }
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
