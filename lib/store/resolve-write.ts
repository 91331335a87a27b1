import type { Model } from '../model/field.js';
import { joinPath } from '../model/paths.js';
import { issueFromError, placeOf, type Issue } from '../validation/issue.js';
import { checkRecord } from '../validation/validate.js';
import { diff, merge, type Clash } from './changes.js';
import { ConflictError, ValidationError } from './errors.js';
import { isDetail } from './keys.js';
import { normalize } from './normalize.js';
import { build, restore, rowFinder, rowsOf, snapshot, type Plain } from './snapshot.js';
import { loaded, type Write } from './tracking.js';

/** What `resolveWrite` needs to know of the store and the call. */
export interface WriteContext {
  origin: unknown;
  /** In `saveAll`: which of the records this is. */
  index?: number;
  /** class-validator's groups. */
  groups?: string[];
  /** Lets through a clash that is none, as when JSON transforms have changed the old value's spelling. */
  isHarmless?(clash: Clash): boolean;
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
      return inner.length ? inner : [issueFromError(placeOf(path, field), error)];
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

/** In `saveAll`, an issue's path starts with its record's index. */
export function inBatch(error: unknown, index: number | undefined): unknown {
  if (!(error instanceof ValidationError) || index === undefined) return error;
  return new ValidationError(error.issues.map((issue) => ({ ...issue, path: `[${index}]${issue.path && '.'}${issue.path}` })));
}

/**
 * Works out the record that a write leaves, given what is stored now, and validates it.
 * Every store decides here, so they all agree on what is a conflict and what is valid.
 */
export async function resolveWrite(model: Model, write: Write, stored: Plain | undefined, context: WriteContext) {
  const typeIssues: Issue[] = [];
  let next = normalize(model, write.values, typeIssues);
  if (write.key) {
    const paths: string[] = [];
    const change = { values: next, was: normalize(model, write.was ?? {}, []) };
    const keepMine = (clash: Clash) => context.isHarmless?.(clash) || !paths.push(clash.path);
    if (stored) next = merge(model, stored, change, keepMine);
    if (!stored || paths.length) {
      throw new ConflictError(stored && loaded(model, stored, context.origin), paths, context.index);
    }
  }
  let record: object;
  try {
    record = build(model, next);
  } catch (error) {
    const issues = [...typeIssues, ...setterIssues(model, next)];
    throw issues.length ? inBatch(new ValidationError(issues), context.index) : error;
  }
  // A file never reaches a store, so its rules are the form's to check.
  const files = new Set(model.fields.flatMap(({ type, name }) => (type === 'file' ? [name] : [])));
  const broken = await checkRecord(record, model, context, files);
  const issues = [...typeIssues, ...broken.filter(({ path }) => !typeIssues.some((issue) => issue.path === path))];
  if (issues.length) throw inBatch(new ValidationError(issues), context.index);
  next = snapshot(model, record);
  countVersions(model, stored, next);
  return next;
}
