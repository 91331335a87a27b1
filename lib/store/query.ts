import type { Model, Property } from '../model/field.js';
import { isRecord } from '../model/observe/observe.js';
import { isText } from '../model/values/value-types.js';
import { badQuery, type Test } from './conditions.js';
import { exitsOf, follow, valuesAt, type Place, type QueryScope, type Step } from './query-paths.js';
import { checkSearch, checkWhere, searchWordsOf } from './query-where.js';
import type { Query } from './store.js';

export { keyConditions, scalarsOf, type Condition, type Test } from './conditions.js';

/** One value to sort by, which `steps` lead to if it is another record's. */
export interface Ordering extends Property {
  steps?: Step[];
  descending: boolean;
  isTieBreak?: boolean;
}

/** A query that has been checked against a model. */
export interface CheckedQuery {
  conditions: Test[];
  /** The words to search for, and the paths to search. With `searchIn`, the search is among the conditions instead. */
  words: string[];
  searched: string[];
  order: Ordering[];
  /** What must have no part in the order. */
  isHidden?(path: string): boolean;
  limit?: number;
  offset?: number;
  withoutDetails?: boolean;
}

/** In characters, of a word that is searched for. SQLite limits the length of a pattern. */
const LONGEST_WORD = 1000;

function checkOrder(place: Place, orderBy: object): Ordering[] {
  const order = Object.entries(orderBy).flatMap(([path, direction]): Ordering[] => {
    if (direction !== 'asc' && direction !== 'desc') badQuery(`orderBy ${path} must be "asc" or "desc".`);
    const { steps, values, list } = follow(place, path);
    if (list || steps.some(({ field }) => field.list))
      badQuery(`orderBy needs one value for each record, and ${path} is a list or lies in one.`);
    return values.map((value) => ({ ...value, steps, descending: direction === 'desc' }));
  });
  // The key follows the last direction, so that a database can walk one index backwards.
  const descending = order.at(-1)?.descending ?? false;
  const { keys } = place.model;
  const tieBreaks = keys.some(({ name }) => place.scope.isHidden?.(name)) ? [] : keys;
  return [...order, ...tieBreaks.map((field) => ({ path: field.name, field, descending, isTieBreak: true }))];
}

/** Checks a query's paths, operators and values. */
export function checkQuery(model: Model, query: Query = {}, scope: QueryScope = {}): CheckedQuery {
  const { where = {}, orderBy = {}, search = '', searchIn, limit, offset, details = true } = query;
  const place = { model, scope, depth: 0, used: { steps: 0, branches: 0 } };
  if (!isRecord(where) || !isRecord(orderBy)) badQuery('where and orderBy must be objects.');
  if (typeof details !== 'boolean') badQuery('details must be true or false.');
  for (const [name, number] of Object.entries({ limit, offset })) {
    if (number !== undefined && !(Number.isSafeInteger(number) && number >= 0))
      badQuery(`${name} must be a whole number, 0 or more.`);
  }
  const words = searchWordsOf(search);
  if (words.some(({ length }) => length > LONGEST_WORD))
    badQuery('A word of the search is over 1,000 characters long.');
  return {
    conditions: [...checkWhere(place, where), ...(searchIn ? checkSearch(place, words, searchIn) : [])],
    words: searchIn ? [] : words,
    searched: words.length ? valuesAt(place).flatMap(({ path, field }) => (isText(field) ? path : [])) : [],
    order: checkOrder(place, orderBy),
    isHidden: scope.isHidden,
    limit,
    offset,
    withoutDetails: !details,
  };
}

/** Checks as much of a query as can be without its store, which alone knows the records that this model refers to. */
export function checkStoreQuery(model: Model, { where, orderBy, search }: Query): void {
  const exits = exitsOf(model);
  const isOwn = (name: string) =>
    !name.startsWith('$') &&
    !exits.some(({ path, field }) => name.startsWith(`${path}.`) || (field.list && name === path));
  const ownPart = <Part>(part: Part) =>
    (isRecord(part)
      ? Object.fromEntries(Object.entries(part).filter(([name]) => isOwn(name)))
      : part) as Part;
  checkQuery(model, { where: ownPart(where), orderBy: ownPart(orderBy), search });
}
