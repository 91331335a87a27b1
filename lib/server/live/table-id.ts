import { createHash, randomUUID } from 'node:crypto';
import type { Table } from '../repository/mapping/table.js';
import type { LiveOptions } from './options.js';

/** By origin. A database in memory has no server, and no other process can reach it. */
const privateServers = new WeakMap<object, string>();

/**
 * Names a table alike in every process. The database says which server, database and schema it is in, so tenants'
 * tables of the same name differ without anyone having to say who the tenants are.
 */
export function tableIdOf({ info, origin }: Table, { cluster }: LiveOptions): string {
  if (!info.server && !privateServers.has(origin)) privateServers.set(origin, randomUUID());
  const server = info.server ? (cluster ?? info.server) : privateServers.get(origin);
  const place = JSON.stringify([server, info.container, info.name.toLowerCase()]);
  return createHash('sha256').update(place).digest('base64url').slice(0, 22);
}
