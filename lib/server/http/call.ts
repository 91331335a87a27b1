import type { Knex } from 'knex';
import type { Model, ModelClass } from '../../model/field.js';
import type { Plain } from '../../store/snapshot.js';
import { toWire } from '../../store/wire.js';
import type { Database } from '../connection/database.js';
import type { Lookups } from '../repository/lookups.js';
import type { Access, Authorize, Gate } from './access.js';
import { view } from './enforce.js';
import type { Limits } from './limits.js';
import { Problem } from './problem.js';
import type { RequestLog } from './request-log.js';

/** What `createHandler` takes. */
export interface HandlerOptions {
  knex: Knex;
  /** Each is served under its table's name. */
  models: ModelClass[] | Record<string, ModelClass>;
  authorize: Authorize;
  /** Default `/api`. */
  basePath?: string;
  lookups?: Lookups;
  limits?: Partial<Limits>;
  /** Other sites whose pages may write, such as `https://app.example.com`. */
  allowedOrigins?: string[];
  /** class-validator's groups to check. With none, every rule applies. */
  groups?: string[];
  /** Where retried writes are recognised. Default `table`, which creates `formbinding_requests` when first needed. */
  requestLog?: 'table' | 'memory';
  /** Gets the errors that a client is told nothing of. Default `console.error`. */
  onError?(error: unknown, request: Request): void;
}

/** One request to one model, with all that its route needs. */
export interface Call {
  request: Request;
  url: URL;
  model: Model;
  /** The parts of the key in the URL. */
  key: string[];
  gate: Gate;
  database: Database;
  limits: Limits;
  log: RequestLog;
  options: HandlerOptions;
}

/** A record as it goes out. */
export function present({ request, model }: Call, access: Access, plain: Plain): Plain {
  return toWire(model, view(access, plain), {
    isReply: true,
    ownNames: request.headers.get('accept')?.includes('names=own'),
  });
}

/** A row that the request may not see gets the same answer as one that is not there. */
export function notFound(): never {
  throw new Problem(404, 'There is no such record.');
}
