import { emit } from '../dom.js';
import { globalOf } from './page-globals.js';

// Choices, IMask and Cleave leave no way from an element to their instance, which only the page's script holds.
// Their classes are globals, though, and each instance calls its class's methods when its element gets an event.

type Methods = Record<string, (...parts: unknown[]) => unknown>;

/** Tells the binding of a widget that starts without changing the page. */
export const STARTED_EVENT = 'formbinding:widgetstart';

/** Runs a job while an object has another method in the place of one. */
export function withMethod(owner: object, name: string, method: () => unknown, job: () => void): void {
  const methods = owner as Methods;
  const original = methods[name]!;
  methods[name] = method;
  try {
    job();
  } finally {
    methods[name] = original;
  }
}

/** The instance that calls a method of its class in answer to an event. The method itself is not run. */
export function instanceCalling<T>(prototype: object, method: string, target: Element, event: Event) {
  const callers: T[] = [];
  function note(this: T) {
    callers.push(this);
  }
  withMethod(prototype, method, note, () => target.dispatchEvent(event));
  return callers[0];
}

/** How the instances of one class are found. */
interface PrivateClass<G, T> {
  global: string;
  prototypeOf(global: G): object | undefined;
  /** A method that each instance calls as it starts. */
  startMethod: string;
  elementOf(instance: T): Element | undefined;
  /** Finds an instance that has started already. It is asked once for each element. */
  find(element: Element, prototype: object, global: G): T | undefined;
}

/** Returns what gives an element's instance, whenever that starts. */
export function instanceFinder<G, T>(kind: PrivateClass<G, T>): (element: Element) => T | undefined {
  const instances = new WeakMap<Element, T | undefined>();
  const watched = new WeakSet<object>();

  function watchStarts(prototype: object): void {
    const methods = prototype as Methods;
    const start = methods[kind.startMethod]!;
    watched.add(prototype);
    methods[kind.startMethod] = function (this: T, ...parts) {
      const result = start.apply(this, parts);
      const element = kind.elementOf(this);
      if (element) {
        instances.set(element, this);
        queueMicrotask(() => emit(element, STARTED_EVENT));
      }
      return result;
    };
  }

  return (element) => {
    const global = globalOf<G>(element, kind.global);
    const prototype = global && kind.prototypeOf(global);
    if (!prototype || element.localName !== 'input') return undefined;
    if (!watched.has(prototype)) watchStarts(prototype);
    if (!instances.has(element)) instances.set(element, kind.find(element, prototype, global));
    return instances.get(element);
  };
}
