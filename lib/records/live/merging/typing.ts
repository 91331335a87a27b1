import type { BoundControl } from '../../../binding/controls/bound-control.js';

/** A value's objects at any depth, itself included. */
export function objectsIn(value: unknown): Set<object> {
  const objects = new Set<object>();
  const add = (part: unknown) => typeof part === 'object' && part && objects.add(part);
  add(value);
  for (const object of objects) if (!ArrayBuffer.isView(object)) Object.values(object).forEach(add);
  return objects;
}

/** The properties whose controls a person is at work in. What those hold need not be in the record yet. */
export class Typing {
  constructor(readonly controls: BoundControl[]) {}

  /** Whether it is in a property, or anywhere within its value. */
  isAt(owner: Record<string, unknown>, name: string): boolean {
    const isOwn = this.controls.some((bound) => bound.owner === owner && bound.property.field.name === name);
    return isOwn || this.isWithin(owner[name]);
  }

  isWithin(value: unknown): boolean {
    if (!this.controls.length) return false;
    const objects = objectsIn(value);
    return this.controls.some(({ owner }) => owner && objects.has(owner));
  }
}
