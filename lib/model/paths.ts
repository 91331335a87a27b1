import { read } from './observe/observe.js';

/** One step of a path: a property's name or a list's index. */
export type Step = string | number;

type Leaf = string | number | bigint | boolean | Date | Blob | null | undefined;
type Below<V, Depth extends unknown[]> = V extends Leaf
  ? never
  : V extends readonly (infer Item)[]
    ? `[${number}]` | `[${number}]${Below<Item, Depth>}`
    : `.${Path<V, [...Depth, 0]>}`;

/**
 * Every path into `T`, such as `'address.city'` or `'orders[2].quantity'`. `Depth` counts the levels by its length,
 * so that a type which contains itself comes to an end.
 */
export type Path<T, Depth extends unknown[] = []> = Depth['length'] extends 5
  ? string
  : T extends Map<unknown, unknown>
    ? string
    : [keyof T] extends [never]
      ? string
      : {
          [K in keyof T & string]-?: T[K] extends (...args: never[]) => unknown
            ? never
            : K | `${K}${Below<T[K], Depth>}`;
        }[keyof T & string];

/** `[2]` or `["1.5"]`, or else a name with the dot before it. */
const STEP = /\[(\d+|"(?:[^"\\]|\\.)*")\]|\.?([^.[\]]+)/gy;

/** Whether a step could reach a prototype. Such a name is never bound, posted or stored. */
export function isUnsafe(step: Step): boolean {
  return step === '__proto__' || step === 'constructor' || step === 'prototype';
}

/** Adds a step to a path. A name that holds path punctuation is quoted: `prices["1.5"]`. */
export function joinPath(path: string, step: Step): string {
  if (typeof step === 'number' || !step || /[.[\]]/.test(step)) return `${path}[${JSON.stringify(step)}]`;
  return path ? `${path}.${step}` : step;
}

/** Splits `orders[2].quantity` into `['orders', 2, 'quantity']`. */
export function parsePath(path: string): Step[] {
  const steps: Step[] = [];
  const rest = path.replace(STEP, (_, bracketed: string, name?: string) => {
    steps.push(name ?? JSON.parse(bracketed));
    return '';
  });
  if (rest || steps.some(isUnsafe)) throw new Error(`"${path}" is not a path like orders[2].quantity.`);
  return steps;
}

/** `orders[2].quantity` gives `orders.quantity`, which is that field of every row. */
export function withoutIndexes(path: string): string {
  return path.replace(/\[\d+\]/g, '');
}

/** Splits a path into a batch of records, such as `[3].born`, into the index and the path within that record. */
export function splitBatchPath(path: string): { index: number; path: string } | undefined {
  const parts = /^\[(\d+)\]\.?(.*)/.exec(path);
  return parts ? { index: +parts[1]!, path: parts[2]! } : undefined;
}

/** The value at the end of some steps, or undefined where one of them is missing. */
export function readPath(object: unknown, steps: Step[]): unknown {
  return steps.reduce(read, object);
}

/** What reads one path of many objects quickly, without observing them. */
export function getterOf(path: string): (object: object) => unknown {
  const steps = parsePath(path);
  const step = (owner: unknown, key: Step) =>
    owner instanceof Map ? owner.get(key) : (owner as Record<Step, unknown> | undefined)?.[key];
  const [first] = steps;
  return steps.length === 1 ? (object) => step(object, first!) : (object) => steps.reduce(step, object);
}

/** Whether `path` is `parent` or lies below it. */
export function isWithin(path: string, parent: string): boolean {
  const next = path.charAt(parent.length);
  return path.startsWith(parent) && (next === '' || next === '.' || next === '[');
}
