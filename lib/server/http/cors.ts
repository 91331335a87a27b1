import { USER_HEADER } from '../../store/permissions.js';
import { TextReply, type Reply } from './reply.js';

/** The headers of a reply that `HttpStore` reads. */
const EXPOSED = `link, location, retry-after, content-disposition, ${USER_HEADER}`;
/** Seconds for which a browser may keep the answer to a preflight. */
const PREFLIGHT_KEPT = '600';

/** The browser's question whether it may send a request. It comes without cookies, so `authorize` is not asked. */
function preflightResponse({ method, headers }: Request): Response | undefined {
  if (method !== 'OPTIONS' || !headers.has('access-control-request-method')) return undefined;
  return new Response(null, {
    status: 204,
    headers: {
      'access-control-allow-methods': 'GET, HEAD, POST, PATCH, DELETE',
      'access-control-allow-headers': headers.get('access-control-request-headers') ?? '',
      'access-control-max-age': PREFLIGHT_KEPT,
    },
  });
}

/** Lets the pages of some other sites call a handler, with their visitors' cookies, and read its answers. */
export function withCors(handler: (request: Request) => Promise<Reply>, allowedOrigins: string[] = []) {
  if (!allowedOrigins.length) return handler;
  return async (request: Request): Promise<Reply> => {
    const origin = request.headers.get('origin');
    const isAllowed = !!origin && allowedOrigins.includes(origin);
    const answer = (isAllowed && preflightResponse(request)) || (await handler(request));
    // The headers of a Response that `authorize` gave may be frozen.
    const response = answer instanceof TextReply ? answer : new Response(answer.body, answer);
    const varies = response.headers.get('vary');
    response.headers.set('vary', varies ? `${varies}, origin` : 'origin');
    if (isAllowed) {
      response.headers.set('access-control-allow-origin', origin);
      response.headers.set('access-control-allow-credentials', 'true');
      response.headers.set('access-control-expose-headers', EXPOSED);
    }
    return response;
  };
}
