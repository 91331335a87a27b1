import { flatFields } from '../../model/declare/shape.js';
import type { Model } from '../../model/field.js';
import { isRecord } from '../../model/observe/observe.js';
import { parseExactly } from '../../model/values/exact-json.js';
import { partsOf } from './body-parts.js';
import { LazyRequest } from './lazy-request.js';
import { Problem } from './problem.js';

/** How much one request may ask. */
export interface Limits {
  /** In bytes. Default 1 MiB. */
  bodySize: number;
  /** In bytes: an attachment whose field has no `maxBytes`. Default 1 GB. */
  fileSize: number;
  /** How deep objects and lists may lie within each other. Default 16. */
  depth: number;
  /** The items of any one list, and the records of one batch. Default 5,000. */
  listLength: number;
  /** The records and detail rows of one request together. One with over ten fields counts once for each ten. Default 50,000. */
  rows: number;
  /** In bytes: how much of the database one request may hold. A longer page is cut short. Default 24 MiB. */
  readSize: number;
  /** In milliseconds. A request that takes longer gets a 503. Default 25,000. */
  timeout: number;
  /** The records of one reply. Default 1,000. */
  pageSize: number;
  /** The entries of a lookup that are sent at once. A longer one is searched. Default 200. */
  lookupSize: number;
  /** The words of a search. Default 16. */
  searchWords: number;
  /** With `live`: the connections for notices that the handler holds at a time. Default 1,000. */
  listeners: number;
}

const DEFAULT_LIMITS: Limits = {
  bodySize: 1024 * 1024,
  fileSize: 1e9,
  depth: 16,
  listLength: 5000,
  rows: 50_000,
  readSize: 24 * 1024 * 1024,
  timeout: 25_000,
  pageSize: 1000,
  lookupSize: 200,
  searchWords: 16,
  listeners: 1000,
};

export function overLimit(limits: Limits, limit: keyof Limits, what: string): Problem {
  const most = limits[limit];
  return new Problem(limit === 'bodySize' ? 413 : 400, `${what} is over the limit: ${limit} is ${most}.`, {
    limit,
    most,
  });
}

/** Refuses a request in which something is more than a limit allows. */
export function within(limits: Limits, limit: keyof Limits, amount: number, what: string): void {
  if (amount > limits[limit]) throw overLimit(limits, limit, what);
}

/** The default limits, with those that are given in their place. */
export function limitsOf(given: Partial<Limits> = {}): Limits {
  const defined = Object.entries(given).filter(([, most]) => most !== undefined);
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(defined) };
}

const weights = new WeakMap<Model, number>();

/** What one object of a model counts for towards `rows`. An empty row is two bytes to send, but a whole object to hold. */
export function weightOf(model: Model): number {
  if (!weights.has(model)) weights.set(model, Math.max(1, Math.ceil(flatFields(model).length / 10)));
  return weights.get(model)!;
}

/** What the lists in a record count for, at any depth. */
export function countRowsIn(model: Model, plain: unknown): number {
  if (!isRecord(plain)) return 0;
  let count = 0;
  for (const { name, model: inner } of model.fields) {
    const value = plain[name];
    if (!inner) continue;
    if (!Array.isArray(value)) count += countRowsIn(inner, value);
    else for (const row of value) count += weightOf(inner) + countRowsIn(inner, row);
  }
  return count;
}

function checkShape(value: unknown, limits: Limits, depth: number): void {
  if (typeof value !== 'object' || !value) return;
  within(limits, 'depth', depth, 'The nesting');
  if (Array.isArray(value)) within(limits, 'listLength', value.length, 'A list');
  for (const item of Object.values(value)) checkShape(item, limits, depth + 1);
}

export function parseJson(text: string, limits: Limits, what: string): unknown {
  let value: unknown;
  try {
    value = parseExactly(text);
  } catch {
    throw new Problem(400, `${what} is not valid JSON.`);
  }
  checkShape(value, limits, 1);
  return value;
}

/** Reads a body, and stops as soon as it is too large. */
export async function readBody(request: Request, limits: Limits): Promise<Buffer<ArrayBuffer>> {
  within(limits, 'bodySize', Number(request.headers.get('content-length')) || 0, 'The body');
  const whole = LazyRequest.takeWholeBody(request);
  if (whole) return whole;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const part of partsOf(request)) {
    size += part.length;
    within(limits, 'bodySize', size, 'The body');
    chunks.push(part);
  }
  return Buffer.concat(chunks);
}

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Bytes that are not UTF-8 would silently become other characters. */
export function decodeBody(bytes: Uint8Array): string {
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    throw new Problem(400, 'The body is not UTF-8.');
  }
}
