import { basename } from 'node:path';
import { describe } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { Database } from '../../server/connection/database.js';
import { fullNameOf } from '../../server/dialects/sql.js';
import { tableNameOf } from '../../server/repository/mapping/columns.js';
import { tableOf } from '../../server/repository/mapping/table-cache.js';
import { classesOf } from '../../server/schema/models-from-database.js';
import { isBookkeeping } from '../../server/schema/own-tables.js';
import { readSchema } from '../../server/schema/read-schema.js';
import { checkStorable } from '../../store/relations.js';
import { messageOf } from '../../validation/issue.js';
import { CliError } from '../cli-error.js';
import { loadModels } from '../load-models.js';
import { describeUrl, openDatabase } from '../open-database.js';
import { schemaChoiceOf } from '../schema-choice.js';
import { explainingHandler } from './app/causes.js';
import { childrenOf, chooseLinkFields } from './app/link-fields.js';
import { allTablesOf, nameOf, type ServedTable, type ServedTables } from './app/served-tables.js';
import type { ServeOptions, Site } from './site.js';

type Found = Pick<ServedTables, 'tables' | 'allTables'>;

const isReadOnly = (model: Model | undefined, options: ServeOptions) =>
  !!options['read-only'] || !model?.keys.length;

async function fromDatabase(database: Database, options: ServeOptions): Promise<Found> {
  const choice = schemaChoiceOf(options);
  const outlines = await readSchema(database, choice);
  await chooseLinkFields(database, outlines);
  // Details are tables in their own right here, so that deleting a master never takes them along unasked.
  const classes = new Map(Object.entries(classesOf(outlines, { details: 'none', links: 'only' })));
  const outlineByName = new Map(outlines.map((outline) => [outline.fullName, outline]));
  const names = await database.dialect.tables(database.ask, choice.schemas);
  const tables = names
    .filter(({ name }) => !isBookkeeping(name))
    .map(({ isView, ...name }): ServedTable => {
      const Class = classes.get(fullNameOf(name));
      const outline = outlineByName.get(fullNameOf(name));
      const model = Class && describe(Class);
      const children = (outline ? childrenOf(outline) : []).map(({ rows, foreignKey }) => ({
        table: rows.fullName,
        foreignKey,
      }));
      return { name, model, isView, isReadOnly: isReadOnly(model, options), children };
    });
  const infos = outlines.map(({ info }) => info);
  // A delete does not stop at the schemas that were asked for.
  return { tables, allTables: async () => (options.schema ? allTablesOf(database) : infos) };
}

async function fromClasses(database: Database, classes: ModelClass[], options: ServeOptions): Promise<Found> {
  const models = classes.map(describe).filter(({ table }) => table);
  if (!models.length)
    throw new CliError("None of the classes has a table. Name one, as in @model({ table: 'customers' }).");
  checkStorable(...models);
  for (const model of models) await tableOf(database, model);
  // A list that the class declares is in its form already.
  const childrenOf = (master: Model) =>
    models
      .filter((rows) => !master.fields.some(({ model }) => model === rows))
      .flatMap((rows) =>
        rows.fields
          .filter(
            ({ references, referencedProperty, list }) =>
              references === master && !referencedProperty && !list,
          )
          .map(({ name }) => ({ table: nameOf(rows), foreignKey: [name] })),
      );
  const tables = models.map((model) => ({
    name: tableNameOf(model),
    model,
    isView: false,
    isReadOnly: isReadOnly(model, options),
    children: childrenOf(model),
  }));
  return { tables, allTables: () => allTablesOf(database) };
}

/** Serves a database that exists, and never alters its schema. */
export async function databaseSite(db: string, options: ServeOptions): Promise<Site> {
  const own = options.models ? await loadModels(options.models) : undefined;
  const knex = await openDatabase(db);
  try {
    const database = new Database(knex);
    const found = await (own ? fromClasses(database, own.models, options) : fromDatabase(database, options));
    const lookups = own?.lookups;
    const api = explainingHandler({
      knex,
      models: found.tables.flatMap(({ model }) => model?.Class ?? []),
      lookups,
      live: true,
      requestLog: 'memory',
      // A table with no key takes no writes of its own, but it may be a link table, whose rows its owners write.
      authorize: (_, Model, action) =>
        action === 'read' || !(own ? isReadOnly(describe(Model), options) : options['read-only']),
    });
    console.log(
      `Opened ${describeUrl(db)}${options['read-only'] ? ', read-only' : ''}: ${found.tables.length} tables and views.`,
    );
    const served = { ...found, knex, api, lookups, isFromSchema: !own, title: basename(describeUrl(db)) };
    return { knex, current: async () => served };
  } catch (error) {
    await knex.destroy();
    throw new CliError(messageOf(error));
  }
}
