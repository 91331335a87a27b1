import { modelOf } from '../model/declare/describe.js';
import type { Model } from '../model/field.js';
import { read } from '../model/observe/observe.js';
import { joinPath } from '../model/paths.js';
import { checkField, whenAll, type Pending } from './check-field.js';
import type { Issue } from './issue.js';
import type { Messages } from './messages.js';

/** What `validate` takes. */
export interface ValidateOptions {
  /** class-validator's groups. With none, every rule applies. */
  groups?: string[];
  messages?: Messages;
}

/** Checks a record against a model, apart from the paths in `skipped`. */
export function checkRecord(
  record: object,
  model: Model,
  { groups, messages }: ValidateOptions = {},
  skipped?: Set<string>,
): Pending<Issue[]> {
  const results: Pending<Issue[]>[] = [];
  const visit = (owner: object, { fields, unbound, Class }: Model, parent: string, above: object[]) => {
    // A subclass brings its own rules; a plain object in a class's place is held to that class.
    if (owner.constructor !== Class && owner instanceof Class) ({ fields, unbound } = modelOf(owner));
    for (const field of unbound.length ? [...fields, ...unbound] : fields) {
      if (!field.rules.length && !field.model) continue;
      const place = { path: joinPath(parent, field.name), field, messages };
      if (!skipped?.has(place.path)) results.push(checkField(owner, field, place, groups));
      if (!field.model || field.computed) continue;
      const value = read(owner, field.name);
      const items = Array.isArray(value) ? value : [value];
      items.forEach((item: unknown, index) => {
        if (!item || typeof item !== 'object' || above.includes(item)) return;
        visit(item, field.model!, items === value ? joinPath(place.path, index) : place.path, [
          ...above,
          item,
        ]);
      });
    }
  };
  visit(record, model, '', [record]);
  return whenAll(results, (issues) => ([] as Issue[]).concat(...issues.filter(({ length }) => length)));
}

/**
 * Checks a record's rules, with those of its nested objects and lists.
 * @example
 * const issues = await validate(customer); // [{ path: 'email', code: 'isEmail', message: '…' }]
 */
export async function validate(record: object, options?: ValidateOptions): Promise<Issue[]> {
  return checkRecord(record, modelOf(record), options);
}
