import { Problem } from './problem.js';

/** How much one request may ask. */
export interface Limits {
  /** In bytes. Default 1 MiB. */
  bodySize: number;
  /** How deep objects and lists may lie within each other. Default 16. */
  depth: number;
  /** The items of any one list, and the records of one batch. Default 5,000. */
  listLength: number;
  /** The records of one reply. Default 1,000. */
  pageSize: number;
  /** The entries of a lookup that are sent at once. A longer one is searched. Default 200. */
  lookupSize: number;
  /** The words of a search. Default 16. */
  searchWords: number;
}

export const DEFAULT_LIMITS: Limits = {
  bodySize: 1024 * 1024,
  depth: 16,
  listLength: 5000,
  pageSize: 1000,
  lookupSize: 200,
  searchWords: 16,
};

/** Refuses a request in which something is more than a limit allows. */
export function within(limits: Limits, limit: keyof Limits, amount: number, what: string): void {
  if (amount <= limits[limit]) return;
  const status = limit === 'bodySize' ? 413 : 400;
  throw new Problem(status, `${what} is over the limit: ${limit} is ${limits[limit]}.`, {
    limit,
    most: limits[limit],
  });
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
    value = JSON.parse(text);
  } catch {
    throw new Problem(400, `${what} is not valid JSON.`);
  }
  checkShape(value, limits, 1);
  return value;
}

/** Reads a body, and stops as soon as it is too large. */
export async function readBody(request: Request, limits: Limits): Promise<Buffer<ArrayBuffer>> {
  within(limits, 'bodySize', Number(request.headers.get('content-length')) || 0, 'The body');
  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = request.body?.getReader();
  for (let part = await reader?.read(); part && !part.done; part = await reader!.read()) {
    within(limits, 'bodySize', (size += part.value.length), 'The body');
    chunks.push(part.value);
  }
  return Buffer.concat(chunks);
}

/** Bytes that are not UTF-8 would silently become other characters. */
export function decodeBody(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new Problem(400, 'The body is not UTF-8.');
  }
}
