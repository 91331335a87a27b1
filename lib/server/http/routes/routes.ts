import type { Reply } from '../reply.js';
import type { Call } from './call.js';
import { download, upload } from './file-routes.js';
import { bringBack, deleted, history } from './history-routes.js';
import { count, description, find, get, lookup, totals } from './read-routes.js';
import { patch, post, remove } from './write-routes.js';

/** A route's functions, by HTTP method. */
export type Methods = Record<string, (call: Call) => Promise<Reply>>;

/** By what follows the table's name. A key's own `$` is always percent-encoded, so it cannot be mistaken. */
export const ROUTES = new Map<string, Methods>([
  ['', { GET: find, POST: post }],
  ['$count', { GET: count }],
  ['$totals', { GET: totals }],
  ['$model', { GET: description }],
  ['$lookup', { GET: lookup }],
  ['$file', { GET: download, POST: upload }],
  ['$history', { GET: history }],
  ['$deleted', { GET: deleted }],
  ['$undelete', { POST: bringBack }],
]);

/** Anything else that follows the table's name is a key. */
export const BY_KEY: Methods = { GET: get, PATCH: patch, DELETE: remove };
