import { fieldAt } from '../model/declare/describe.js';
import type { Model } from '../model/field.js';
import { joinPath, readPath, type Step } from '../model/paths.js';
import type { SchemaIssue, StandardSchema } from '../model/standard-schema.js';
import { blankOf } from '../model/values/value-types.js';
import { issueAt, issueFromThrow, type Issue, type Place } from './issue.js';
import { whenAll, type Pending } from './pending.js';

/** How libraries word a missing value, unless they are given a message. It is for programmers. */
const NAMES_A_BLANK = /\b(null|undefined)\b/;

/** A value that a schema checks, where it is, and the model of what is in it. */
interface Subject {
  value: unknown;
  place: Place;
  model?: Model;
}

function stepsOf({ path = [] }: SchemaIssue): Step[] {
  // Not `map`, which in ArkType's kind of list would make another of that kind.
  return Array.from(path, (step) => {
    const key = typeof step === 'object' ? step.key : step;
    return typeof key === 'number' ? key : String(key);
  });
}

const isBlank = (value: unknown) => value === null || value === undefined;

/** A copy of a value, with another at the end of some steps. */
function replaced(value: unknown, [step, ...rest]: Step[], other: unknown): unknown {
  if (step === undefined) return other;
  if (!value || typeof value !== 'object') return value;
  const copy = Array.isArray(value) ? [] : (Object.create(Object.getPrototypeOf(value)) as object);
  const inner = replaced(readPath(value, [step]), rest, other);
  return Object.defineProperty(Object.assign(copy, value), step, { value: inner, enumerable: true });
}

/** A blank is null in a store and may be undefined in a new record, so `optional()` and `nullable()` each take both. */
function withOtherBlanks({ value, model }: Subject, issues: readonly SchemaIssue[]): unknown {
  let result = value;
  for (const steps of issues.map(stepsOf)) {
    const held = readPath(value, steps);
    const field = fieldAt(model, steps);
    if (held === undefined) result = replaced(result, steps, null);
    if (held === null) result = replaced(result, steps, (field && blankOf(field)) ?? undefined);
  }
  return result;
}

function issueOf(found: SchemaIssue, { value, place, model }: Subject): Issue {
  const steps = stepsOf(found);
  const field = fieldAt(model, steps);
  const path = steps.reduce<string>(joinPath, place.path);
  const at = field ? { path, field, messages: place.messages } : { ...place, path };
  if (NAMES_A_BLANK.test(found.message) && isBlank(readPath(value, steps))) return issueAt(at, 'isNotEmpty');
  return { ...issueAt(at, found.message, [], found.message), code: 'schema' };
}

/** What a Standard Schema finds wrong. What it would turn the value into is not used. */
export function checkSchema(schema: StandardSchema, subject: Subject): Pending<Issue[]> {
  const run = (value: unknown, then: (issues: readonly SchemaIssue[]) => Pending<Issue[]>) =>
    whenAll([schema['~standard'].validate(value)], ([result]) => then(result!.issues ?? [])) as Pending<
      Issue[]
    >;
  const worded = (issues: readonly SchemaIssue[]) => issues.map((issue) => issueOf(issue, subject));
  const threw = (error: unknown) => [issueFromThrow(subject.place, error)];
  try {
    const result = run(subject.value, (issues) => {
      const other = withOtherBlanks(subject, issues);
      return Object.is(other, subject.value) ? worded(issues) : run(other, worded);
    });
    return result instanceof Promise ? result.catch(threw) : result;
  } catch (error) {
    return threw(error);
  }
}

/** Whether a model, or one within it, has a schema for the record or for a field. */
export function hasSchemas(model: Model, seen = new Set<Model>()): boolean {
  if (seen.has(model)) return false;
  seen.add(model);
  return (
    !!model.schema ||
    model.fields.some(
      (field) => field.rules.some((rule) => rule.schema) || (field.model && hasSchemas(field.model, seen)),
    )
  );
}
