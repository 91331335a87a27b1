import { instanceToPlain, plainToInstance, TransformationType } from 'class-transformer';
import { defaultMetadataStorage as storage } from '#transformer-storage';
import type { Field, Model } from '../model/field.js';
import { fromJsonValue, toJsonValue } from '../model/values/json-values.js';
import { isRecord } from '../model/observe/observe.js';
import type { Plain } from './snapshot.js';

// JSON at the HTTP boundary. class-transformer is asked only about the fields that a user gave `@Transform`,
// `@Expose` or `@Exclude`: left to itself it is slow, and it makes "false" true and "" zero.

const { CLASS_TO_PLAIN: OUT, PLAIN_TO_CLASS: IN } = TransformationType;

/** How one field crosses the wire. */
export interface Crossing {
  field: Field;
  name: string;
  /** Whether the server sends it, and whether it accepts it. */
  isSent: boolean;
  isAccepted: boolean;
  transformsOut: boolean;
  transformsIn: boolean;
}

const crossings = new WeakMap<Model, Crossing[]>();

export function crossingsOf(model: Model): Crossing[] {
  const { Class } = model;
  let found = crossings.get(model);
  if (found) return found;
  const [notSent, notAccepted] = [OUT, IN].map((way) => storage.getExcludedProperties(Class, way));
  const isOptIn = storage.getStrategy(Class) === 'excludeAll';
  found = model.fields.map((field) => {
    const exposed = storage.findExposeMetadata(Class, field.name)?.options;
    return {
      field,
      name: exposed?.name ?? field.name,
      isSent: !notSent!.includes(field.name) && (!isOptIn || (!!exposed && !exposed.toClassOnly)),
      isAccepted: !notAccepted!.includes(field.name) && (!isOptIn || (!!exposed && !exposed.toPlainOnly)),
      transformsOut: storage.findTransformMetadatas(Class, field.name, OUT).length > 0,
      transformsIn: storage.findTransformMetadatas(Class, field.name, IN).length > 0,
    };
  });
  crossings.set(model, found);
  return found;
}

function mapNested(field: Field, value: unknown, convert: (model: Model, plain: Plain) => Plain): unknown {
  const one = (item: unknown) => (isRecord(item) ? convert(field.model!, item) : item);
  return !field.model ? value : Array.isArray(value) ? value.map(one) : one(value);
}

/** Which way JSON is going, and whether it may keep the properties' own names. */
export interface WireOptions {
  isReply?: boolean;
  ownNames?: boolean;
}

/** A snapshot, or part of one, as it is sent. */
export function toWire(model: Model, plain: Plain, options: WireOptions = {}): Plain {
  const json: Plain = {};
  let transformed: Plain | undefined;
  const transform = () => {
    const typed = model.fields
      .filter(({ name }) => name in plain)
      .map((field) => [field.name, fromJsonValue(field, plain[field.name])]);
    return instanceToPlain(Object.assign(new model.Class(), Object.fromEntries(typed)));
  };
  for (const { field, name, isSent, transformsOut } of crossingsOf(model)) {
    const value = plain[field.name];
    if (value === undefined || (options.isReply && !isSent)) continue;
    json[options.ownNames ? field.name : name] =
      transformsOut && isSent
        ? toJsonValue((transformed ??= transform())[name])
        : mapNested(field, value, (inner, item) => toWire(inner, item, options));
  }
  return json;
}

/** What was received, as a snapshot or part of one. Its values have not been checked yet. */
export function fromWire(model: Model, json: Plain, options: WireOptions = {}): Plain {
  const plain: Plain = {};
  for (const { field, name, isAccepted, transformsIn } of crossingsOf(model)) {
    const given = Object.hasOwn(json, name) ? name : field.name;
    if (!Object.hasOwn(json, given) || (!options.isReply && !isAccepted)) continue;
    plain[field.name] =
      transformsIn && isAccepted && !field.model
        ? toJsonValue((plainToInstance(model.Class, { ...json, [name]: json[given] }) as Plain)[field.name])
        : mapNested(field, json[given], (inner, item) => fromWire(inner, item, options));
  }
  return plain;
}
