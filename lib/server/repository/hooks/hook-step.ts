import type { Knex } from 'knex';
import type { Model } from '../../../model/field.js';
import { actionOf, changedRows, familyOf, type ChangedRow } from '../../../store/changed-rows.js';
import { ValidationError } from '../../../store/errors.js';
import type { Marking } from '../../../store/marks.js';
import { build } from '../../../store/snapshot.js';
import type { CheckOptions } from '../../../validation/validate.js';
import type { Database } from '../../connection/database.js';
import { pathIn, type RowChange } from '../writing/row-change.js';
import type { WriteStep } from '../writing/write-step.js';
import { HookedRecord } from './hooked-record.js';
import { hooksOf, type CommitEvent, type HookName, type ModelHooks } from './hooks.js';

/** What the hooks of one write need. */
export interface HookSettings extends CheckOptions, Marking {
  hooks?: ModelHooks[];
  request?: Request;
  /** Gets what `committed` throws. */
  report(error: unknown): void;
}

/** Whether a write of a model's records can run any of some hooks. */
export function hasHooks(model: Model, all: ModelHooks[] = [], names?: HookName[]): boolean {
  const hooks = all.length ? familyOf(model).flatMap((member) => hooksOf(member, all)) : [];
  return hooks.some((each) => !names || names.some((name) => each[name]));
}

/** A hook names fields as its own record has them. */
async function placingIssues(path: string, job: () => unknown): Promise<void> {
  try {
    await job();
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw new ValidationError(
      error.issues.map((issue) => ({
        ...issue,
        path: pathIn(path, issue.path ?? ''),
        code: issue.code ?? 'rejected',
      })),
    );
  }
}

/** Runs the application's hooks for the records of one write, and for those of their detail rows that change. */
export class HookStep implements WriteStep {
  readonly needsKnex: boolean;

  constructor(
    readonly model: Model,
    readonly settings: HookSettings,
  ) {
    this.needsKnex = this.#has('saving', 'saved', 'deleting', 'deleted');
  }

  async beforeWriting(database: Database, changes: RowChange[]): Promise<void> {
    if (!this.#has('saving', 'deleting')) return;
    for (const change of changes) {
      await placingIssues(change.path, async () => {
        if (change.next) return this.#prepareSave(database, change);
        for (const row of changedRows(this.model, change)) await this.#run('deleting', database, row);
      });
    }
  }

  async afterWriting(database: Database, changes: RowChange[]): Promise<void> {
    if (!this.#has('saved', 'deleted')) return;
    for (const change of changes) {
      for (const row of changedRows(this.model, change))
        await placingIssues(change.path, () => this.#run(row.next ? 'saved' : 'deleted', database, row));
    }
  }

  async afterCommit(changes: RowChange[]): Promise<void> {
    if (!this.#has('committed')) return;
    for (const row of changes.flatMap((change) => changedRows(this.model, change))) {
      for (const hooks of hooksOf(row.model, this.settings.hooks!)) {
        try {
          await hooks.committed?.(this.#eventOf(row));
        } catch (error) {
          this.settings.report(error);
        }
      }
    }
  }

  #has(...names: HookName[]): boolean {
    return hasHooks(this.model, this.settings.hooks, names);
  }

  /** Rows come before their master, which may add them up. Those that its hook then adds or removes follow. */
  async #prepareSave(database: Database, change: RowChange): Promise<void> {
    const hooked = new HookedRecord(this.model, change.stored, change.next!);
    for (let rows = hooked.takeChangedRows(); rows.length; rows = hooked.takeChangedRows()) {
      for (const { row, record } of rows)
        await this.#run(record ? 'saving' : 'deleting', database, row, record);
    }
    change.next = hooked.finish(this.settings);
  }

  #eventOf(row: ChangedRow, record = build(row.model, row.next ?? row.stored!)): CommitEvent<object> {
    const { author, request } = this.settings;
    const before = row.stored && build(row.model, row.stored);
    return { record, before, action: actionOf(row), user: author.user, request };
  }

  async #run(name: HookName, database: Database, row: ChangedRow, record?: object): Promise<void> {
    const trx = database.knex as Knex.Transaction;
    for (const hooks of hooksOf(row.model, this.settings.hooks!)) {
      if (!hooks[name]) continue;
      const call = async () => hooks[name]!({ ...this.#eventOf(row, record), trx });
      await placingIssues(row.path, () => database.withinDeadline(call()));
    }
  }
}
