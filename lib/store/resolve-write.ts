import type { Model } from '../model/field.js';
import { joinPath } from '../model/paths.js';
import { whenAll, type Pending } from '../validation/check-field.js';
import { issueFromError, type Issue } from '../validation/issue.js';
import { checkRecord } from '../validation/validate.js';
import { diff, merge, type ChangeSet, type Clash } from './changes.js';
import { ConflictError, ValidationError } from './errors.js';
import { isDetail } from './keys.js';
import { normalize } from './normalize.js';
import { build, restore, rowFinder, rowsOf, snapshot, type Plain } from './snapshot.js';
import { loaded, type Write } from './tracking.js';

/** What limits a write that came from outside. */
export interface Guard {
  /** Takes out of a change set what its sender may not write. */
  screen(change: ChangeSet, stored: Plain | undefined): ChangeSet;
  /** Lets through a clash that is none, as when JSON transforms have changed the old value's spelling. */
  isHarmless(clash: Clash): boolean;
  /** Throws if the sender may not turn `stored` into `next`. */
  review(stored: Plain | undefined, next: Plain): void;
}

/** What `resolveWrite` needs to know of the store and the call. */
export interface WriteContext {
  origin: unknown;
  /** In `saveAll`: which of the records this is. */
  index?: number;
  /** class-validator's groups. */
  groups?: string[];
  guard?: Guard;
}

/** Finds which setters throw, by trying the fields one at a time. */
function setterIssues(model: Model, plain: Plain, parent = ''): Issue[] {
  const record = new model.Class();
  return model.fields.flatMap((field) => {
    const [path, value] = [joinPath(parent, field.name), plain[field.name]];
    try {
      if (field.name in plain) restore(model, record, { [field.name]: value });
      return [];
    } catch (error) {
      const inner = rowsOf(field.model && value && [value].flat()).flatMap((row, index) =>
        setterIssues(field.model!, row, field.list ? joinPath(path, index) : path),
      );
      return inner.length ? inner : [issueFromError({ path, field }, error)];
    }
  });
}

function countVersions(model: Model, stored: Plain | undefined, next: Plain): void {
  for (const field of model.fields) {
    const { name } = field;
    if (field.version && (!stored || diff(model, stored, next))) next[name] = Number(stored?.[name] ?? 0) + 1;
    if (!isDetail(field)) continue;
    const findStored = rowFinder(field.model!, stored?.[name], true);
    for (const row of rowsOf(next[name])) countVersions(field.model!, findStored(row), row);
  }
}

/** With a version field, deleting a record that has changed since `was` is a conflict too. */
export function checkVersion(model: Model, stored: Plain, was: Plain | undefined, origin: unknown): void {
  const name = model.fields.find(({ version }) => version)?.name;
  if (name && was?.[name] !== undefined && `${was[name]}` !== `${stored[name]}`)
    throw new ConflictError(loaded(model, stored, origin), [name]);
}

/** In `saveAll`, an issue's path starts with its record's index. */
export function inBatch(error: unknown, index: number | undefined): unknown {
  if (!(error instanceof ValidationError) || index === undefined) return error;
  return new ValidationError(
    error.issues.map((issue) => ({ ...issue, path: `[${index}]${issue.path && '.'}${issue.path}` })),
  );
}

/**
 * Works out the record that a write leaves, given what is stored now, and validates it. The result is a promise
 * only where a rule is asynchronous. Every store decides here, so all agree on what is a conflict and what is valid.
 */
export function resolveWrite(
  model: Model,
  given: Write,
  stored: Plain | undefined,
  context: WriteContext,
): Pending<Plain> {
  const typeIssues: Issue[] = [];
  const { guard } = context;
  let change = {
    values: normalize(model, given.values, typeIssues),
    was: given.was ? normalize(model, given.was, []) : {},
  };
  if (guard) change = guard.screen(change, stored);
  let next = change.values;
  if (given.key) {
    const paths: string[] = [];
    if (stored)
      next = merge(model, stored, change, (clash) => guard?.isHarmless(clash) || !paths.push(clash.path));
    if (!stored || paths.length)
      throw new ConflictError(stored && loaded(model, stored, context.origin), paths, context.index);
  }
  let record: object;
  try {
    record = build(model, next);
  } catch (error) {
    const issues = [...typeIssues, ...setterIssues(model, next)];
    throw issues.length ? inBatch(new ValidationError(issues), context.index) : error;
  }
  const result = snapshot(model, record);
  guard?.review(stored, result);
  // A file never reaches a store, so its rules are the form's to check.
  const files = model.fields.filter(({ type }) => type === 'file');
  return whenAll(
    [checkRecord(record, model, context, files[0] && new Set(files.map(({ name }) => name)))],
    ([broken]) => {
      const issues = [
        ...typeIssues,
        ...broken!.filter(({ path }) => !typeIssues.some((issue) => issue.path === path)),
      ];
      if (issues.length) throw inBatch(new ValidationError(issues), context.index);
      countVersions(model, stored, result);
      return result;
    },
  );
}
