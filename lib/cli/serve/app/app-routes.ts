import { OWN_PATH, type GatheredReply } from '../../../app/catalog.js';
import { Database } from '../../../server/connection/database.js';
import { decodeBody, limitsOf, parseJson, readBody } from '../../../server/http/limits.js';
import { json, Problem, problemResponse } from '../../../server/http/problem.js';
import { toResponse, type Reply } from '../../../server/http/reply.js';
import { refuseCrossSite } from '../../../server/http/same-origin.js';
import { tableOf } from '../../../server/repository/mapping/table-cache.js';
import { StoreError } from '../../../store/errors.js';
import { keyConditions, scalarsOf } from '../../../store/query.js';
import { blobResponse } from './blobs.js';
import { causeOf } from './causes.js';
import { previewDelete } from './delete-preview.js';
import { exportResponse } from './export-table.js';
import { catalogOf, modelNamed, tableNamed, type ServedTables } from './served-tables.js';
import { tableFacts } from './table-facts.js';

/** One request of the application's, besides those to the API. */
interface Call {
  served: ServedTables;
  url: URL;
  /** The table that the URL names. */
  table: string | null;
  /** What was posted, which is always a list. */
  items: unknown[];
}

const LIMITS = limitsOf({ listLength: 10_000 });
const GATHERED_ROUTE = /^\/api\/[^/?]+\/\$(lookup|count|totals)\?/;

/** Answers several reads of the API at once. */
async function gather({ served, url, items }: Call): Promise<Reply> {
  const replies: GatheredReply[] = [];
  for (const path of items) {
    if (!GATHERED_ROUTE.test(`${path}`))
      throw new Problem(400, 'Only lookups, counts and totals can be gathered.');
    const reply = await served.api(
      new Request(url.origin + path, { headers: { accept: 'application/json; names=own' } }),
    );
    replies.push({ status: reply.status, body: await reply.text() });
  }
  return json(replies);
}

async function deletePreview({ served, table, items }: Call): Promise<Reply> {
  const model = modelNamed(served, table);
  const keys = items.flatMap((key) => {
    const isWhole = Array.isArray(key) && key.length > 0 && key.length === model.keys.length;
    const conditions = isWhole ? keyConditions(model, key) : undefined;
    return conditions ? [conditions.map(({ value }) => value)] : [];
  });
  if (!keys.length || keys.length < items.length) throw new Problem(400, `These are not keys of ${table}.`);
  const database = new Database(served.knex);
  return json(await previewDelete(database, await tableOf(database, model), keys, await served.allTables()));
}

/** Chooses what names a table's records, until the server stops. With no properties, the usual choice is back. */
async function chooseText({ served, table, items }: Call): Promise<Reply> {
  const model = modelNamed(served, table);
  const unknown = items.find((path) => !scalarsOf(model).some(([known]) => known === path));
  if (unknown !== undefined) throw new Problem(400, `${table} has no column "${unknown}".`);
  model.text = items.length ? (items as string[]) : undefined;
  return new Response(null, { status: 204 });
}

async function blob({ served, table, url }: Call): Promise<Reply> {
  const database = new Database(served.knex);
  return blobResponse(database, await tableOf(database, modelNamed(served, table)), url.searchParams);
}

const ROUTES = new Map<string, (call: Call) => Promise<Reply>>([
  ['GET catalog.json', async ({ served }) => json(catalogOf(served))],
  [
    'GET table',
    async ({ served, table, url }) => json(await tableFacts(served, tableNamed(served, table), url.origin)),
  ],
  ['GET blob', blob],
  ['GET export', ({ served, table, url }) => exportResponse(served, modelNamed(served, table), url)],
  ['POST gather', gather],
  ['POST delete-preview', deletePreview],
  ['POST text', chooseText],
]);

async function itemsIn(request: Request): Promise<unknown[]> {
  if (request.method === 'GET') return [];
  refuseCrossSite(request);
  const items = parseJson(decodeBody(await readBody(request, LIMITS)), LIMITS, 'The body');
  if (!Array.isArray(items)) throw new Problem(400, 'The body must be a list.');
  return items;
}

/** Answers a request, if it is one of the application's. */
export async function appResponse(
  request: Request,
  current: () => Promise<ServedTables>,
): Promise<Response | undefined> {
  const url = new URL(request.url);
  const route =
    url.pathname.startsWith(OWN_PATH) &&
    ROUTES.get(`${request.method} ${url.pathname.slice(OWN_PATH.length)}`);
  if (!route) return undefined;
  try {
    const items = await itemsIn(request);
    return toResponse(
      await route({ served: await current(), url, table: url.searchParams.get('table'), items }),
    );
  } catch (error) {
    return toResponse(
      problemResponse(
        error instanceof StoreError && error.status >= 400 ? error : new Problem(500, causeOf(error)),
        request,
      ),
    );
  }
}
