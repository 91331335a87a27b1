import { fieldAt } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { parsePath } from '../../model/paths.js';
import { rowFinder, same, type Plain } from '../../store/snapshot.js';

/** A field in two snapshots of one record. A row is followed to wherever it stood in the earlier one. */
export function compareAt(
  model: Model,
  now: unknown,
  before: unknown,
  path: string,
): { before: unknown; differs: boolean } {
  const steps = parsePath(path);
  steps.forEach((step, at) => {
    const rows = typeof step === 'number' && fieldAt(model, steps.slice(0, at))?.model;
    now = (now as Plain | undefined)?.[step];
    before = rows && now ? rowFinder(rows, before)(now) : (before as Plain | undefined)?.[step];
  });
  return { before, differs: !same(now, before) };
}
