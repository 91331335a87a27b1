import type { Field, Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { joinPath } from '../../model/paths.js';
import { fromJsonValue, toJsonValue } from '../../model/values/json-values.js';
import { issueAt } from '../../validation/issue.js';
import { crossingsOf, type Crossing } from './crossings.js';
import { ValidationError } from '../errors.js';
import type { Plain } from '../snapshot.js';

// JSON at the HTTP boundary, with class-transformer's `@Transform`, `@Expose` and `@Exclude`.

/** Which way JSON is going, and whether it may keep the properties' own names. */
export interface WireOptions {
  isReply?: boolean;
  ownNames?: boolean;
}

/** Converts the objects in a nested object's or a list's place. `index` is that of a list's item. */
function mapNested(
  field: Field,
  value: unknown,
  convert: (plain: Plain, index?: number) => unknown,
): unknown {
  if (!field.model) return value;
  if (Array.isArray(value)) return value.map((item, index) => (isRecord(item) ? convert(item, index) : item));
  return isRecord(value) ? convert(value) : value;
}

/** What a transform is given. Unlike `build`, it leaves nested objects without the fields that they were without. */
function instanceOf(model: Model, plain: Plain): Plain {
  const instance = new model.Class() as Plain;
  for (const field of model.fields) {
    if (field.computed || !(field.name in plain)) continue;
    const value = plain[field.name];
    instance[field.name] = field.model
      ? mapNested(field, value, (item) => withoutOthers(instanceOf(field.model!, item), item))
      : fromJsonValue(field, value);
  }
  return instance;
}

function withoutOthers(instance: Plain, plain: Plain): Plain {
  for (const name of Object.keys(instance)) if (!(name in plain)) delete instance[name];
  return instance;
}

/** A request is transformed only where the server will turn it back. A mask would be stored in place of the value. */
function transformsRequests({ transformIn, isMasked }: Crossing): boolean {
  return !!transformIn && !isMasked;
}

/** A snapshot, or part of one, as it is sent. */
export function toWire(model: Model, plain: Plain, options: WireOptions = {}): Plain {
  const json: Plain = {};
  let instance: Plain | undefined;
  for (const crossing of crossingsOf(model)) {
    const { field, isSent, transformOut } = crossing;
    const name = options.ownNames ? field.name : crossing.name;
    const value = plain[field.name];
    if (value === undefined || (options.isReply && !isSent)) continue;
    if (transformOut && (options.isReply || transformsRequests(crossing))) {
      instance ??= instanceOf(model, plain);
      json[name] = toJsonValue(withBlankKept(value, () => transformOut(instance![field.name], instance!)));
    } else {
      json[name] = mapNested(field, value, (item) => toWire(field.model!, item, options));
    }
  }
  return json;
}

/** Few transforms expect null, and one blank in a table must not keep all of it from being read. */
function withBlankKept(value: unknown, transform: () => unknown): unknown {
  try {
    return transform();
  } catch (error) {
    if (value === null) return null;
    throw error;
  }
}

/**
 * What was received, as a snapshot or part of one. Its values have not been checked yet.
 * Throws a ValidationError for a value that a transform cannot take.
 */
export function fromWire(model: Model, json: Plain, options: WireOptions = {}, parent = ''): Plain {
  const plain: Plain = {};
  for (const { field, name, isAccepted, transformIn } of crossingsOf(model)) {
    const given = !options.ownNames && Object.hasOwn(json, name) ? name : field.name;
    if (!Object.hasOwn(json, given) || (!options.isReply && !isAccepted)) continue;
    const value = json[given];
    const pathTo = (index?: number) => {
      const path = joinPath(parent, field.name);
      return index === undefined ? path : joinPath(path, index);
    };
    if (!transformIn) {
      plain[field.name] = mapNested(field, value, (item, at) =>
        fromWire(field.model!, item, options, pathTo(at)),
      );
      continue;
    }
    try {
      plain[field.name] = toJsonValue(withBlankKept(value, () => transformIn(value, json)));
    } catch (error) {
      throw options.isReply ? error : new ValidationError([issueAt({ path: pathTo(), field }, 'invalid')]);
    }
  }
  return plain;
}
