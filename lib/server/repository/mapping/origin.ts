import type { Database } from '../../connection/database.js';
import type { Row } from '../../dialects/sql.js';
import type { TableInfo } from '../../dialects/table-info.js';

// A record is updated only in the table that it was loaded from. Anywhere else it is new, so that it never overwrites
// another row that happens to have its key. Which table that is depends on more than Knex's settings show, such as a
// search path, so the database is asked. Two servers are one if they are reached by the same Knex, are at the same
// address, or say that they are.

const origins = new Map<string, object>();
const poolNames = new WeakMap<object, string>();
let pools = 0;

function poolName({ pool }: Database): string {
  // `withUserParams` copies the configuration, but not what is in it.
  const { connection } = pool as { connection?: unknown };
  const shared = Object(connection) === connection ? (connection as object) : pool;
  if (!poolNames.has(shared)) poolNames.set(shared, `pool ${pools++}`);
  return poolNames.get(shared)!;
}

function addressOf({ knex }: Database): string | undefined {
  const { connectionString, socketPath, host, port, stream } = (knex.client.connectionSettings ?? {}) as Row;
  // A stream is a tunnel, whose host is that of its far end.
  const address = stream ? undefined : (connectionString ?? socketPath ?? (host && `${host}:${port}`));
  return address ? `address ${address}` : undefined;
}

/** What is the same for every connection to a table, and for no other table. */
export function originOf(database: Database, { server, container, name }: TableInfo): object {
  const servers = [poolName(database), addressOf(database), server && `server ${server}`].filter(Boolean);
  const names = servers.map((known) => JSON.stringify([known, container, name]));
  const origin = names.map((known) => origins.get(known)).find(Boolean) ?? {};
  for (const known of names) origins.set(known, origin);
  return origin;
}
