import { createHash } from 'node:crypto';
import type { Knex } from 'knex';
import { describe } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { StoreError } from '../../store/errors.js';
import { USER_HEADER } from '../../store/permissions.js';
import { checkStorable } from '../../store/relations.js';
import { authorOf, type User } from '../../store/user.js';
import { say } from '../../validation/messages.js';
import { Deadline, isUnavailable } from '../connection/availability.js';
import { Database } from '../connection/database.js';
import { fullNameOf } from '../dialects/sql.js';
import { storageKindOf } from '../files/storage.js';
import { liveOptionsOf } from '../live/options.js';
import { checkHooks } from '../repository/hooks/hooks.js';
import { tableNameOf } from '../repository/mapping/columns.js';
import { OverBudget } from '../repository/reading/fetch-rows.js';
import { Answered, Gate, type Models } from './access/gate.js';
import { ACTIONS } from './access/grant.js';
import { withCors } from './cors.js';
import { openApiDocument } from './descriptions/openapi.js';
import { limitsOf, overLimit, within } from './limits.js';
import { LiveRoute } from './live/live-route.js';
import { json, notFound, Problem, problemResponse } from './problem.js';
import { handlerOf, type Reply } from './reply.js';
import { RequestLog } from './request-log.js';
import type { HandlerOptions } from './routes/call.js';
import { BY_KEY, ROUTES } from './routes/routes.js';
import { refuseCrossSite } from './same-origin.js';

/** A function from a standard Request to a standard Response. */
export type Handler = (request: Request) => Promise<Response>;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Problem(400, 'The URL has a percent sign that encodes nothing.');
  }
}

/** The reverse of `keyPath`. */
function keyIn(step: string, { keys }: Model): string[] {
  return (keys.length > 1 ? step.split(',') : [step.replace(/^(\.*),$/, '$1')]).map(decode);
}

/** A table in a schema is at `schema.table`, and also at its own name if no other has that. */
function byTableName(models: Model[]): Map<string, Model> {
  const byName = new Map(models.map((model) => [fullNameOf(tableNameOf(model)), model]));
  for (const model of models.filter(({ dbSchema }) => dbSchema)) {
    if (models.every((other) => other === model || other.table !== model.table))
      byName.set(model.table!, model);
  }
  return byName;
}

function modelsOf({ models, lookups = {} }: HandlerOptions): Models {
  const served = Object.values(models).map(describe);
  checkStorable(...served);
  const lookedUp = Object.values(lookups).flatMap((lookup) =>
    typeof lookup === 'function' ? [] : describe(lookup.model),
  );
  const reached = new Set([...served, ...lookedUp]);
  for (const { fields } of reached) {
    for (const { model, references } of fields)
      for (const other of [model, references]) if (other) reached.add(other);
  }
  return { served, known: [...reached].filter(({ table }) => table) };
}

/** Differs between users, and names none of them. */
function markOf(user: User | undefined): string {
  return user ? createHash('sha256').update(`${user.id}`).digest('base64url').slice(0, 12) : 'nobody';
}

/** A Knex instance is a function too. */
function isKnex(value: HandlerOptions['knex']): value is Knex {
  return typeof value !== 'function' || 'client' in value;
}

/** Returns what gives a request its database. */
function databasesOf({ knex }: HandlerOptions) {
  if (isKnex(knex)) {
    const database = new Database(knex);
    return () => database;
  }
  return async (request: Request, user: User | undefined) => {
    const own = await knex(request, user);
    if (!own?.client) throw new Error('The function given as knex must return a Knex instance.');
    return new Database(own);
  };
}

/** What is found out about a request while it is answered. */
interface Progress {
  deadline: Deadline;
  database?: Database;
}

/**
 * Serves models as JSON, and validates every write again with the same class.
 * @example
 * const handler = createHandler({ knex, models: [Customer], authorize: (request) => isSignedIn(request) });
 */
export function createHandler<U extends User = User>(given: HandlerOptions<U>): Handler {
  const options = given as unknown as HandlerOptions;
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
  checkHooks(options.hooks);
  storageKindOf(options.files);
  const databaseFor = databasesOf(options);
  const byTable = byTableName(Object.values(options.models).map(describe));
  const models = modelsOf(options);
  const basePath = (options.basePath ?? '/api').replace(/\/$/, '');
  const limits = limitsOf(options.limits);
  const log = new RequestLog(requestLog);
  const liveOptions = liveOptionsOf(options.live);
  const reportLive = (error: unknown) => onError(error, new Request(`http://localhost${basePath}/$live`));
  const live = liveOptions && new LiveRoute(liveOptions, limits, byTable, reportLive);

  const openApi = async (gate: Gate) => {
    const surveys = await Promise.all(
      models.served.map((model) => gate.survey(model, ['read', 'create', 'update'])),
    );
    return json(
      openApiDocument(
        basePath,
        surveys.filter(({ permits }) => permits.read || permits.create),
      ),
    );
  };

  const route = async (request: Request, progress: Progress): Promise<Reply> => {
    const url = new URL(request.url);
    const user = options.user && authorOf(await options.user(request)).user;
    const gate = new Gate(request, (_, Model, action) => authorize(request, Model, action, user), models);
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const isBelowBase = url.pathname.startsWith(`${basePath}/`);
    const [table = '', rest = '', extra] = isBelowBase
      ? url.pathname.slice(basePath.length + 1).split('/')
      : [];
    if (table === 'openapi.json' && method === 'GET') return openApi(gate);
    if (live && table === '$live' && !rest) {
      return live.answer({ request, gate, options }, async () => {
        progress.database = await databaseFor(request, user);
        return progress.database.until(progress.deadline);
      });
    }
    const model = byTable.get(decode(table));
    if (!model || extra) throw new Problem(404, `Nothing is served at ${url.pathname}.`, { code: 'noRoute' });
    const methods = ROUTES.get(rest) ?? BY_KEY;
    // Without a key, a row could not be told from its twin.
    const allowed = Object.keys(methods).filter((name) => model.keys.length || name === 'GET');
    if (!allowed.includes(method))
      throw new Problem(405, `${method} is not served here.`, {}, { allow: allowed.join(', ') });
    if (method !== 'GET') refuseCrossSite(request, allowedOrigins);
    within(limits, 'bodySize', request.url.length, 'The URL');
    const key = keyIn(rest, model);
    if (methods === BY_KEY && key.length !== model.keys.length) notFound();
    // Somebody who may do nothing has no tenant, and is turned away before `knex` is asked for one.
    if (!isKnex(options.knex))
      await gate.demandOneOf(model, method === 'GET' ? [...ACTIONS] : ['create', 'update', 'delete']);
    progress.database = await databaseFor(request, user);
    const report = (error: unknown) => onError(error, request);
    const call = {
      request,
      url,
      user,
      model,
      key,
      gate,
      limits,
      log,
      options,
      report,
      ownNames: !!request.headers.get('accept')?.includes('names=own'),
      database: progress.database.until(progress.deadline),
    };
    const response = await methods[method]!(call);
    if (options.user) response.headers.set(USER_HEADER, markOf(user));
    return response;
  };

  /** What the client is told of an error. The cause of any that is not its own doing goes to `onError`. */
  const problemFor = (error: unknown, request: Request, { database }: Progress): StoreError => {
    if (error instanceof StoreError && error.status >= 400) return error;
    if (error instanceof OverBudget)
      return overLimit(limits, 'readSize', 'The stored data that this request needs');
    onError(error, request);
    const kind = database?.failureOf(error)?.kind;
    if (kind === 'value')
      return new Problem(400, say('valueUnfit', 'A value in the request does not fit its column.'));
    if (isUnavailable(error) || kind === 'retry' || kind === 'noDatabase')
      return new Problem(
        503,
        say('databaseAway', 'The database is not available. Try again shortly.'),
        {},
        { 'retry-after': '5' },
      );
    return new Problem(500, say('serverFailed', 'The server failed to answer this request.'));
  };

  const answer = async (request: Request): Promise<Reply> => {
    const deadline = new Deadline(limits.timeout);
    const progress = { deadline };
    try {
      return await deadline.race(route(request, progress));
    } catch (error) {
      return error instanceof Answered
        ? error.response
        : problemResponse(problemFor(error, request, progress), request);
    } finally {
      deadline.dispose();
    }
  };
  return handlerOf(withCors(answer, allowedOrigins));
}
