import { STATUS_CODES } from 'node:http';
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

export function json(body: unknown, status = 200, headers: Record<string, string> = {}): Response {
  return new Response(JSON.stringify(body), {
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
