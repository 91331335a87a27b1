import { inRow } from '../../csv/convert.js';
import type { TableRow } from '../../csv/table.js';
import { splitBatchPath } from '../../model/paths.js';
import { ConflictError, StoreError, ValidationError } from '../../store/errors.js';
import { generatedKey } from '../../store/keys.js';
import type { Store } from '../../store/store.js';
import type { Issue } from '../../validation/issue.js';
import { say } from '../../validation/messages.js';
import type { ImportPlan } from './import-plan.js';
import { findStored, identityText, type Identity } from './matching.js';

/** One row of a file on its way into a store. */
interface Write<T> {
  id: number;
  record: T;
  /** The property that the store fills in, for a new record that has one. */
  generated?: string;
}

interface Waiting {
  index: number;
  row: TableRow;
}

type Refuse = (id: number, issues: Issue[]) => void;

const BATCH_SIZE = 250;

/** Why a store refused a batch, where the rows are the cause. */
function issuesOfRefusal(error: unknown): Issue[] {
  if (error instanceof ValidationError) return error.issues;
  if (error instanceof ConflictError) return [{ path: '', code: 'conflict', message: error.message }];
  if (error instanceof StoreError && error.status === 413)
    return [{ path: '', code: 'tooLarge', message: error.message }];
  throw error;
}

/** Stores rows in batches, and remembers which, so that trying again stores none twice. */
export class ImportRun<T extends object> {
  /** The ids of the rows. */
  readonly stored = new Set<number>();
  readonly #givenKeys = new Set<unknown>();
  /** The batch whose fate is not known. It is sent again as the same records, which a store recognises. */
  #unsure: Write<T>[] = [];

  constructor(readonly store: Store<T>) {}

  get unsureIds(): Set<number> {
    return new Set(this.#unsure.map(({ id }) => id));
  }

  /** Whether a record matches by a key that the store gave it in this import. A row with that key means another. */
  gaveKey(record: T, { fields: [field] }: Identity): boolean {
    return !!field!.key && this.#givenKeys.has((record as Record<string, unknown>)[field!.name]);
  }

  /** Stores the new and the changed rows. One that the store refuses gets its issues, and the rest go on. */
  async run(plan: ImportPlan<T>, signal: AbortSignal, onProgress: (done: number) => void): Promise<void> {
    // A row that is refused now is still waiting below, and gets its issues there.
    await this.#send(this.#unsure, () => {});
    let index = 0;
    let waiting: Waiting[] = [];
    for (const { rows } of plan.table.parts()) {
      for (const row of rows) {
        const fate = plan.fates[index];
        if (fate === 'new' && this.stored.has(plan.ids[index]!)) plan.fates[index] = 'stored';
        else if (fate === 'new' || fate === 'changed') waiting.push({ index, row });
        index++;
        if (waiting.length < BATCH_SIZE) continue;
        await this.#store(plan, waiting);
        waiting = [];
        onProgress(index / plan.fates.length);
        // A store in memory answers within the same task, which would leave Cancel no chance.
        await new Promise((resolve) => setTimeout(resolve));
        if (signal.aborted) return;
      }
    }
    if (!signal.aborted) await this.#store(plan, waiting);
  }

  async #store(plan: ImportPlan<T>, waiting: Waiting[]): Promise<void> {
    const { records, identity } = plan;
    const read = waiting.map((each) => ({ ...each, record: records.read(each.row).record }));
    const changed = read.filter(({ index }) => plan.fates[index] === 'changed').map(({ record }) => record);
    const found = identity && (await findStored(this.store, identity, changed));
    const generated = records.keepsKeys ? undefined : generatedKey(records.model)?.name;
    const writes = read.flatMap(({ index, row, record }): Write<T> | [] => {
      const id = plan.ids[index]!;
      if (plan.fates[index] === 'new') return { id, record: records.asNew(record), generated };
      const stored = found!.get(identityText(identity!, record))?.[0];
      const gone = {
        path: '',
        code: 'conflict',
        message: say('matchGone', 'The stored record is no longer there.'),
      };
      const issues = stored ? records.update(stored, record, row).issues : [inRow(gone, row.number)];
      if (!issues.length) return { id, record: stored! };
      plan.refuse(index, issues);
      return [];
    });
    const byId = new Map(waiting.map((each) => [plan.ids[each.index]!, each]));
    for (const id of byId.keys()) this.stored.delete(id);
    try {
      await this.#send(writes, (id, issues) => {
        const { index, row } = byId.get(id)!;
        plan.refuse(
          index,
          issues.map((issue) => inRow(issue, row.number)),
        );
      });
    } finally {
      for (const [id, { index }] of byId) if (this.stored.has(id)) plan.fates[index] = 'stored';
    }
  }

  async #send(batch: Write<T>[], refuse: Refuse): Promise<void> {
    while (batch.length) {
      this.#unsure = batch;
      try {
        await this.store.saveAll(batch.map(({ record }) => record));
        for (const { id, record, generated } of batch) {
          this.stored.add(id);
          if (generated) this.#givenKeys.add((record as Record<string, unknown>)[generated]);
        }
        batch = [];
      } catch (error) {
        const issues = issuesOfRefusal(error);
        if (batch.length > 1 && issues.some(({ path }) => !splitBatchPath(path))) {
          // Nothing says which row it is, so each half is tried by itself.
          const half = Math.floor(batch.length / 2);
          await this.#send(batch.slice(0, half), refuse);
          batch = batch.slice(half);
          continue;
        }
        const refused = new Map<number, Issue[]>();
        for (const issue of issues) {
          const { index, path } = splitBatchPath(issue.path) ?? { index: 0, path: issue.path };
          refused.set(index, [...(refused.get(index) ?? []), { ...issue, path }]);
        }
        for (const [index, own] of refused) refuse(batch[index]!.id, own);
        batch = batch.filter((_, index) => !refused.has(index));
      }
    }
    this.#unsure = [];
  }
}
