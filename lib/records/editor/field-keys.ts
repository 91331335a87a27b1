import type { BoundControl } from '../../binding/controls/bound-control.js';
import { write } from '../../model/observe/observe.js';
import { parsePath, readPath } from '../../model/paths.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import type { Plain } from '../../store/snapshot.js';
import type { EditSession } from './edit-session.js';

// What keys do to the focused field. Each returns whether it changed anything.

function put(bound: BoundControl, value: unknown): boolean {
  const { owner, property, field } = bound;
  if (!owner || field.readOnly || field.computed) return false;
  write(owner, property.field.name, fromJsonValue(field, value));
  bound.show();
  return true;
}

/** Puts back the saved value. In a row that is new there is none, and the record is to be undone instead. */
export function undoField(bound: BoundControl, session: EditSession<object>): boolean {
  const { before, differs } = session.compare(bound.path);
  const canUndo = bound.isRefused || (differs && before !== undefined);
  return canUndo && put(bound, before);
}

/** Takes the value that the field has in the record before. */
export function copyField(bound: BoundControl, previous: Plain | undefined): boolean {
  const value = readPath(previous, parsePath(bound.path));
  return value !== undefined && put(bound, value);
}
