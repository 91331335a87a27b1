import type { Link } from '../../binding/controls/bound-control.js';
import { fromJsonValue } from '../../model/values/json-values.js';
import { write } from '../../model/observe/observe.js';
import { parsePath, readPath } from '../../model/paths.js';
import type { Plain } from '../../store/snapshot.js';
import type { EditSession } from './edit-session.js';

// What keys do to the focused field. Each returns whether it changed anything.

function put(link: Link, value: unknown): boolean {
  const { owner, slot, field } = link;
  if (!owner || field.readOnly || field.computed) return false;
  write(owner, slot.field.name, fromJsonValue(field, value));
  link.push();
  return true;
}

/** Puts back the saved value. In a row that is new there is none, and the record is to be undone instead. */
export function undoField(link: Link, session: EditSession<object>): boolean {
  const { before, differs } = session.compare(link.slot.path);
  return (!!link.failure || (differs && before !== undefined)) && put(link, before);
}

/** Takes the value that the field has in the record before. */
export function copyField(link: Link, previous: Plain | undefined): boolean {
  const value = readPath(previous, parsePath(link.slot.path));
  return value !== undefined && put(link, value);
}
