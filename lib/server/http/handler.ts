import { describe } from '../../model/declare/describe.js';
import { StoreError } from '../../store/errors.js';
import { checkStorable } from '../../store/relations.js';
import { tableNameOf } from '../repository/mapping/columns.js';
import { Database, isUnavailable } from '../connection/database.js';
import { Answered, Gate } from './access.js';
import { notFound, type Call, type HandlerOptions } from './call.js';
import { describeModel } from './describe-model.js';
import { DEFAULT_LIMITS } from './limits.js';
import { openApiDocument } from './openapi.js';
import { json, Problem, problemResponse } from './problem.js';
import { count, description, find, formAccess, get, lookup } from './read-routes.js';
import { RequestLog } from './request-log.js';
import { refuseCrossSite } from './same-origin.js';
import { patch, post, remove } from './write-routes.js';

/** A function from a standard Request to a standard Response. */
export type Handler = (request: Request) => Promise<Response>;

type Methods = Record<string, (call: Call) => Promise<Response>>;

/** By what follows the table's name. A key's own `$` is always percent-encoded, so it cannot be mistaken. */
const ROUTES = new Map<string, Methods>([
  ['', { GET: find, POST: post }],
  ['$count', { GET: count }],
  ['$model', { GET: description }],
  ['$lookup', { GET: lookup }],
]);
const BY_KEY: Methods = { GET: get, PATCH: patch, DELETE: remove };

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Problem(400, 'The URL has a percent sign that encodes nothing.');
  }
}

/**
 * Serves models as JSON, and validates every write again with the same class.
 * @example
 * const handler = createHandler({ knex, models: [Customer], authorize: (request) => isSignedIn(request) });
 */
export function createHandler(options: HandlerOptions): Handler {
  const {
    authorize,
    allowedOrigins,
    requestLog = 'table',
    onError = (error) => console.error(error),
  } = options;
  if (typeof authorize !== 'function') {
    throw new Error(
      'createHandler needs authorize: (request, model, action) => boolean. To allow everything, pass () => true.',
    );
  }
  const database = new Database(options.knex);
  const served = Object.values(options.models).map(describe);
  const byTable = new Map(served.map((model) => [tableNameOf(model), model]));
  checkStorable(...served);
  const basePath = (options.basePath ?? '/api').replace(/\/$/, '');
  const shared = {
    database,
    options,
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    log: new RequestLog(database, requestLog),
  };

  const openApi = async (gate: Gate) => {
    const surveys = await Promise.all(served.map((model) => gate.survey(model, ['read', 'create'])));
    const visible = surveys.filter(({ permits }) => permits.read || permits.create);
    return json(
      openApiDocument(
        basePath,
        await Promise.all(visible.map(async ({ model }) => describeModel(await formAccess({ gate, model })))),
      ),
    );
  };

  const route = (request: Request): Promise<Response> => {
    const url = new URL(request.url);
    const gate = new Gate(request, authorize, served);
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const [table = '', rest = '', extra] = url.pathname.startsWith(`${basePath}/`)
      ? url.pathname.slice(basePath.length + 1).split('/')
      : [];
    if (table === 'openapi.json' && method === 'GET') return openApi(gate);
    const model = byTable.get(decode(table));
    if (!model || extra) throw new Problem(404, `Nothing is served at ${url.pathname}.`, { code: 'noRoute' });
    const methods = ROUTES.get(rest) ?? BY_KEY;
    // Without a key, a row could not be told from its twin.
    const allowed = Object.keys(methods).filter((name) => model.keys.length || name === 'GET');
    if (!allowed.includes(method))
      throw new Problem(405, `${method} is not served here.`, {}, { allow: allowed.join(', ') });
    if (method !== 'GET') refuseCrossSite(request, allowedOrigins);
    const key = (model.keys.length > 1 ? rest.split(',') : [rest.replace(/^(\.*),$/, '$1')]).map(decode);
    if (methods === BY_KEY && key.length !== model.keys.length) notFound();
    return methods[method]!({ ...shared, request, url, model, key, gate });
  };

  return async (request) => {
    try {
      return await route(request);
    } catch (error) {
      if (error instanceof Answered) return error.response;
      if (error instanceof StoreError && error.status >= 400) return problemResponse(error);
      onError(error, request);
      const isAway = isUnavailable(error) || /^(retry|noDatabase)/.test(`${database.failureOf(error)?.kind}`);
      return problemResponse(
        isAway
          ? new Problem(503, 'The database is not available. Try again shortly.', {}, { 'retry-after': '5' })
          : new Problem(500, 'The server failed to answer this request.'),
      );
    }
  };
}
