import type { Knex } from 'knex';
import type { Model, ModelClass } from '../../../model/field.js';
import type { WriteAction } from '../../../store/changed-rows.js';
import type { User } from '../../../store/user.js';

/** What `committed` is given. */
export interface CommitEvent<T, U = User> {
  /** For a delete, the record as it was. */
  record: T;
  /** What was stored before the write. Undefined for a new record. */
  before: T | undefined;
  action: WriteAction;
  user: U | undefined;
  /** Undefined where the write came through a `Repository`. */
  request: Request | undefined;
}

/** What the hooks that run in the write's transaction are given. */
export interface HookEvent<T, U = User> extends CommitEvent<T, U> {
  /** The write's transaction. Use it for every query. */
  trx: Knex.Transaction;
}

/** Code that runs with a model's writes. What any but `committed` throws calls the write off. */
export interface Hooks<T, U = User> {
  /** Before a record is added or changed. It may change `record`. */
  saving?(event: HookEvent<T, U>): unknown;
  /** After that, with the record as the database holds it. */
  saved?(event: HookEvent<T, U>): unknown;
  deleting?(event: HookEvent<T, U>): unknown;
  deleted?(event: HookEvent<T, U>): unknown;
  /** Once, after a save or a delete has been committed. */
  committed?(event: CommitEvent<T, U>): unknown;
}

/** What `hooksFor` gives. */
export interface ModelHooks {
  Model: ModelClass;
  hooks: Hooks<object>;
}

export type HookName = keyof Hooks<object>;

const NAMES: string[] = ['saving', 'saved', 'deleting', 'deleted', 'committed'] satisfies HookName[];

/**
 * Ties hooks to a class, for the `hooks` of `createHandler` and `Repository`. They also run for its subclasses, and
 * for its records where they are another's details.
 * @example
 * hooksFor(Invoice, { saving({ record }) { record.total = sumOf(record.lines); } });
 */
export function hooksFor<T extends object, U extends User = User>(
  Model: ModelClass<T>,
  hooks: Hooks<T, U>,
): ModelHooks {
  const stray = Object.keys(hooks).find((name) => !NAMES.includes(name));
  if (stray) throw new Error(`hooksFor(${Model.name}): "${stray}" is none of ${NAMES.join(', ')}.`);
  return { Model, hooks: hooks as Hooks<object> };
}

/** Makes sure that a `hooks` option is what it should be. Any other would never run. */
export function checkHooks(given: ModelHooks[] = []): void {
  if (!Array.isArray(given) || !given.every((each) => each?.Model && each.hooks))
    throw new Error('hooks must be a list, as in hooks: [hooksFor(Invoice, { saving })].');
}

/** The hooks that apply to a model, in the order given. */
export function hooksOf({ Class }: Model, all: ModelHooks[]): Hooks<object>[] {
  return all.flatMap(({ Model, hooks }) =>
    Class === Model || Class.prototype instanceof Model ? hooks : [],
  );
}
