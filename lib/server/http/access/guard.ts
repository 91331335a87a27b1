import type { Guard } from '../../../store/guard.js';
import { build, type Plain } from '../../../store/snapshot.js';
import { checkField, whenAll, type Pending } from '../../../validation/check-field.js';
import { hasSchemas } from '../../../validation/check-schema.js';
import type { Issue } from '../../../validation/issue.js';
import { say } from '../../../validation/messages.js';
import { checkRecord, isAmong, type CheckOptions } from '../../../validation/validate.js';
import type { Table } from '../../repository/mapping/table.js';
import type { Access } from './access.js';
import { Completion, type ConcealedValues } from './completion.js';
import { Echoes } from './echoes.js';
import { demand, review } from './review.js';
import { screenOld, screenValues } from './screen.js';
import { filterRecord, isSeen } from './view.js';

// The one way in. A change set is screened, merged into the record as its sender may know it, completed with the rest,
// and reviewed. So what the sender may not see is neither written nor has any part in a conflict or an issue.

/** Stands for any issue of a field that the request may not see. */
export function vagueIssue(): Issue {
  return {
    path: '',
    code: 'invalid',
    message: say('concealed', 'A field that you cannot see is not valid.'),
  };
}

/** Whether a write breaks a concealed value's rule, as it can where that depends on other fields. */
function breaksRule(
  { model, fields, stored, next }: ConcealedValues,
  { groups, onError }: CheckOptions,
): Pending<boolean> {
  const before = build(model, stored);
  const after = build(model, next);
  const results = fields.map((field) => {
    const checks = [before, after].map((owner) =>
      checkField(owner, field, { path: '', field, onError }, groups),
    );
    return whenAll(checks, ([old, now]) => !old!.length && now!.length > 0);
  });
  return whenAll(results, (broken) => broken.includes(true));
}

/** Whether a write makes a schema find more wrong with the concealed values than it did before. */
function breaksSchema(
  { model, stored, next }: Omit<ConcealedValues, 'fields'>,
  concealed: Set<string>,
  options: CheckOptions,
): Pending<boolean> {
  const checks = [stored, next].map((plain) =>
    checkRecord(build(model, plain), model, { ...options, keepsSchemaIssues: true }, concealed),
  );
  const count = (issues: Issue[] = []) => issues.filter(({ path }) => isAmong(path, concealed)).length;
  return whenAll(checks, ([old, now]) => count(now) > count(old));
}

export function guardOf(access: Access, table: Table): Guard {
  return ({ values, was }, stored) => {
    if (stored) demand(access, 'update', stored);
    const seen = stored && filterRecord(access, stored, isSeen);
    const echoes = new Echoes();
    const completion = new Completion(echoes);
    const { concealed, overwritten, withRules } = completion;
    let written: Plain;
    return {
      seen,
      concealed,
      overwritten,
      change: {
        values: screenValues(access, values, { table, seen, was: stored && was }),
        was: stored ? screenOld(access, was, { stored, seen }, echoes) : {},
      },
      complete: (merged) =>
        stored ? completion.completeObject(access, merged, { path: '', stored, seen }) : merged,
      ignores: (path) =>
        concealed.has(path) || access.along(path).some(({ field, isWritable }) => !isWritable && !field.key),
      review(next) {
        written = next;
        review(access, stored, next, overwritten);
      },
      checkConcealed(options) {
        const results = withRules.map((owner) => breaksRule(owner, options));
        if (stored && concealed.size && hasSchemas(access.model))
          results.push(breaksSchema({ model: access.model, stored, next: written }, concealed, options));
        return whenAll(results, (broken) => (broken.includes(true) ? [vagueIssue()] : []));
      },
    };
  };
}
