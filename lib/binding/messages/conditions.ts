import { deeply, observe, read } from '../../model/observe/observe.js';
import { checksWithin, isCondition } from '../../validation/check-field.js';
import type { Container } from '../matching/container.js';

/** The nested objects and lists, from a container upwards, whose properties have a `@ValidateIf` or the like. */
export function conditionalAround(container: Container): Container[] {
  const found: Container[] = [];
  for (let at = container; at.parent; at = at.parent)
    if (typeof at.step !== 'number' && at.field?.rules.some(isCondition)) found.push(at);
  return found;
}

/** Whether the rules within a container apply. The running watcher then follows what the conditions read. */
export function rulesApplyIn(container: Container, groups?: string[]): boolean {
  return conditionalAround(container).every(({ parent, field }) => {
    const owner = read(parent, 'value') as object | undefined;
    return !owner || deeply(() => checksWithin(observe(owner), field!, groups));
  });
}
