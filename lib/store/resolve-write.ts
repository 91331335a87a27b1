import type { Model } from '../model/field.js';
import { joinPath } from '../model/paths.js';
import { blankOf } from '../model/values/value-types.js';
import { whenAll, type Pending } from '../validation/check-field.js';
import { issueFromError, type Issue } from '../validation/issue.js';
import { checkRecord, type CheckOptions } from '../validation/validate.js';
import { merge, type ChangeSet } from './changes.js';
import { ConflictError, ValidationError } from './errors.js';
import type { Guard } from './guard.js';
import { markRecord, type Marking } from './marks.js';
import { normalize } from './normalize.js';
import type { Write } from './save-plan.js';
import { build, restore, rowsOf, snapshot, type Plain } from './snapshot.js';
import { loaded } from './tracking.js';

/** What `resolveWrite` needs to know of the store and the call. */
export interface WriteContext extends CheckOptions, Marking {
  origin: unknown;
  /** In `saveAll`: which of the records this is. */
  index?: number;
  guard?: Guard;
  /** A new record's fields whose rules are checked later. */
  filledLater?: string[];
  /** Says of a path that its rules are not checked. */
  isUnchecked?(path: string): boolean;
}

/** Finds which setters throw, by trying the fields one at a time. */
function setterIssues(model: Model, plain: Plain, parent = ''): Issue[] {
  const record = new model.Class();
  return model.fields.flatMap((field) => {
    const path = joinPath(parent, field.name);
    const value = plain[field.name];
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

/** Rules take null for '' in a field that starts as text. So '' is what they have passed, and what must be written. */
function writeBlanksAsChecked(model: Model, values: Plain): void {
  for (const field of model.fields) {
    const { name, model: inner } = field;
    const value = values[name];
    if (value === null && field.rules.length && !field.list && !inner) values[name] = blankOf(field);
    if (inner && value) for (const row of rowsOf([value].flat())) writeBlanksAsChecked(inner, row);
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
    error.issues.map((issue) => ({ ...issue, path: issue.path ? `[${index}].${issue.path}` : `[${index}]` })),
  );
}

function refusalOf(issues: Issue[], { mostIssues, index }: WriteContext): unknown {
  return inBatch(new ValidationError(issues.slice(0, mostIssues)), index);
}

/** Merges a change into what its sender sees of a stored record, and throws where it clashes. */
function mergeWithoutClash(
  model: Model,
  { stored, seen = stored }: { stored: Plain; seen?: Plain },
  change: ChangeSet,
  { origin, index }: WriteContext,
): Plain {
  const paths: string[] = [];
  const merged = merge(model, seen, change, ({ path }) => {
    paths.push(path);
    return false;
  });
  if (paths.length) throw new ConflictError(loaded(model, stored, origin), paths, index);
  return merged;
}

/** An instance that holds a snapshot. A setter that throws makes an issue, which is added to `typeIssues`. */
function buildOrRefuse(model: Model, plain: Plain, typeIssues: Issue[], context: WriteContext): object {
  try {
    return build(model, plain);
  } catch (error) {
    const issues = [...typeIssues, ...setterIssues(model, plain)];
    throw issues.length ? refusalOf(issues, context) : error;
  }
}

/** The paths whose rules are not checked: some that are given, and those that the model or the store leaves out. */
function uncheckedPaths({ fields }: Model, given: string[], { isUnchecked }: WriteContext) {
  // A file never reaches a store, so its rules are the form's to check.
  for (const { name, type } of fields) if (type === 'file') given.push(name);
  if (!given.length && !isUnchecked) return undefined;
  const paths = new Set(given);
  return { has: (path: string) => paths.has(path) || !!isUnchecked?.(path) };
}

/** Gives a record, unless one of some checks has an issue. */
function unlessRefused(record: Plain, checks: Pending<Issue[]>[], context: WriteContext): Pending<Plain> {
  return whenAll(checks, (found) => {
    if (found.some(({ length }) => length)) throw refusalOf(found.flat(), context);
    return record;
  });
}

/**
 * Works out the record that a write leaves, given what is stored now, and validates it. The result is a promise
 * only where a rule is asynchronous. Every store decides here, so all agree on what is a conflict and what is valid.
 */
export function resolveWrite(
  model: Model,
  write: Write,
  stored: Plain | undefined,
  context: WriteContext,
): Pending<Plain> {
  const { index, author, isReturning, filledLater } = context;
  if (write.key && !stored) throw new ConflictError(undefined, [], index);
  const misfits: Issue[] = [];
  const given = {
    values: normalize(model, write.values, misfits),
    was: write.was ? normalize(model, write.was, []) : {},
  };
  writeBlanksAsChecked(model, given.values);
  const guarded = context.guard?.(given, stored);
  const change = guarded?.change ?? given;
  const merged = stored
    ? mergeWithoutClash(model, { stored, seen: guarded?.seen }, change, context)
    : change.values;
  let next: Plain;
  try {
    next = guarded?.complete(merged) ?? merged;
  } catch (error) {
    throw inBatch(error, index);
  }
  const typeIssues = guarded ? misfits.filter(({ path }) => !guarded.ignores(path)) : misfits;

  const record = buildOrRefuse(model, next, typeIssues, context);
  const result = snapshot(model, record);
  markRecord(model, stored, result, { author, isReturning, overwritten: guarded?.overwritten });
  guarded?.review(result);

  const skipped = guarded ? [...guarded.concealed] : [];
  for (const { path } of typeIssues) skipped.push(path);
  if (!stored && filledLater) skipped.push(...filledLater);
  const broken = checkRecord(record, model, context, uncheckedPaths(model, skipped, context));
  return unlessRefused(result, [typeIssues, broken, guarded?.checkConcealed(context) ?? []], context);
}
