import { statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { Knex } from 'knex';
import { humanize } from '../../model/convention/labels.js';
import { sqliteFileOf } from '../../server/connection/connect.js';
import { createHandler } from '../../server/http/handler.js';
import { ensureSchema } from '../../server/schema/ensure-schema.js';
import type { FormPlan } from '../../app/form-plan.js';
import { CliError } from '../cli-error.js';
import { formOf, readPage, type HtmlPage } from '../html-page.js';
import { describeUrl, openDatabase } from '../open-database.js';
import { folderAsset, respond } from './assets.js';
import { identifierOf, modelOfForm } from './form-model.js';
import type { ServeOptions, Site } from './site.js';

/** The page's own bytes with the scripts added, in ASCII, which every legacy encoding shares. */
function withScripts({ bytes }: HtmlPage, plan: FormPlan, origin: string): Buffer {
  const data = JSON.stringify(plan).replace(
    /[^ -~]|[&'<>]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const base = `${origin}/_formbinding`;
  const tags = `<link rel="stylesheet" href="${base}/style.css"><script src="${base}/formbinding.min.js"></script><script src="${base}/formbinding-ui.min.js"></script><script src="${base}/serve/page.js" data-plan='${data}'></script>`;
  const end = bytes.toString('latin1').toLowerCase().lastIndexOf('</body');
  const at = end < 0 ? bytes.length : end;
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(tags), bytes.subarray(at)]);
}

/** Serves one HTML file as an editor of a table that is made from its form, and follows changes to the file. */
export async function pageSite(file: string, options: ServeOptions): Promise<Site> {
  const stem = basename(file, extname(file));
  const table = options.table ?? identifierOf(stem);
  const db = options.db ?? join(dirname(file), `${stem}.sqlite`);
  const isReadOnly = !!options['read-only'];

  const read = () => {
    const page = readPage(file);
    const form = formOf(page, file, options.form);
    const { Model, controls, secrets, files } = modelOfForm(form, table);
    if (!controls.length)
      throw new CliError(`The form in ${file} has no control to store. Each needs a name or an id.`);
    if (secrets.length) console.log(`Passwords and card fields are not stored: ${secrets.join(', ')}.`);
    if (files.length) console.log(`Files are not stored: ${files.join(', ')}.`);
    const plan = {
      form: [...page.document.querySelectorAll('form')].indexOf(form),
      url: `/api/${encodeURIComponent(table)}`,
      controls,
      secrets: [...secrets, ...files],
    };
    return { page, plan, Model };
  };
  const prepare = async (knex: Knex, { page, plan, Model }: ReturnType<typeof read>) => {
    const { statements, warnings } = isReadOnly
      ? { statements: [], warnings: [] }
      : await ensureSchema(knex, [Model]);
    for (const line of [...statements.filter((sql) => sql.startsWith('alter')), ...warnings])
      console.log(line);
    const api = createHandler({
      knex,
      models: [Model],
      authorize: (_, __, action) => !isReadOnly || action === 'read',
    });
    return {
      page,
      plan,
      api,
      catalog: {
        title: basename(file),
        page: '/',
        tables: [{ table, label: humanize(table), isReadOnly, children: [] }],
      },
    };
  };

  const first = read();
  let changed = statSync(file).mtimeMs;
  let state!: ReturnType<typeof prepare>;
  const knex = await openDatabase(db, (opened) => {
    state = prepare(opened, first);
    return state;
  });
  console.log(`Records go to the table ${table} in ${describeUrl(db)}.`);
  const current = () => {
    const now = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? changed;
    if (now !== changed) {
      changed = now;
      state = state.catch(() => undefined).then(() => prepare(knex, read()));
      // What failed is tried again by the next request.
      state.catch(() => {
        changed = 0;
      });
    }
    return state;
  };
  return {
    knex,
    current,
    async page({ pathname, origin }) {
      if (pathname !== '/' && pathname !== encodeURI(`/${basename(file)}`))
        return folderAsset(dirname(file), pathname, sqliteFileOf(db));
      const { page, plan } = await current();
      return respond(withScripts(page, plan, origin), `text/html; charset=${page.encoding}`);
    },
  };
}
