import type { Database } from '../../connection/database.js';
import { noteUncommitted } from '../../connection/uncommitted.js';
import type { RowChange } from './row-change.js';

/**
 * Something that takes part in every save and delete, such as hooks or history. All but `afterCommit` run in the
 * write's transaction, and again if that is retried. There is a change for each record, with its details in it.
 */
export interface WriteStep {
  /** It hands `database.knex` to the application, so that must be a transaction of Knex's. */
  needsKnex?: boolean;
  /** The stored records are locked, and the write is allowed and valid. It may replace a change's `next`. */
  beforeWriting?(database: Database, changes: RowChange[]): unknown;
  /** Each `next` is now what the database holds. */
  afterWriting?(database: Database, changes: RowChange[]): unknown;
  /** Runs once, after the outermost transaction has committed. It must not throw: the write is done. */
  afterCommit?(changes: RowChange[]): unknown;
}

/** Runs one part of each step, in turn. */
export async function runSteps(steps: WriteStep[] = [], run: (step: WriteStep) => unknown): Promise<void> {
  for (const step of steps) await run(step);
}

/**
 * Call it last in a write's transaction, which is `inner`, and call its result when that has ended well. The steps'
 * `afterCommit` then runs, unless the caller's own transaction has yet to commit.
 */
export function awaitingCommit(
  outer: Database,
  inner: Database,
  steps: WriteStep[] | undefined,
  changes: RowChange[],
): () => Promise<void> | void {
  const run = () => runSteps(steps, (step) => step.afterCommit?.(changes));
  if (!outer.isCallersTransaction) return run;
  if (steps?.some((step) => step.afterCommit)) noteUncommitted(inner)!.onCommit(() => void run());
  return () => {};
}
