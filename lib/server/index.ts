export { connect, knexConfig } from './connection/connect.js';
export type { Action, Authorize, Grant } from './http/access/grant.js';
export type { FilesOption, FileStorage } from './files/storage.js';
export { sweepFiles, type SweepOptions } from './files/sweep.js';
export type { HandlerOptions } from './http/routes/call.js';
export { createHandler, type Handler } from './http/handler.js';
export type { Limits } from './http/limits.js';
export { nodeRequestOf, toNodeListener } from './http/node-listener.js';
export { readForm, type PostedForm, type ReadFormOptions } from './http/forms/read-form.js';
export type { LiveOptions } from './live/options.js';
export { checkLookups, type Lookups } from './repository/lookups/lookups.js';
export type { ModelLookup, QueryLookup } from './repository/lookups/sources.js';
export { Repository, type RepositoryOptions } from './repository/repository.js';
export { ensureSchema, type SchemaOptions, type SchemaReport } from './schema/ensure-schema.js';
export { modelsFromDatabase, type FromDatabaseOptions } from './schema/models-from-database.js';
export {
  hooksFor,
  type CommitEvent,
  type HookEvent,
  type Hooks,
  type ModelHooks,
} from './repository/hooks/hooks.js';
