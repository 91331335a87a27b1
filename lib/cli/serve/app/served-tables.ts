import type { Knex } from 'knex';
import type { Catalog, CatalogEntry, ChildTable } from '../../../app/catalog.js';
import { humanize } from '../../../model/convention/labels.js';
import type { Model } from '../../../model/field.js';
import type { Database } from '../../../server/connection/database.js';
import { fullNameOf, type TableName } from '../../../server/dialects/sql.js';
import type { TableInfo } from '../../../server/dialects/table-info.js';
import type { Handler } from '../../../server/http/handler.js';
import { Problem } from '../../../server/http/problem.js';
import type { Lookups } from '../../../server/repository/lookups/lookups.js';
import { tableNameOf } from '../../../server/repository/mapping/columns.js';

/** One table or view of the application. */
export interface ServedTable {
  name: TableName;
  /** Missing for a view that the database cannot describe. */
  model?: Model;
  isView: boolean;
  isReadOnly: boolean;
  children: ChildTable[];
}

/** What the application shows. */
export interface ServedTables extends Pick<Catalog, 'title' | 'page'> {
  knex: Knex;
  api: Handler;
  lookups?: Lookups;
  /** Whether the classes were made from the tables. Only then may the data decide how a column is shown. */
  isFromSchema?: boolean;
  tables: ServedTable[];
  /** Every table that a delete could reach, whether or not it is served. */
  allTables(): Promise<TableInfo[]>;
}

export const nameOf = (model: Model) => fullNameOf(tableNameOf(model));

export function catalogOf({ title, page, tables }: ServedTables): Catalog {
  const entryOf = ({ name, model, isView, isReadOnly }: ServedTable): CatalogEntry => ({
    table: fullNameOf(name),
    schema: name.schema,
    label: humanize(name.name),
    isView,
    isReadOnly,
    chosenText: model?.text ? [model.text].flat() : undefined,
  });
  return { title, page, tables: tables.map(entryOf) };
}

export function tableNamed({ tables }: ServedTables, wanted: unknown): ServedTable {
  const found = tables.find(({ name }) => fullNameOf(name) === wanted);
  if (!found) throw new Problem(404, `There is no table "${wanted}".`);
  return found;
}

export function modelNamed(served: ServedTables, wanted: unknown): Model {
  const { model } = tableNamed(served, wanted);
  if (!model) throw new Problem(404, `The view "${wanted}" cannot be read.`);
  return model;
}

/** Every table of a database as it is now. One that this user may not look at is left out. */
export async function allTablesOf(database: Database): Promise<TableInfo[]> {
  const infos: TableInfo[] = [];
  for (const table of await database.dialect.tables(database.ask, 'all')) {
    const info = table.isView ? undefined : await database.inspect(table).catch(() => undefined);
    if (info) infos.push(info);
  }
  return infos;
}
