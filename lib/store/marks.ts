import type { Field, Model } from '../model/field.js';
import { isRecord } from '../model/observe/observe.js';
import { localClock } from '../model/values/dates.js';
import { checkValue, toJsonValue } from '../model/values/json-values.js';
import { isNumeric, valueTypeOf } from '../model/values/value-types.js';
import { diff } from './changes.js';
import { isDetail } from './keys.js';
import { finderByKey, rowsOf, type Plain } from './snapshot.js';
import type { Author } from './user.js';

// Versions and stamps are the marks that a store leaves on a row that changes. Nobody else sets them.

/** What the marks of one write are made from. */
export interface Marking {
  author: Author;
  /** Stored rows that count as changed, whatever they held. */
  overwritten?: Set<Plain>;
  /** The record was deleted and is coming back, with the marks that it had. */
  isReturning?: boolean;
}

function stampValue(field: Field, { user, at }: Author): unknown {
  if (field.stamp!.endsWith('At')) {
    if (isNumeric(field)) return toJsonValue(checkValue(field, Math.floor(at.getTime() / 1000)));
    if (valueTypeOf(field).holds === 'Date') return at.toISOString();
    return checkValue(field, field.type === 'date' ? localClock(at).slice(0, 10) : localClock(at));
  }
  if (!user) return null;
  try {
    return toJsonValue(checkValue(field, `${user.id}`));
  } catch (cause) {
    throw new Error(`The stamp ${field.name} is of type ${field.type}, and cannot hold the user's id.`, {
      cause,
    });
  }
}

/** A row, or a nested object, which is new or changed when its row is. */
interface Marked {
  stored?: Plain;
  next: Plain;
  isNew: boolean;
  isChanged(): boolean;
}

function markObject(model: Model, marked: Marked, marking: Marking): void {
  const { stored, next, isNew, isChanged } = marked;
  for (const field of model.fields) {
    const { name, stamp, model: inner } = field;
    if (field.version && isChanged()) {
      next[name] = Number((marking.isReturning ? next : stored)?.[name] ?? 0) + 1;
    } else if (stamp) {
      const isDue = stamp.startsWith('created') ? isNew && !marking.isReturning : isChanged();
      if (isDue) next[name] = stampValue(field, marking.author);
      else if (!isNew) next[name] = stored?.[name] ?? null;
    } else if (isDetail(field)) {
      const findStored = finderByKey(inner!, stored?.[name]);
      for (const row of rowsOf(next[name])) markRecord(inner!, findStored(row), row, marking);
    } else if (inner && isRecord(next[name])) {
      markObject(
        inner,
        { ...marked, stored: stored?.[name] as Plain | undefined, next: next[name] },
        marking,
      );
    }
  }
}

/** Counts up the versions and sets the stamps of a record and of its details, where they are new or have changed. */
export function markRecord(model: Model, stored: Plain | undefined, next: Plain, marking: Marking): void {
  let hasChanged: boolean | undefined;
  const isChanged = () => {
    hasChanged ??= !stored || !!marking.overwritten?.has(stored) || !!diff(model, stored, next);
    return hasChanged;
  };
  markObject(model, { stored, next, isNew: !stored, isChanged }, marking);
}
