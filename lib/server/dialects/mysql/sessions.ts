import type { Connection, Sessions } from '../dialect.js';
import { sql, type Row } from '../sql.js';

interface MysqlConnection {
  query(options: object, done: (error: Error | null, rows: Row[]) => void): void;
  destroy(): void;
  stream?: { destroy(): void };
}

/** Under the first, the driver's escaping changes a text, or ends it early. The second stores '' as null. */
const HARMFUL_MODES = ['NO_BACKSLASH_ESCAPES', 'EMPTY_STRING_IS_NULL'];
/** Makes a Galera node catch up with the others before it reads, updates or inserts. */
const SYNC_WAIT = 7;
const LOCK_NAME = "sha1(concat('formbinding ', database(), '.', ?))";
const LOCK_SECONDS = 20;

/** Runs a statement on the driver's connection itself, so that it is not among the application's own. */
export function askDirectly(connection: Connection, text: string): Promise<Row[]> {
  const options = { sql: text, typeCast: true, nestTables: false, rowsAsArray: false };
  return new Promise((resolve, reject) => {
    (connection as MysqlConnection).query(options, (error, rows) => (error ? reject(error) : resolve(rows)));
  });
}

const prepared = new WeakSet<Connection>();

async function prepare(connection: Connection): Promise<void> {
  if (prepared.has(connection)) return;
  const rows = await askDirectly(
    connection,
    "show session variables where variable_name in ('sql_mode', 'wsrep_on', 'wsrep_sync_wait')",
  );
  const variables = Object.fromEntries(rows.map((row) => [`${row.Variable_name}`, `${row.Value}`]));
  const modes = (variables.sql_mode ?? '').split(',');
  const harmless = modes.filter((mode) => !HARMFUL_MODES.includes(mode));
  if (harmless.length < modes.length) await askDirectly(connection, `set session sql_mode = '${harmless}'`);
  if (variables.wsrep_on === 'ON') {
    const wait = Number(variables.wsrep_sync_wait) | SYNC_WAIT;
    await askDirectly(connection, `set session wsrep_sync_wait = ${wait}`);
  }
  prepared.add(connection);
}

/** How mysql2 is to give rows, whatever the application has set for its own statements. */
const ROW_OPTIONS = Object.entries({
  dateStrings: true,
  supportBigNumbers: true,
  bigNumberStrings: false,
  decimalNumbers: false,
  typeCast: true,
  nestTables: false,
  rowsAsArray: false,
});

/** Those that differ from the connection's own: mysql2 is slow to take each one in. */
export function queryOptions(connection: Connection): Row {
  const { config } = connection as { config?: Row };
  const options: Row = {};
  for (const [name, value] of ROW_OPTIONS)
    if (!config || (config[name] ?? false) !== value) options[name] = value;
  return options;
}

export const sessions: Sessions = {
  begin: 'begin',
  isRemote: true,
  commitsAtDdl: true,
  namespace: 'select database() as name',
  prepare,
  abort(connection) {
    // mysql2's own `destroy` waits for the other side to close the socket.
    const { stream } = connection as MysqlConnection;
    if (stream) stream.destroy();
    else (connection as MysqlConnection).destroy();
    return false;
  },
  aftermath: (failure) => (failure?.kind === 'retry' ? 'rolledBack' : 'goesOn'),
  tableLock: {
    take: (table) => sql(`select get_lock(${LOCK_NAME}, ${LOCK_SECONDS}) as taken`, table),
    release: (table) => sql(`select release_lock(${LOCK_NAME})`, table),
  },
};
