import { streamCsv } from '../../../csv/stream-csv.js';
import { isPasswordName } from '../../../model/convention/secrets.js';
import type { Model } from '../../../model/field.js';
import { limitsOf, parseJson } from '../../../server/http/limits.js';
import { Problem } from '../../../server/http/problem.js';
import { modelFromDescription, type ModelDescription } from '../../../store/http/description.js';
import { HttpStore } from '../../../store/http/http-store.js';
import { inBatches } from '../../../store/in-batches.js';
import type { Query } from '../../../store/store.js';
import { streamXlsx } from '../../../xlsx/stream-xlsx.js';
import { causeOf, explainingHandler } from './causes.js';
import { downloadHeaders } from './downloads.js';
import { nameOf, type ServedTables } from './served-tables.js';

const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
/** About how many values are in memory at a time. */
const VALUES_AT_ONCE = 100_000;
const PATIENCE_MS = 600_000;

/** Reads through a handler, so that what a class hides or masks stays so, and leaves passwords out. */
async function storeOf({ knex, tables, lookups }: ServedTables, model: Model, origin: string) {
  const reader = explainingHandler({
    knex,
    models: tables.flatMap((table) => table.model?.Class ?? []),
    lookups,
    requestLog: 'memory',
    authorize: (_, __, action) => action === 'read',
    limits: { pageSize: VALUES_AT_ONCE, timeout: PATIENCE_MS },
  });
  const url = `${origin}/api/${encodeURIComponent(nameOf(model))}`;
  const description = (await (await reader(new Request(`${url}/$model`))).json()) as ModelDescription;
  const fields = Object.entries(description.fields).filter(
    ([name, { control, type, key }]) =>
      key || (control ? control !== 'password' : !(isPasswordName(name) && /string|text/.test(`${type}`))),
  );
  const Model = modelFromDescription({ ...description, fields: Object.fromEntries(fields) });
  return new HttpStore(Model, url, {
    timeout: PATIENCE_MS,
    fetch: (to, init) => reader(new Request(to, init)),
  });
}

/** All that a query finds, as a file that is written while it is sent. */
export async function exportResponse(served: ServedTables, model: Model, url: URL): Promise<Response> {
  const format = url.searchParams.get('format');
  if (format !== 'csv' && format !== 'xlsx') throw new Problem(400, 'format must be csv or xlsx.');
  const query = parseJson(url.searchParams.get('query') ?? '{}', limitsOf(), 'query') as Query;
  const store = await storeOf(served, model, url.origin);
  const size = Math.ceil(VALUES_AT_ONCE / model.fields.length);
  const batches = inBatches(store, { ...query, details: false }, size);
  // A query that fails is refused before the download starts.
  const first = await batches.next();
  async function* all() {
    if (!first.done) yield first.value;
    yield* batches;
  }
  const written = format === 'csv' ? streamCsv(all(), store.Model) : streamXlsx(all(), store.Model);
  const { readable: body, writable } = new TransformStream<Uint8Array>();
  written
    .pipeTo(writable)
    .catch((error: unknown) => console.error(`The export of ${nameOf(model)} broke off: ${causeOf(error)}`));
  const type = format === 'csv' ? 'text/csv; charset=utf-8' : XLSX_TYPE;
  return new Response(body, { headers: downloadHeaders(`${nameOf(model)}.${format}`, type) });
}
