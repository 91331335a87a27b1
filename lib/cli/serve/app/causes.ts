import { createHandler, type Handler } from '../../../server/http/handler.js';
import { Problem, problemResponse } from '../../../server/http/problem.js';
import { toResponse } from '../../../server/http/reply.js';
import type { HandlerOptions } from '../../../server/http/routes/call.js';
import { messageOf } from '../../../validation/issue.js';

/** A failure in the database's own words, without the statement. */
export function causeOf(error: unknown): string {
  return (error as { ownWords?: string }).ownWords ?? messageOf(error);
}

/** A handler that says why a read failed, as when a view divides by zero. Whoever uses `serve` may see the whole database. */
export function explainingHandler(options: HandlerOptions): Handler {
  const causes = new WeakMap<Request, unknown>();
  const onError = (error: unknown, request: Request) => {
    causes.set(request, error);
    console.error(request.method === 'GET' ? `${new URL(request.url).pathname}: ${causeOf(error)}` : error);
  };
  const handler = createHandler({ ...options, onError });
  return async (request) => {
    const response = await handler(request);
    const isExplained =
      request.method !== 'GET' || response.ok || response.status === 503 || !causes.has(request);
    if (isExplained) return response;
    return toResponse(problemResponse(new Problem(500, causeOf(causes.get(request))), request));
  };
}
