import { setTimeout as pause } from 'node:timers/promises';
import { StoreError } from '../../../store/errors.js';
import type { Test } from '../../../store/query.js';
import type { Plain } from '../../../store/snapshot.js';
import { say } from '../../../validation/messages.js';
import type { Database } from '../../connection/database.js';
import type { NewRow } from '../../dialects/lone-commit.js';
import type { Table } from '../mapping/table.js';
import { Budget, type Reading } from '../reading/fetch-rows.js';
import { readByKey, readByKeys, type Finding } from '../reading/read-records.js';
import { readTogether } from '../reading/read-together.js';
import { readBackRecords } from './read-back.js';
import { Resolutions, targetsOf, type Job, type Target } from './resolutions.js';
import type { RowChange } from './row-change.js';
import type { RowWriter } from './row-writer.js';
import { inTurnForRows } from './row-turns.js';
import { suitsUnlockedUpdate, updateUnlocked } from './unlocked-update.js';
import { awaitingCommit, runSteps, type WriteStep } from './write-step.js';
import { writing } from './writing.js';

/** How long a save goes on trying while other processes keep changing its rows between its checks and its write. */
const CONTENTION_MS = 20_000;

/** What limits a save or a delete, and what joins its transaction. Those steps run again if the transaction does. */
export interface WriteOptions {
  /** A stored row that fails these counts as missing. */
  conditions?: Test[];
  /** In bytes, for the stored records. */
  readSize?: number;
  /** They run between `beforeWriting` and `afterWriting`. */
  steps?: WriteStep[];
  /** Runs once the stored records are locked and the changes are known. */
  beforeWriting?(database: Database, changes: RowChange[]): unknown;
  /** Runs last, with a result for each job. */
  afterWriting?(database: Database, results: Plain[]): unknown;
  /**
   * Lets a lone update be tried with no lock, and so without `beforeWriting` and `afterWriting`. All that those
   * need to do for such a write must be to insert one row, or nothing.
   */
  unlocked?: { rowAlongWith?(results: Plain[]): NewRow };
}

function budgetOf({ readSize }: WriteOptions): Budget | undefined {
  return readSize === undefined ? undefined : new Budget(readSize);
}

/** How a write finds its stored rows. Each reading gets a budget of its own. */
function findingOf(options: WriteOptions, { isLocking }: Reading): Finding {
  return { isLocking, conditions: options.conditions, budget: budgetOf(options) };
}

/** Writes some changes, once all that comes before has had its say. */
async function writeChanges(
  database: Database,
  writer: RowWriter,
  changes: RowChange[],
  options: WriteOptions,
): Promise<void> {
  await options.beforeWriting?.(database, changes);
  await runSteps(options.steps, (step) => step.beforeWriting?.(database, changes));
  await writer.write(changes);
}

/** Ends a transaction, so that it holds no lock and no connection while a rule is waiting. The rule might need one. */
class RuleIsWaiting extends Error {}

/** One call's records on their way into a table. */
class Save {
  readonly #resolutions: Resolutions;

  constructor(
    readonly database: Database,
    readonly table: Table,
    readonly jobs: Job[],
    readonly options: WriteOptions,
  ) {
    this.#resolutions = new Resolutions(table, jobs);
  }

  async run(): Promise<Plain[]> {
    const { database, table, jobs } = this;
    await this.#resolutions.resolveAll(jobs.flatMap(({ write }, at) => (write.key ? [] : { jobs: [at] })));
    const results = (await this.#attemptUnlocked()) ?? (await this.#attempt());
    if (results) return results;
    // The caller's transaction may hold a lock that the job whose turn it is waits for.
    if (database.isCallersTransaction) return this.#withWaitingRules();
    const keys = jobs.flatMap(({ write }) => (write.key ? JSON.stringify(write.key) : []));
    return inTurnForRows(table.origin, keys, () => this.#withWaitingRules());
  }

  /** Checks the records as they are now, with no lock, and writes them if they are still so. */
  async #withWaitingRules(): Promise<Plain[]> {
    const started = Date.now();
    for (let attempt = 1; Date.now() - started < CONTENTION_MS; attempt++) {
      const checking = Date.now();
      await this.#resolutions.resolveAll(
        await this.#read(this.database, { isLocking: this.database.isCallersTransaction }),
      );
      const results = await this.#attempt();
      if (results) return results;
      await pause(Math.random() * Math.min(attempt, 4) * (Date.now() - checking));
    }
    throw new StoreError(
      503,
      say('keptChanging', 'The record kept changing while it was being checked. Try again.'),
    );
  }

  async #read(database: Database, reading: Reading): Promise<Target[]> {
    const keys = this.jobs.flatMap(({ write }) => (write.key ? [write.key] : []));
    const found = (await readByKeys(database, this.table, keys, findingOf(this.options, reading))).values();
    return targetsOf(this.jobs.map(({ write }) => (write.key ? found.next().value : undefined)));
  }

  /** Undefined where nothing has been written. */
  async #attemptUnlocked(): Promise<Plain[] | undefined> {
    const { database, table, jobs } = this;
    const { unlocked, steps } = this.options;
    const isLoneUpdate = jobs.length === 1 && jobs[0]!.write.key;
    if (!unlocked || !isLoneUpdate || !suitsUnlockedUpdate(database, table, steps)) return undefined;
    const finding = () => findingOf(this.options, { isLocking: false });
    const target = { jobs: [0], stored: await readTogether(database, table, jobs[0]!.write.key, finding) };
    const change = await updateUnlocked(database, this.#resolutions, target, unlocked.rowAlongWith);
    if (!change) return undefined;
    await runSteps(steps, (step) => step.afterCommit?.([change]));
    return [change.next!];
  }

  /** Undefined where an asynchronous rule has yet to pass what is stored. */
  async #attempt(): Promise<Plain[] | undefined> {
    const { table, options } = this;
    let waiting: Promise<void> | undefined;
    try {
      const { results, finish } = await writing(
        this.database,
        table,
        options.steps,
        async (database, writer) => {
          const targets = await this.#read(database, { isLocking: true });
          for (const target of targets) {
            waiting = this.#resolutions.resolve(target) ?? undefined;
            if (!waiting) continue;
            // It is waited for, and its failure thrown, once the transaction has ended.
            waiting.catch(() => {});
            throw new RuleIsWaiting();
          }
          const changes = targets.map((target) => this.#resolutions.changeOf(target));
          await writeChanges(database, writer, changes, options);
          await readBackRecords(database, table, changes, budgetOf(options));
          await runSteps(options.steps, (step) => step.afterWriting?.(database, changes));
          const results = resultsByJob(targets, changes);
          await options.afterWriting?.(database, results);
          return { results, finish: awaitingCommit(this.database, database, options.steps, changes) };
        },
      );
      await finish();
      return results;
    } catch (error) {
      if (!(error instanceof RuleIsWaiting)) throw error;
      await waiting;
      return undefined;
    }
  }
}

function resultsByJob(targets: Target[], changes: RowChange[]): Plain[] {
  const results: Plain[] = [];
  for (const [at, { jobs }] of targets.entries()) {
    const next = changes[at]!.next!;
    for (const job of jobs) results[job] = job === jobs[0] ? next : structuredClone(next);
  }
  return results;
}

/** Saves records with their details in one transaction, and returns them as they are stored. */
export function saveRecords(
  database: Database,
  table: Table,
  jobs: Job[],
  options: WriteOptions = {},
): Promise<Plain[]> {
  return new Save(database, table, jobs, options).run();
}

/** Deletes a record with its details. Returns whether it was there. */
export async function deleteRecord(
  outer: Database,
  table: Table,
  key: unknown,
  options: WriteOptions,
): Promise<boolean> {
  const finish = await writing(outer, table, options.steps, async (database, writer) => {
    const stored = await readByKey(database, table, key, findingOf(options, { isLocking: true }));
    if (!stored) return undefined;
    const changes = [{ path: '', stored }];
    await writeChanges(database, writer, changes, options);
    await runSteps(options.steps, (step) => step.afterWriting?.(database, changes));
    await options.afterWriting?.(database, []);
    return awaitingCommit(outer, database, options.steps, changes);
  });
  await finish?.();
  return !!finish;
}
