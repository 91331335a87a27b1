import type { Field } from '../model/field.js';
import { issueAt, type Issue } from '../validation/issue.js';
import { say } from '../validation/messages.js';

/** A record was not saved because of `issues`. */
export class ValidationError extends Error {
  override name = 'ValidationError';

  constructor(readonly issues: Issue[]) {
    super(issues.map(({ message }) => message).join(' '));
  }
}

const REFUSALS = {
  isNotEmpty: undefined,
  unique: '{label} is already in use.',
  foreignKey: '{label} refers to a record that does not exist.',
  notWritten: '{label} was not stored: the database ignored the change.',
  notDeleted: '{label} was not deleted: the database ignored the request.',
  inUse: '{label} cannot be removed or changed, because other records refer to it.',
};

/** The error for what a store, and no rule, refuses. */
export function refusal(code: keyof typeof REFUSALS, path: string, field: Pick<Field, 'name' | 'label'>) {
  return new ValidationError([issueAt({ path, field: field as Field }, code, [], REFUSALS[code])]);
}

/** A record was not saved because someone else changed the same fields, or deleted it. */
export class ConflictError<T extends object = object> extends Error {
  override name = 'ConflictError';
  readonly issues: Issue[];

  constructor(
    /** The record as it is stored now; undefined when it was deleted. */
    readonly stored: T | undefined,
    /** The fields that clash. */
    readonly paths: string[],
    /** In `saveAll`: which of the records it is. */
    readonly index = 0,
  ) {
    super(
      stored
        ? say('conflictAt', 'Someone else has changed {0}.', [paths.join(', ')])
        : say('deletedElsewhere', 'Someone else has deleted this record.'),
    );
    this.issues = (stored ? paths : ['']).map((path) => ({ path, code: 'conflict', message: this.message }));
  }
}

/** A request that a store refused or could not answer. `status` is HTTP's, or 0 when no reply came. */
export class StoreError extends Error {
  override name = 'StoreError';

  constructor(
    readonly status: number,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
