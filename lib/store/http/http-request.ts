import { parseExactly } from '../../model/values/exact-json.js';
import { say } from '../../validation/messages.js';
import { rewordRefusal } from '../../validation/wording.js';
import { StoreError } from '../errors.js';

type HeaderValues = ConstructorParameters<typeof Headers>[0];

/** What `HttpStore` takes. */
export interface HttpOptions {
  /** Sent with each request. A function is asked each time, for tokens that change. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>);
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** `include` sends cookies to a server on another site. */
  credentials?: 'omit' | 'same-origin' | 'include';
  /** Milliseconds until a request is given up. Default 30,000. */
  timeout?: number;
}

export interface HttpReply {
  status: number;
  headers: Headers;
  body: unknown;
}

/** A refusal in plain text is shown to the person, unless it is too long to be a message. */
const LONGEST_MESSAGE = 500;

export const DEFAULT_TIMEOUT = 30_000;

/** For an `Idempotency-Key`. */
export const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

export function unreachable(cause: unknown): StoreError {
  return new StoreError(0, say('unreachable', 'The server gave no usable answer.'), { cause });
}

/** A refusal need not be JSON. A success that is not, such as a login page, is no success. */
async function bodyOf(reply: Response): Promise<unknown> {
  if (reply.status === 204) return undefined;
  if (reply.ok) return parseExactly(await reply.text());
  const text = (await reply.text().catch(() => '')).trim();
  try {
    return parseExactly(text);
  } catch {
    const isMessage = text.length <= LONGEST_MESSAGE && !text.startsWith('<');
    return isMessage ? text : undefined;
  }
}

/** Sends one request and reads its JSON. It rejects, with a StoreError, only when no usable reply comes. */
export async function httpRequest(
  url: string,
  options: HttpOptions,
  init: RequestInit = {},
  readSuccess: (reply: Response) => unknown = bodyOf,
): Promise<HttpReply> {
  const { headers: own, fetch: send = fetch, timeout = DEFAULT_TIMEOUT, credentials } = options;
  const headers = {
    // Asks for properties under their own names, which a client with no class cannot look up.
    accept: 'application/json; names=own',
    ...(init.body && { 'content-type': 'application/json' }),
    ...Object.fromEntries(new Headers(typeof own === 'function' ? await own() : own)),
    ...init.headers,
  };
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), timeout);
  const exchange = async () => {
    const reply = await send(url, { ...init, headers, credentials, signal: abort.signal });
    const body = await (reply.ok ? readSuccess : bodyOf)(reply);
    if (!reply.ok) rewordRefusal(body);
    return { status: reply.status, headers: reply.headers, body };
  };
  try {
    // The race also ends a custom fetch that ignores the signal.
    return await Promise.race([
      exchange(),
      new Promise<never>((_, reject) => abort.signal.addEventListener('abort', reject)),
    ]);
  } catch (cause) {
    if (!abort.signal.aborted) throw unreachable(cause);
    throw new StoreError(0, say('timeout', 'The request timed out.'), { cause });
  } finally {
    clearTimeout(timer);
  }
}

/** The error for a reply that is a refusal, in the server's words where it gave any. */
export function statusError(status: number, body: unknown): StoreError {
  const { detail, message, error } = Object(body) as Record<string, unknown>;
  const words = [body, detail, message, error].find((text) => text && typeof text === 'string');
  return new StoreError(status, `${words ?? say('serverAnswered', 'The server answered {0}.', [status])}`);
}

/** Whether a reply is a page that others follow. */
export function hasNextPage(headers: Headers): boolean {
  return !!headers.get('link')?.includes('"next"');
}
