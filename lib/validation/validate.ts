import { humanize } from '../model/convention/labels.js';
import { modelOf } from '../model/declare/describe.js';
import type { Model } from '../model/field.js';
import { read } from '../model/observe/observe.js';
import { joinPath } from '../model/paths.js';
import { checkField, checksWithin, whenAll, type Pending } from './check-field.js';
import { checkSchema } from './check-schema.js';
import type { Issue, Place } from './issue.js';
import type { Messages } from './messages.js';

/** What `validate` takes. */
export interface ValidateOptions {
  /** class-validator's groups. With none, every rule applies. */
  groups?: string[];
  messages?: Messages;
}

/** What a store adds to them. */
export interface CheckOptions extends ValidateOptions, Pick<Place, 'onError'> {
  /** No more is checked once so many fields have issues. */
  mostIssues?: number;
  /** Leaves out the fields that have an asynchronous rule, so that the result is no promise. */
  skipsAsynchronous?: boolean;
  /** A schema's issue can point into a skipped path. It is left out, unless this is set. */
  keepsSchemaIssues?: boolean;
}

type Paths = Pick<Set<string>, 'has'>;

/** Whether a path is one of some paths, or lies below one. */
export function isAmong(path: string, paths: Paths): boolean {
  const ends = [...path.matchAll(/[.[]|$/g)];
  return ends.some(({ index }) => index > 0 && paths.has(path.slice(0, index)));
}

/** Goes through a record, and gathers what its rules say. */
class RecordCheck {
  /** Each has issues, or may yet have. */
  readonly results: Pending<Issue[]>[] = [];
  #failed = 0;

  constructor(
    readonly options: CheckOptions,
    readonly skipped: Paths | undefined,
  ) {}

  visit(owner: object, declared: Model, parent: string, above: object[]): void {
    const { groups, messages, onError, mostIssues = Infinity } = this.options;
    // A subclass brings its own rules; a plain object in a class's place is held to that class.
    const isOfSubclass = owner.constructor !== declared.Class && owner instanceof declared.Class;
    const own = isOfSubclass ? modelOf(owner) : declared;
    const { fields, unbound, schema } = own;
    for (const field of unbound.length ? [...fields, ...unbound] : fields) {
      if (this.#failed >= mostIssues) return;
      if (!field.rules.length && !field.model) continue;
      const path = joinPath(parent, field.name);
      if (this.skipped?.has(path)) continue;
      this.#add(checkField(owner, field, { path, field, messages, onError }, groups));
      if (field.model && !field.computed && checksWithin(owner, field, groups))
        this.#visitWithin(read(owner, field.name), field.model, path, above);
    }
    if (!schema || groups?.length) return;
    // An asynchronous schema may read them too late for the running watcher to notice.
    for (const { name, computed } of fields) if (!computed) read(owner, name);
    const place = { path: parent, label: own.label ?? humanize(own.Class.name), messages, onError };
    this.#add(checkSchema(schema, { value: owner, place, model: own }));
  }

  #visitWithin(value: unknown, model: Model, path: string, above: object[]): void {
    const visitItem = (item: unknown, at: string) => {
      if (!item || typeof item !== 'object' || above.includes(item) || this.skipped?.has(at)) return;
      this.visit(item, model, at, [...above, item]);
    };
    if (Array.isArray(value)) value.forEach((row, index) => visitItem(row, joinPath(path, index)));
    else visitItem(value, path);
  }

  #add(result: Pending<Issue[]>): void {
    if (Array.isArray(result) && result.length) this.#failed++;
    if (Array.isArray(result) ? result.length : !this.options.skipsAsynchronous) this.results.push(result);
  }
}

/** Checks a record against a model, apart from the paths in `skipped` and all that lies below them. */
export function checkRecord(
  record: object,
  model: Model,
  options: CheckOptions = {},
  skipped?: Paths,
): Pending<Issue[]> {
  const check = new RecordCheck(options, skipped);
  check.visit(record, model, '', [record]);
  if (!check.results.length) return [];
  return whenAll(check.results, (found) => {
    const issues = found.flat();
    return skipped && !options.keepsSchemaIssues
      ? issues.filter(({ path }) => !isAmong(path, skipped))
      : issues;
  });
}

/**
 * Checks a record's rules, with those of its nested objects and lists.
 * @example
 * const issues = await validate(customer); // [{ path: 'email', code: 'isEmail', message: '…' }]
 */
export async function validate(record: object, options?: ValidateOptions): Promise<Issue[]> {
  return checkRecord(record, modelOf(record), options);
}
