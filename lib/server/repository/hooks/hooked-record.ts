import type { Model } from '../../../model/field.js';
import { parsePath, readPath } from '../../../model/paths.js';
import { changedRows, type ChangedRow } from '../../../store/changed-rows.js';
import { ValidationError } from '../../../store/errors.js';
import { markRecord, type Marking } from '../../../store/marks.js';
import { normalize } from '../../../store/normalize.js';
import { build, same, snapshot, type Plain } from '../../../store/snapshot.js';
import type { Issue } from '../../../validation/issue.js';
import { checkRecord, type CheckOptions } from '../../../validation/validate.js';

/** A new record's read-only fields are for `saving` to fill in, so their rules wait for it. */
export function filledByHooks({ fields }: Model): string[] {
  return fields.flatMap(({ name, readOnly }) => (readOnly ? name : []));
}

/** A record while `saving` hooks work on it. They all get the same instance, or a row of it. */
export class HookedRecord {
  readonly #record: object;
  readonly #visited = new Set<object>();

  constructor(
    readonly model: Model,
    readonly stored: Plain | undefined,
    readonly given: Plain,
  ) {
    this.#record = build(model, given);
  }

  /** The rows that now differ from what is stored, and have not been handed out yet. `record` is missing for a removed one. */
  takeChangedRows(): { row: ChangedRow; record?: object }[] {
    const rows = changedRows(this.model, { stored: this.stored, next: snapshot(this.model, this.#record) });
    return rows.flatMap((row) => {
      const record = row.next && (readPath(this.#record, parsePath(row.path)) as object);
      const identity = record ?? row.stored!;
      if (this.#visited.has(identity)) return [];
      this.#visited.add(identity);
      return { row, record };
    });
  }

  /** What is to be written. What the hooks have changed is checked, but by no rule that would keep the transaction waiting. */
  finish(options: CheckOptions & Marking): Plain {
    const { model, stored, given } = this;
    const issues: Issue[] = [];
    const next = normalize(model, snapshot(model, this.#record), issues);
    if (issues.length) throw new ValidationError(issues);
    const waiting = stored ? [] : filledByHooks(model);
    const isChecked = (path: string) => {
      const steps = parsePath(path);
      return !waiting.includes(`${steps[0]}`) && same(readPath(given, steps), readPath(next, steps));
    };
    const checks = { ...options, skipsAsynchronous: true, keepsSchemaIssues: true };
    const broken = checkRecord(this.#record, model, checks, { has: isChecked }) as Issue[];
    if (broken.length) throw new ValidationError(broken);
    // The rows that were marked before the hooks stay so.
    const marked = changedRows(model, { stored, next: given }).filter((row) => !same(row.stored, row.next));
    const overwritten = new Set(marked.flatMap((row) => (row.stored ? [row.stored] : [])));
    markRecord(model, stored, next, { ...options, overwritten });
    return next;
  }
}
