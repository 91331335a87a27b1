import { isWatching, notify, track, type Source } from './watch.js';

// Objects are observed in place, by accessors on the instance: the caller's own reference must work, which
// rules out a Proxy, and ES2022 class fields would shadow accessors on the prototype.

type Key = string | number;
type Bag = Record<Key, unknown>;

const observedKeys = new WeakMap<object, Map<Key, (() => unknown) | undefined>>();
const whollyObserved = new WeakSet<object>();
const collections = new WeakMap<object, Source>();
const LIST_METHODS = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'];
const MAP_METHODS = ['set', 'delete', 'clear'];
const define = Object.defineProperty;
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

/** Makes the running watcher depend on the members of a list or Map, without observing the members. */
export function trackMembers(collection: unknown[] | Map<unknown, unknown>): void {
  let source = collections.get(collection);
  if (!source) {
    collections.set(collection, (source = []));
    for (const name of Array.isArray(collection) ? LIST_METHODS : MAP_METHODS) {
      const original = (collection as unknown as Record<string, (...args: unknown[]) => unknown>)[name]!;
      const value = (...args: unknown[]) => {
        releaseIndexes(collection);
        notify(source!);
        return original.apply(collection, args);
      };
      Reflect.defineProperty(collection, name, { value, configurable: true, writable: true });
    }
  }
  track(source);
}

/** A list's method moves and deletes its slots, so they turn back into plain data until read again. */
function releaseIndexes(list: object): void {
  for (const key of observedKeys.get(list)?.keys() ?? []) {
    if (key in list) define(list, key, { value: (list as Bag)[key], writable: true });
  }
  observedKeys.delete(list);
  whollyObserved.delete(list);
}

function reach<T>(value: T): T {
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
  if (!keys) observedKeys.set(object, (keys = new Map()));
  if (!keys.has(key)) keys.set(key, intercept(object, key));
  return keys.get(key);
}

function intercept(object: object, key: Key): (() => unknown) | undefined {
  const found = descriptorOf(object, key);
  const source: Source = [];
  let value: unknown = found?.value;
  let absent = !found;
  let get = (): unknown => (track(source), reach(value));
  let set: ((next: unknown) => void) | undefined = (next) => {
    // A property that did not exist stays out of Object.keys until it is first set.
    if (absent) absent = !define(object, key, { enumerable: true });
    if (!Object.is(value, (value = next))) notify(source);
  };
  if (found && !('value' in found)) {
    get = () => {
      track(source);
      return reach(deeply(() => (isWatching() && observe(object), found.get?.call(object))));
    };
    set =
      found.set &&
      ((next) => {
        found.set!.call(object, next);
        notify(source);
      });
  } else if (found && !found.writable) return undefined;
  // Fails quietly on a sealed or frozen object, which can still be shown and refreshed.
  return Reflect.defineProperty(object, key, { get, set, configurable: true }) && !found?.get
    ? get
    : undefined;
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
    else {
      for (let at = value; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
        for (const key of Object.getOwnPropertyNames(at)) {
          if (at === value || descriptorOf(at, key)!.get) observeKey(value, key);
        }
      }
    }
  }
  return value;
}

/** Reads a property, a list's slot or a Map's entry. The running watcher then depends on it. */
export function read(owner: unknown, key: Key): unknown {
  if (typeof owner !== 'object' || !owner) return undefined;
  if (isWatching()) {
    if (owner instanceof Map) trackMembers(owner);
    else if (!Array.isArray(owner)) observeKey(owner, key);
    else if ((trackMembers(owner), key in owner && key !== 'length')) observeKey(owner, key);
  }
  return owner instanceof Map ? reach(owner.get(key)) : (owner as Bag)[key];
}

/** Sets a property, a list's slot or a Map's entry. */
export function write(owner: object, key: Key, value: unknown): void {
  if (owner instanceof Map) owner.set(key, value);
  else if (Array.isArray(owner) && key === owner.length) owner.push(value);
  else (owner as Bag)[key] = value;
}
