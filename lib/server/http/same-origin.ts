import { Problem } from './problem.js';

/**
 * Refuses a write that a browser made for another site. Browsers say where a request comes from; a program
 * that says nothing has no cookies of a visitor's to misuse.
 */
export function refuseCrossSite(request: Request, allowedOrigins: string[] = []): void {
  const site = request.headers.get('sec-fetch-site');
  const origin = request.headers.get('origin');
  if (origin && allowedOrigins.includes(origin)) return;
  const host = request.headers.get('host') ?? new URL(request.url).host;
  if (site === 'same-origin' || site === 'none') return;
  // Older browsers send only the origin.
  if (!site && (!origin || origin.replace(/^https?:\/\//, '') === host)) return;
  throw new Problem(
    403,
    'Writes from another site are refused. Add its origin to allowedOrigins to permit them.',
  );
}
