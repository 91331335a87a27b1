import { flatFields } from '../model/declare/shape.js';
import type { Field, Model, Property } from '../model/field.js';
import { badQuery, scalarsOf, type Test } from './conditions.js';
import { isDetail, isStored } from './keys.js';

/** How much one query may ask. */
export const QUERY_LIMITS = {
  /** Each `$or`, `$and`, `some` and step into another record lies one level deeper. */
  depth: 6,
  /** The steps into other records, in `where`, `orderBy` and `searchIn` together. */
  steps: 50,
  /** The entries of all `$or` and `$and` together. */
  branches: 500,
  /** The paths in `searchIn`. */
  searched: 100,
};

/** Stands, behind a reference, for the properties that its lookup shows. */
export const TEXT_PATH = '$text';

/** What a query may reach of a model. By default that is all of its properties and details. */
export interface QueryScope {
  /** What this names is treated as if it did not exist. */
  isHidden?(path: string): boolean;
  /** What lies behind the reference or the list at a path, if the query may go there. */
  enter?(path: string): Beyond | undefined;
  /** The paths that `$text` stands for. */
  texts?: string[];
}

/** The records behind a reference or in a list. */
export interface Beyond {
  model: Model;
  scope: QueryScope;
  /** Records that fail these count as missing. */
  limits: Test[];
  /** Their property that the reference or the list of links holds. Missing for details. */
  target?: Field;
}

/** One step from a record into others. */
export interface Step extends Beyond, Property {}

/** Where in a query a path starts. */
export interface Place {
  model: Model;
  scope: QueryScope;
  depth: number;
  /** What the whole query has used of its limits. */
  used: { steps: number; branches: number };
}

export function withinLimit(limit: keyof typeof QUERY_LIMITS, amount: number): void {
  if (amount > QUERY_LIMITS[limit])
    badQuery(`The query is over a limit: ${limit} may be at most ${QUERY_LIMITS[limit]}.`);
}

export function deeper(place: Place): Place {
  withinLimit('depth', place.depth + 1);
  return { ...place, depth: place.depth + 1 };
}

/** The properties from which a path might lead into other records. */
export function exitsOf(model: Model): Property[] {
  const references = flatFields(model).filter(({ field }) =>
    field.list ? field.through : (field.references ?? field.options) !== undefined,
  );
  const details = model.fields.filter(isDetail).map((field) => ({ path: field.name, field }));
  return [...references, ...details].filter(({ field }) => isStored(field));
}

/** Goes into the records behind a property. Undefined where the query may not. */
export function stepInto(place: Place, exit: Property): { step: Step; inner: Place } | undefined {
  const { depth, used } = deeper(place);
  const { model: rows } = exit.field;
  const beyond = place.scope.enter
    ? place.scope.enter(exit.path)
    : rows && { model: rows, scope: {}, limits: [] };
  if (!beyond) return undefined;
  used.steps++;
  withinLimit('steps', used.steps);
  return { step: { ...beyond, ...exit }, inner: { model: beyond.model, scope: beyond.scope, depth, used } };
}

/** Where a path leads. */
export interface Destination {
  steps: Step[];
  place: Place;
  /** The single values there that it names. Only `$text` can name several. */
  values: Property[];
  /** Or else the list. */
  list?: Property;
}

/** The single values of a place that a query may name. */
export function valuesAt({ model, scope }: Place): Property[] {
  return scalarsOf(model).flatMap(([path, field]) => (scope.isHidden?.(path) ? [] : { path, field }));
}

export function destinationOf(place: Place, path: string): Destination | undefined {
  const names = path === TEXT_PATH ? (place.scope.texts ?? []) : [path];
  const known = valuesAt(place);
  const values = names.flatMap((name) => known.find((value) => value.path === name) ?? []);
  if (values.length) return { steps: [], place, values };
  const exits = exitsOf(place.model);
  const list = [...exits, ...flatFields(place.model)].find(
    (each) => each.path === path && each.field.list && isStored(each.field),
  );
  if (list) return place.scope.isHidden?.(path) ? undefined : { steps: [], place, values, list };
  const exit = exits.find((each) => path.startsWith(`${each.path}.`));
  if (!exit || place.scope.isHidden?.(exit.path)) return undefined;
  const entered = stepInto(place, exit);
  const rest = entered && destinationOf(entered.inner, path.slice(exit.path.length + 1));
  return rest && { ...rest, steps: [entered.step, ...rest.steps] };
}

export function refusePath({ model }: Place, path: string): never {
  return badQuery(`${model.Class.name} cannot be queried by "${path}".`);
}

/** Follows a path such as `clientId.address.city`. One that leads nowhere is refused just as a hidden one is. */
export function follow(place: Place, path: string): Destination {
  return destinationOf(place, path) ?? refusePath(place, path);
}
