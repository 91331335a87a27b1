import { STATUS_CODES } from 'node:http';
import { stringifyExactly } from '../../model/values/exact-json.js';
import { StoreError } from '../../store/errors.js';

const HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' };

/** A refusal with more to say than its status and sentence. */
export class Problem extends StoreError {
  constructor(
    status: number,
    message: string,
    readonly members: object = {},
    readonly headers: Record<string, string> = {},
  ) {
    super(status, message);
  }
}

/** Refuses what `authorize`'s limits rule out for some data, where the action as such is allowed. */
export function forbid(what: string): never {
  throw new Problem(403, `You are not allowed to ${what}.`, { code: 'notAllowed' });
}

/** A row that the request may not see gets the same answer as one that is not there. */
export function notFound(): never {
  throw new Problem(404, 'There is no such record.');
}

export function json(body: unknown, status = 200, headers: Record<string, string> = {}): Response {
  return new Response(stringifyExactly(body), {
    status,
    headers: { 'content-type': 'application/json', ...HEADERS, ...headers },
  });
}

/** An RFC 9457 problem document. */
export function problemResponse(error: StoreError): Response {
  const { status, message, members, headers } = error as Problem;
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, detail: message, ...members };
  return json(body, status, { 'content-type': 'application/problem+json', ...headers });
}
