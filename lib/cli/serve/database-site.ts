import { basename } from 'node:path';
import { describe } from '../../model/declare/describe.js';
import type { Model, ModelClass } from '../../model/field.js';
import { humanize } from '../../model/convention/labels.js';
import { Database } from '../../server/connection/database.js';
import { fullNameOf } from '../../server/dialects/sql.js';
import { tableNameOf } from '../../server/repository/mapping/columns.js';
import { createHandler } from '../../server/http/handler.js';
import { classesOf } from '../../server/schema/models-from-database.js';
import { readSchema } from '../../server/schema/read-schema.js';
import { tableOf } from '../../server/repository/mapping/table-cache.js';
import type { CatalogEntry } from '../../app/catalog.js';
import { checkStorable } from '../../store/relations.js';
import { messageOf } from '../../validation/issue.js';
import { CliError } from '../cli-error.js';
import { loadModels } from '../load-models.js';
import { describeUrl, openDatabase } from '../open-database.js';
import { schemaChoiceOf } from '../schema-choice.js';
import type { ServeOptions, Site } from './site.js';

const nameOf = (model: Model) => fullNameOf(tableNameOf(model));

type Children = (master: Model) => CatalogEntry['children'];

/** A database's tables as classes, and which of them refer to which. */
interface Tables {
  models: ModelClass[];
  childrenOf: Children;
}

async function fromDatabase(database: Database, options: ServeOptions): Promise<Tables> {
  const outlines = await readSchema(database, schemaChoiceOf(options));
  const childrenOf: Children = (master) =>
    outlines
      .find((outline) => outline.fullName === nameOf(master))!
      .children.map(({ rows, foreignKey }) => ({ table: rows.fullName, foreignKey }));
  // Details are tables in their own right here, so that deleting a master never takes them along unasked.
  return { models: Object.values(classesOf(outlines, { details: 'none' })), childrenOf };
}

async function fromClasses(database: Database, classes: ModelClass[]): Promise<Tables> {
  const models = classes.map(describe).filter(({ table }) => table);
  if (!models.length)
    throw new CliError("None of the classes has a table. Name one, as in @model({ table: 'customers' }).");
  checkStorable(...models);
  for (const model of models) await tableOf(database, model);
  // A list that the class declares is in its form already.
  const childrenOf: Children = (master) =>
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
  return { models: models.map(({ Class }) => Class), childrenOf };
}

/** Serves a database that exists, and never alters its schema. */
export async function databaseSite(db: string, options: ServeOptions): Promise<Site> {
  const own = options.models ? await loadModels(options.models) : undefined;
  const knex = await openDatabase(db);
  try {
    const database = new Database(knex);
    const { models, childrenOf } = await (own
      ? fromClasses(database, own.models)
      : fromDatabase(database, options));
    const isReadOnly = (model: Model) => !!options['read-only'] || !model.keys.length;
    const api = createHandler({
      knex,
      models,
      lookups: own?.lookups,
      requestLog: 'memory',
      authorize: (_, Model, action) => action === 'read' || !isReadOnly(describe(Model)),
    });
    const tables = models.map(describe).map((model) => ({
      table: nameOf(model),
      label: [model.dbSchema ?? [], model.table!].flat().map(humanize).join(': '),
      isReadOnly: isReadOnly(model),
      children: childrenOf(model),
    }));
    console.log(
      `Opened ${describeUrl(db)}${options['read-only'] ? ', read-only' : ''}: ${tables.length} tables and views.`,
    );
    return { knex, current: async () => ({ api, catalog: { title: basename(describeUrl(db)), tables } }) };
  } catch (error) {
    await knex.destroy();
    throw new CliError(messageOf(error));
  }
}
