import { fieldAt } from '../../model/declare/describe.js';
import type { Model } from '../../model/field.js';
import { parsePath } from '../../model/paths.js';
import { rowFinder, same, type Plain } from '../../store/snapshot.js';

export interface FieldComparison {
  /** The field's earlier value. Undefined in a row that is new. */
  before: unknown;
  differs: boolean;
}

/** A field in two snapshots of one record. A row is followed to wherever it stood in the earlier one. */
export function compareField(model: Model, later: Plain, earlier: Plain, path: string): FieldComparison {
  const steps = parsePath(path);
  let now: unknown = later;
  let before: unknown = earlier;
  for (const [at, step] of steps.entries()) {
    const rowModel = typeof step === 'number' ? fieldAt(model, steps.slice(0, at))?.model : undefined;
    now = (now as Plain | undefined)?.[step];
    before = rowModel && now ? rowFinder(rowModel, before)(now) : (before as Plain | undefined)?.[step];
  }
  return { before, differs: !same(now, before) };
}
