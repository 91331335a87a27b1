import { createHash, timingSafeEqual } from 'node:crypto';
import { respond } from './assets.js';

const COOKIE = 'formbinding_token';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

function isToken(given: string | null | undefined, token: string): boolean {
  const digest = (text: string) => createHash('sha256').update(text).digest();
  return !!given && timingSafeEqual(digest(given), digest(token));
}

/** The answer for a request that is not let in, or that has yet to swap its token for a cookie. */
export function admit(request: Request, token: string | undefined): Response | undefined {
  const url = new URL(request.url);
  // Another site could point its own name at 127.0.0.1, and so read from here as if it were at home.
  if (!token)
    return isLoopback(url.hostname)
      ? undefined
      : respond('This server answers only to localhost.', 'text/plain', 403);
  if (isToken(url.searchParams.get('token'), token) && request.method === 'GET') {
    url.searchParams.delete('token');
    const cookie = `${COOKIE}=${encodeURIComponent(token)}; Path=/; HttpOnly; SameSite=Lax`;
    return new Response(null, {
      status: 303,
      headers: { location: url.pathname.replace(/^\/+/, '/') + url.search, 'set-cookie': cookie },
    });
  }
  const cookie = RegExp(`(?:^|; )${COOKIE}=([^;]*)`).exec(request.headers.get('cookie') ?? '')?.[1];
  if (
    isToken(cookie, encodeURIComponent(token)) ||
    isToken(request.headers.get('authorization'), `Bearer ${token}`)
  )
    return undefined;
  return respond(
    'This server needs its token: open it with ?token=…, or send "Authorization: Bearer …".',
    'text/plain',
    401,
  );
}
