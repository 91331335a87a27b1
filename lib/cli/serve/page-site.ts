import { statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { Knex } from 'knex';
import { humanize } from '../../model/convention/labels.js';
import { simplify } from '../../model/convention/names.js';
import { defineModel } from '../../model/declare/decorators.js';
import { describe } from '../../model/declare/describe.js';
import type { ModelClass } from '../../model/field.js';
import { databaseFileOf } from '../../server/connection/connect.js';
import { Database } from '../../server/connection/database.js';
import { createHandler } from '../../server/http/handler.js';
import { ensureSchema } from '../../server/schema/ensure-schema.js';
import { describeUrl, openDatabase } from '../open-database.js';
import { allTablesOf } from './app/served-tables.js';
import { folderAsset, respond } from './assets.js';
import { identifierOf } from './form/identifiers.js';
import { readerOf, RECEIPT_PATH, receiptPage } from './form/receipt-pages.js';
import { isPostOfForm, receivePost } from './form/receive-post.js';
import { readServedForm, type ServedForm } from './form/served-form.js';
import { servedMarkup } from './form/served-markup.js';
import type { ServeOptions, Site } from './site.js';

/** Adds the form's table, or the columns that it lacks, and says what was altered. */
async function extendTable(knex: Knex, { Model }: ServedForm): Promise<void> {
  const { statements, warnings } = await ensureSchema(knex, [Model]);
  for (const line of [...statements.filter((sql) => sql.startsWith('alter')), ...warnings]) console.log(line);
}

/** A table that may not be altered opens without the hidden values that it has no column for. */
async function withoutMissingColumns(
  knex: Knex,
  { fields, hidden }: ServedForm,
  table: string,
): Promise<ModelClass> {
  const stored = new Set(Object.keys(await knex(table).columnInfo()).map(simplify));
  const missing = hidden
    .map(({ property }) => property)
    .filter((property) => !stored.has(simplify(property)));
  const kept = Object.entries(fields).filter(([name]) => !missing.includes(name));
  return defineModel(humanize(table), Object.fromEntries(kept), { table });
}

/** Serves one HTML file as an editor of a table that is made from its form, and follows changes to the file. */
export async function pageSite(file: string, options: ServeOptions): Promise<Site> {
  const stem = basename(file, extname(file));
  const table = options.table ?? identifierOf(stem);
  const db = options.db ?? join(dirname(file), `${stem}.sqlite`);
  const isReadOnly = !!options['read-only'];
  const pagePaths = ['/', encodeURI(`/${basename(file)}`)];

  const read = () => readServedForm(file, table, options.form);
  const prepare = async (knex: Knex, served: ServedForm) => {
    if (!isReadOnly) await extendTable(knex, served);
    const Model = isReadOnly ? await withoutMissingColumns(knex, served, table) : served.Model;
    const api = createHandler({
      knex,
      models: [Model],
      live: true,
      authorize: (_, __, action) => !isReadOnly || action === 'read',
    });
    const tables = [
      { name: { name: table }, model: describe(Model), isView: false, isReadOnly, children: [] },
    ];
    const allTables = () => allTablesOf(new Database(knex));
    return { served, knex, api, tables, allTables, title: basename(file), page: '/' };
  };

  const first = read();
  let modified = statSync(file).mtimeMs;
  let state!: ReturnType<typeof prepare>;
  const knex = await openDatabase(db, (opened) => {
    state = prepare(opened, first);
    return state;
  });
  console.log(`Records go to the table ${table} in ${describeUrl(db)}.`);
  const current = () => {
    const now = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? modified;
    if (now !== modified) {
      modified = now;
      state = state.catch(() => undefined).then(() => prepare(knex, read()));
      // What failed is tried again by the next request.
      state.catch(() => {
        modified = 0;
      });
    }
    return state;
  };
  return {
    knex,
    current,
    async page(request) {
      const url = new URL(request.url);
      if (url.pathname === RECEIPT_PATH) {
        const { served } = await current();
        return receiptPage(url, served.plan.leftOut, await readerOf(request, served));
      }
      if (!pagePaths.includes(url.pathname))
        return folderAsset(dirname(file), url.pathname, databaseFileOf(db));
      const { served } = await current();
      return respond(servedMarkup(served, request), `text/html; charset=${served.page.source.encoding}`);
    },
    async post(request) {
      const { served, api } = await current();
      const url = new URL(request.url);
      const pageUrls = pagePaths.map((path) => new URL(path, url));
      return isPostOfForm(served, url, pageUrls) ? receivePost(request, served, api) : undefined;
    },
  };
}
