import { ConflictError } from '../../../store/errors.js';
import { resolveWrite, type WriteContext } from '../../../store/resolve-write.js';
import type { Write } from '../../../store/save-plan.js';
import type { Plain } from '../../../store/snapshot.js';
import { loaded } from '../../../store/tracking.js';
import type { Pending } from '../../../validation/check-field.js';
import type { Table } from '../mapping/table.js';
import type { RowChange } from './row-change.js';

/** One record's write. */
export interface Job {
  write: Write;
  context: WriteContext;
}

/** The jobs that are meant for one row, or the one that adds it. Two copies of a row are applied one after the other. */
export interface Target {
  /** Places in the list of jobs. */
  jobs: number[];
  stored?: Plain;
}

/** Groups jobs by their rows. `stored` has the row of each job, and the same object for the same row. */
export function targetsOf(stored: (Plain | undefined)[]): Target[] {
  const targets = new Map<Plain | number, Target>();
  stored.forEach((row, at) => {
    const known = targets.get(row ?? at);
    if (known) known.jobs.push(at);
    else targets.set(row ?? at, { jobs: [at], stored: row });
  });
  return [...targets.values()];
}

/** The records that some jobs leave. Each is worked out again only if what is stored has changed meanwhile. */
export class Resolutions {
  /** By a target's first job. */
  readonly #known = new Map<number, { against: string; next: Plain }>();

  constructor(
    readonly table: Table,
    readonly jobs: Job[],
  ) {}

  /** Gives a promise only where a rule is asynchronous. */
  resolve({ jobs, stored }: Target): Pending<void> {
    const against = stored ? JSON.stringify([jobs, stored]) : '';
    if (this.#known.get(jobs[0]!)?.against === against) return undefined;
    let result: Pending<Plain | undefined> = stored;
    for (const at of jobs) {
      const apply = (record: Plain | undefined) => this.#apply(this.jobs[at]!, record, stored);
      result = result instanceof Promise ? result.then(apply) : apply(result);
    }
    const keep = (next: Plain | undefined) => void this.#known.set(jobs[0]!, { against, next: next! });
    return result instanceof Promise ? result.then(keep) : keep(result);
  }

  /** Resolves all that is not known yet, one after the other, so that the rules' own queries do not crowd the pool. */
  async resolveAll(targets: Target[]): Promise<void> {
    for (const target of targets) {
      const pending = this.resolve(target);
      if (pending) await pending;
    }
  }

  /** The change for a target that has been resolved. */
  changeOf({ jobs, stored }: Target): RowChange {
    const { next } = this.#known.get(jobs[0]!)!;
    const { index } = this.jobs[jobs.at(-1)!]!.context;
    // Keys are filled in on a copy, so that an attempt that is rolled back leaves none behind.
    const isNested = this.table.model.fields.some(({ model }) => model);
    return {
      path: index === undefined ? '' : `[${index}]`,
      stored,
      next: isNested ? structuredClone(next) : { ...next },
    };
  }

  #apply({ write, context }: Job, record: Plain | undefined, stored: Plain | undefined): Pending<Plain> {
    const { model } = this.table;
    try {
      return resolveWrite(model, write, record, context);
    } catch (error) {
      // What the first copy of a row would have left is not stored.
      if (!(error instanceof ConflictError) || record === stored) throw error;
      throw new ConflictError(loaded(model, stored!, context.origin), error.paths, error.index);
    }
  }
}
