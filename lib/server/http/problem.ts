import { STATUS_CODES } from 'node:http';
import { stringifyExactly } from '../../model/values/exact-json.js';
import { StoreError } from '../../store/errors.js';
import { say } from '../../validation/messages.js';
import { TextReply } from './reply.js';
import { wordingsOf } from './wordings.js';

const HEADERS = Object.entries({
  'content-type': 'application/json',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
});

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
  throw new Problem(404, say('notFound', 'There is no such record.'));
}

export function json(body: unknown, status = 200, headers: Record<string, string> = {}): TextReply {
  return new TextReply(stringifyExactly(body), status, new Map([...HEADERS, ...Object.entries(headers)]));
}

/** An RFC 9457 problem document. An `HttpStore` is also told which sentences it has, to say them in its page's language. */
export function problemResponse(error: StoreError, request: Request): TextReply {
  const { status, message, members, headers } = error as Problem;
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, detail: message, ...members };
  const isFromStore = request.headers.get('accept')?.includes('names=own');
  return json({ ...body, ...(isFromStore && wordingsOf(error as Problem)) }, status, {
    'content-type': 'application/problem+json',
    ...headers,
  });
}
