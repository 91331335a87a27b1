import { isWatching, notify, track, type Readers } from './watch.js';

// Objects are observed in place, by accessors on the instance: the caller's own reference must work, which
// rules out a Proxy, and ES2022 class fields would shadow accessors on the prototype.

type Key = string | number;
type Bag = Record<Key, unknown>;

const observedKeys = new WeakMap<object, Map<Key, (() => unknown) | undefined>>();
const whollyObserved = new WeakSet<object>();
const collections = new WeakMap<object, Readers>();
const LIST_METHODS = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'];
const MAP_METHODS = ['set', 'delete', 'clear'];
/** How many calls of `deeply` are under way. */
let depth = 0;

/** Whether a value is a plain object or an instance of a user's class, not a Date, a File or a list. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && {}.toString.call(value) === '[object Object]';
}

/** Runs code whose reads are not known in advance, such as a getter: whatever it reaches gets observed. */
export function deeply<T>(job: () => T): T {
  depth++;
  try {
    return job();
  } finally {
    depth--;
  }
}

/** The descriptor of a property, on the object or along its prototypes. */
export function descriptorOf(object: object | null, key: Key): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ?? descriptorOf(Object.getPrototypeOf(object), key))
    : undefined;
}

/** Makes the methods that change a list or Map announce it. */
function interceptMethods(collection: unknown[] | Map<unknown, unknown>): Readers {
  const readers: Readers = [];
  for (const name of Array.isArray(collection) ? LIST_METHODS : MAP_METHODS) {
    const original = (collection as unknown as Record<string, (...args: unknown[]) => unknown>)[name]!;
    const value = (...args: unknown[]) => {
      // A push moves no item, so their accessors stay, unless the list has been cut by its length.
      const keepsIndexes = name === 'push' && !observedKeys.get(collection)?.has((collection as []).length);
      if (keepsIndexes) whollyObserved.delete(collection);
      else releaseIndexes(collection);
      notify(readers);
      return original.apply(collection, args);
    };
    Reflect.defineProperty(collection, name, { value, configurable: true, writable: true });
  }
  collections.set(collection, readers);
  return readers;
}

/** Makes the running watcher depend on the members of a list or Map, without observing the members. */
export function trackMembers(collection: unknown[] | Map<unknown, unknown>): void {
  track(collections.get(collection) ?? interceptMethods(collection));
}

/** A list's method moves and deletes its slots, so they turn back into plain data until read again. */
function releaseIndexes(list: object): void {
  for (const key of observedKeys.get(list)?.keys() ?? []) {
    if (key in list) Object.defineProperty(list, key, { value: (list as Bag)[key], writable: true });
  }
  observedKeys.delete(list);
  whollyObserved.delete(list);
}

/** Follows a value that a watcher has just read: the members of a list, and within `deeply` all of it. */
function follow<T>(value: T): T {
  if (typeof value === 'object' && isWatching()) {
    if (Array.isArray(value) || value instanceof Map) trackMembers(value);
    if (depth) observe(value);
  }
  return value;
}

/**
 * Makes one property announce its changes. Keys, spread and JSON see the object as before.
 * For a property that is plain data, returns what reads it, which is quicker than going through the object.
 */
export function observeKey(object: object, key: Key): (() => unknown) | undefined {
  let keys = observedKeys.get(object);
  if (!keys) {
    keys = new Map();
    observedKeys.set(object, keys);
  }
  if (!keys.has(key)) keys.set(key, intercept(object, key));
  return keys.get(key);
}

function intercept(object: object, key: Key): (() => unknown) | undefined {
  const descriptor = descriptorOf(object, key);
  if (!descriptor || descriptor.writable) return interceptData(object, key, descriptor);
  if (!('value' in descriptor)) interceptAccessor(object, key, descriptor);
  return undefined;
}

function interceptData(
  object: object,
  key: Key,
  descriptor?: PropertyDescriptor,
): (() => unknown) | undefined {
  const readers: Readers = [];
  let value: unknown = descriptor?.value;
  let exists = !!descriptor;
  const get = () => {
    track(readers);
    return follow(value);
  };
  const set = (next: unknown) => {
    // A property that did not exist stays out of Object.keys until it is first set.
    if (!exists) Object.defineProperty(object, key, { enumerable: true });
    exists = true;
    if (Object.is(value, next)) return;
    value = next;
    notify(readers);
  };
  // Fails quietly on a sealed or frozen object, which can still be shown and refreshed.
  const isDefined = Reflect.defineProperty(object, key, { get, set, configurable: true });
  return isDefined ? get : undefined;
}

function interceptAccessor(object: object, key: Key, original: PropertyDescriptor): void {
  const readers: Readers = [];
  const compute = () => {
    if (isWatching()) observe(object);
    return original.get?.call(object);
  };
  const get = () => {
    track(readers);
    return follow(deeply(compute));
  };
  const set = (next: unknown) => {
    original.set!.call(object, next);
    notify(readers);
  };
  Reflect.defineProperty(object, key, { get, set: original.set ? set : undefined, configurable: true });
}

/** Observes an object's own properties, and the getters of its class. */
function observeKeys(object: object): void {
  for (let owner = object; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const key of Object.getOwnPropertyNames(owner)) {
      if (owner === object || descriptorOf(owner, key)!.get) observeKey(object, key);
    }
  }
}

/**
 * Makes every property of an object announce its changes to `watch`. Returns the same object.
 * Bound properties are observed without this call.
 */
export function observe<T>(value: T): T {
  const isList = Array.isArray(value) || value instanceof Map;
  if ((isList || isRecord(value)) && !whollyObserved.has(value)) {
    whollyObserved.add(value);
    if (isList) value.forEach(observe);
    else observeKeys(value);
  }
  return value;
}

/** Reads a property, a list's slot or a Map's entry. The running watcher then depends on it. */
export function read(owner: unknown, key: Key): unknown {
  if (typeof owner !== 'object' || !owner) return undefined;
  if (isWatching()) {
    if (owner instanceof Map) trackMembers(owner);
    else if (!Array.isArray(owner)) observeKey(owner, key);
    else {
      trackMembers(owner);
      if (key in owner && key !== 'length') observeKey(owner, key);
    }
  }
  return owner instanceof Map ? follow(owner.get(key)) : (owner as Bag)[key];
}

/** Sets a property, a list's slot or a Map's entry. */
export function write(owner: object, key: Key, value: unknown): void {
  if (owner instanceof Map) owner.set(key, value);
  else if (Array.isArray(owner) && key === owner.length) owner.push(value);
  else (owner as Bag)[key] = value;
}
