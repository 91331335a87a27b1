import { instanceToPlain, TransformationType } from 'class-transformer';
import { defaultMetadataStorage as storage } from '#transformer-storage';
import type { Field, Model } from '../../model/field.js';
import { isMask, type Transform } from './masks.js';

// What class-transformer's decorators say of each field, as they would with no options given. Its own functions are
// not called on records: they are slow, they make "false" true and "" zero, and an object with many keys stalls them.

const { CLASS_TO_PLAIN: OUT, PLAIN_TO_CLASS: IN } = TransformationType;

/** How one field crosses the wire. */
export interface Crossing {
  field: Field;
  /** Its name in JSON. */
  name: string;
  /** Whether the server sends it, and whether it accepts it. */
  isSent: boolean;
  isAccepted: boolean;
  /** Its `@Transform`s for each way. */
  transformOut?: Transform;
  transformIn?: Transform;
  /** Whether what is sent hides some of the value. */
  isMasked: boolean;
}

/** What `@Type` makes of a value before a `@Transform` gets it. */
function converterOf({ Class }: Model, { name }: Field): (value: unknown) => unknown {
  const Type: unknown = storage.findTypeMetadata(Class, name)?.typeFunction?.();
  const convert = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(convert);
    if (value === null || value === undefined) return value;
    if (Type === Date) return new Date(value as string);
    return Type === String || Type === Number || Type === Boolean ? (Type as typeof String)(value) : value;
  };
  return convert;
}

function transformOf({ Class }: Model, { name }: Field, type: TransformationType): Transform | undefined {
  const found = storage
    .findTransformMetadatas(Class, name, type)
    .filter(({ options }) => !options?.groups?.length);
  if (!found.length) return undefined;
  return (given, obj) =>
    found.reduce(
      (value, { transformFn }) => transformFn({ value, key: name, obj, type, options: {} }),
      given,
    );
}

function crossingOf(model: Model, field: Field): Crossing {
  const { Class } = model;
  const exposed = storage.findExposeMetadata(Class, field.name)?.options;
  const crosses = (way: TransformationType) => {
    // No groups are asked for, so a field that is only for some is for nobody.
    if (exposed?.groups?.length || storage.getExcludedProperties(Class, way).includes(field.name))
      return false;
    return (
      storage.getStrategy(Class) !== 'excludeAll' ||
      storage.getExposedProperties(Class, way).includes(field.name)
    );
  };
  const isSent = crosses(OUT);
  const isAccepted = crosses(IN);
  const outward = isSent ? transformOf(model, field, OUT) : undefined;
  const inward = isAccepted && !field.model ? transformOf(model, field, IN) : undefined;
  const convert = converterOf(model, field);
  const isTwoWay = !!transformOf(model, field, IN);
  return {
    field,
    name: exposed?.name ?? field.name,
    isSent,
    isAccepted,
    // What a transform returns may be instances, whose own decorators count too.
    transformOut: outward && ((value, owner) => instanceToPlain({ value: outward(value, owner) }).value),
    transformIn: inward && ((value, owner) => inward(convert(value), owner)),
    isMasked: !!outward && isMask(model, field, outward, isTwoWay ? 'bothWays' : 'outOnly'),
  };
}

const crossings = new WeakMap<Model, Crossing[]>();

export function crossingsOf(model: Model): Crossing[] {
  let found = crossings.get(model);
  if (!found) {
    found = model.fields.map((field) => crossingOf(model, field));
    crossings.set(model, found);
  }
  return found;
}
