import type { DriverError, Failure } from '../dialect.js';
import type { Ask } from '../sql.js';

const PARENT_MISSING = 1452;
const SIGNALLED = 1644;
const NO_DEFAULT = 1364;

/** By MySQL's error numbers. */
const FAILURES: Record<Failure['kind'], number[]> = {
  unique: [1062],
  foreignKey: [1451, PARENT_MISSING],
  // A view's CHECK OPTION, a trigger's SIGNAL, and MySQL's and MariaDB's CHECK.
  check: [1369, SIGNALLED, 3819, 4025],
  missing: [1048, NO_DEFAULT],
  // Too large, out of range, cut short or misspelt; or text in a character set that the column has no place for.
  value: [
    1118, 1264, 1265, 1267, 1270, 1271, 1292, 1300, 1366, 1367, 1406, 1411, 1416, 1525, 1690, 3140, 3988,
  ],
  // A deadlock, a changed row under snapshot isolation, and TiDB's write conflicts.
  retry: [1213, 1020, 8002, 9007],
  noDatabase: [1049],
};

const KEY_IN_MESSAGE = /key '(?:[^'.]*\.)?([^']*)'$/;
const CONSTRAINT_IN_MESSAGE = /CONSTRAINT `(.*?)`/;
/** MariaDB names a column's own check after its table and column. */
const CHECK_IN_MESSAGE = /constraint [`'](?:[^`'.]*\.)?([^`']*)[`']/i;
const COLUMN_IN_MESSAGE = /(?:olumn|Field) (?:`[^`]*`\.)*['`]([^'`]*)['`](?: at row| cannot| doesn)/;

export function failure({ errno = 0, sqlMessage = '' }: DriverError): Failure | undefined {
  const kinds = Object.keys(FAILURES) as Failure['kind'][];
  const kind = kinds.find((candidate) => FAILURES[candidate].includes(errno));
  if (kind === 'unique') return { kind, name: KEY_IN_MESSAGE.exec(sqlMessage)?.[1] };
  if (kind && errno === PARENT_MISSING) return { kind, name: CONSTRAINT_IN_MESSAGE.exec(sqlMessage)?.[1] };
  if (kind && errno === SIGNALLED) return { kind, message: sqlMessage };
  if (kind === 'check') return { kind, name: CHECK_IN_MESSAGE.exec(sqlMessage)?.[1] };
  if (kind === 'value' || kind === 'missing')
    return { kind, columns: COLUMN_IN_MESSAGE.exec(sqlMessage)?.slice(1) };
  return kind && { kind };
}

/**
 * Throws the error that a strict session would have given. A column that was left out and has no default is let
 * through: tables that are made for a lenient session rely on that, and no value of the record is changed by it.
 */
export async function refuseWarnings(ask: Ask): Promise<void> {
  for (const { Level, Code, Message } of await ask('show warnings')) {
    const error = Object.assign(new Error(`${Message}`), { errno: Number(Code), sqlMessage: `${Message}` });
    const kind = failure(error)?.kind;
    const hasChangedValue = kind === 'value' || (kind === 'missing' && error.errno !== NO_DEFAULT);
    if (Level === 'Warning' && hasChangedValue) throw error;
  }
}
