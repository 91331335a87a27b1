import type { Knex } from 'knex';
import type { Model, ModelClass } from '../../../model/field.js';
import type { Plain } from '../../../store/snapshot.js';
import type { User } from '../../../store/user.js';
import type { Database } from '../../connection/database.js';
import type { FilesOption } from '../../files/storage.js';
import type { LiveOptions } from '../../live/options.js';
import type { ModelHooks } from '../../repository/hooks/hooks.js';
import type { Lookups } from '../../repository/lookups/lookups.js';
import type { Access } from '../access/access.js';
import type { Gate } from '../access/gate.js';
import type { Authorize } from '../access/grant.js';
import { present } from '../access/view.js';
import type { Limits } from '../limits.js';
import { forbid } from '../problem.js';
import type { RequestLog } from '../request-log.js';

/** What `createHandler` takes. */
export interface HandlerOptions<U extends User = User> {
  /** The database, or a function that gives each request's. That should keep its instances, as each has a pool. */
  knex: Knex | ((request: Request, user: U | undefined) => Knex | Promise<Knex>);
  /** Each is served under its table's name. */
  models: ModelClass[] | Record<string, ModelClass>;
  /** Says who has sent a request, once for each. Its answer goes to `authorize`, hooks, stamps and history. */
  user?(request: Request): U | null | undefined | Promise<U | null | undefined>;
  authorize: Authorize<U>;
  /** From `hooksFor`. */
  hooks?: ModelHooks[];
  /** Where the bytes of attachments go. Default: the database. */
  files?: FilesOption;
  /** Tells open pages of what is saved. With a `url`, also those of other processes. */
  live?: boolean | LiveOptions;
  /** Default `/api`. */
  basePath?: string;
  lookups?: Lookups;
  limits?: Partial<Limits>;
  /** Other sites whose pages may read and write, such as `https://app.example.com`. */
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
  user: User | undefined;
  model: Model;
  /** The parts of the key in the URL. */
  key: string[];
  gate: Gate;
  database: Database;
  limits: Limits;
  log: RequestLog;
  options: HandlerOptions;
  /** Whether the reply is to name properties as the class does, whatever `@Expose` says. */
  ownNames: boolean;
  /** Hands an error to `onError`. */
  report(error: unknown): void;
}

/** A record as this request is answered with it. */
export function reply({ ownNames }: Call, access: Access, plain: Plain): Plain {
  return present(access, plain, { ownNames });
}

/** Whether a guess finds a record would tell of its key. */
export function demandKnownKey(access: Access): void {
  if (access.hidesKey) forbid('name these records by their keys');
}
