import type { Plain } from '../../../store/snapshot.js';
import { isUnavailable } from '../../connection/availability.js';
import type { Database } from '../../connection/database.js';
import { commitAlone } from '../../connection/transaction.js';
import type { NewRow } from '../../dialects/lone-commit.js';
import { isOpaque } from '../../dialects/table-info.js';
import type { Mapped, Table } from '../mapping/table.js';
import { guardedUpdateSql, suitsOneStatement } from './quick-update.js';
import type { Resolutions, Target } from './resolutions.js';
import type { RowChange } from './row-change.js';
import type { WriteStep } from './write-step.js';

// The full way to save takes five round trips: begin, lock and read, update, log, commit. This takes two. The row is
// read with no lock and resolved as ever, and one statement commits the update and the log's entry, provided that the
// whole row is still as it was read. Whatever else happens, nothing is written, and the full way gives the verdict.

/** In characters. The old values travel in the statement, which must stay well within a packet. */
const LONGEST_VALUES = 16_000;

/** Whether a column's value, as it is read, is sure to find its row again. */
function isFoundByValue({ type, info }: Mapped): boolean {
  const isCutToMilliseconds = (type === 'datetime' || type === 'time') && (info.scale ?? 0) > 3;
  return !isOpaque(info) && !info.isSingle && !isCutToMilliseconds;
}

/** Whether a table's rows can be updated with no lock, in a write that has some steps. */
export function suitsUnlockedUpdate(database: Database, table: Table, steps: WriteStep[] = []): boolean {
  return (
    !!table.info.takesLoneCommit &&
    !database.isCallersTransaction &&
    steps.every((step) => !step.beforeWriting && !step.afterWriting) &&
    suitsOneStatement(table) &&
    table.columns.every(
      (column) => isFoundByValue(column) && !column.info.isGenerated && !column.info.isStamped,
    )
  );
}

function lengthOf(values: unknown[]): number {
  return values.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 0), 0);
}

/** Writes what a job makes of a row that was read with no lock. Undefined means that the full way has to be taken. */
export async function updateUnlocked(
  database: Database,
  resolutions: Resolutions,
  target: Target,
  rowAlongWith?: (results: Plain[]) => NewRow,
): Promise<RowChange | undefined> {
  const { table } = resolutions;
  let waiting;
  try {
    waiting = resolutions.resolve(target);
  } catch {
    return undefined;
  }
  // An asynchronous rule never runs under a lock, so its verdict is as good here as on the full way.
  if (waiting) await waiting;
  const change = resolutions.changeOf(target);
  try {
    const update = guardedUpdateSql(table, change);
    if (!update || lengthOf(update.values) > LONGEST_VALUES) return undefined;
    table.settleBlanks(change.next!);
    return (await commitAlone(database, update, rowAlongWith?.([change.next!]))) ? change : undefined;
  } catch (error) {
    if (isUnavailable(error)) throw error;
    return undefined;
  }
}
