import type { Address } from '../../../store/http/address.js';
import { EVENT_NAMES } from '../../../store/http/notice.js';
import { readEvents, type ServerEvent } from './read-events.js';

/** Listens until the stream ends. Where it is refused, resolves to the status, or to 0 if that is not known. */
export type Transport = (
  address: Address,
  signal: AbortSignal,
  heard: (event: ServerEvent) => void,
) => Promise<number | undefined>;

export async function headersOf({ options: { headers } }: Address): Promise<Record<string, string>> {
  return Object.fromEntries(new Headers(typeof headers === 'function' ? await headers() : headers));
}

export const overFetch: Transport = async (address, signal, heard) => {
  const { fetch: send = fetch, credentials } = address.options;
  const headers = { ...(await headersOf(address)), accept: 'text/event-stream' };
  // A browser's cache makes a request wait for another to the same URL.
  const reply = await send(address.url, { headers, credentials, signal, cache: 'no-store' } as RequestInit);
  if (reply.ok && reply.headers.get('content-type')?.startsWith('text/event-stream')) {
    await readEvents(reply.body!, signal, heard);
    return undefined;
  }
  await reply.body?.cancel();
  return reply.status;
};

/** It can send no headers. But tools know it for a stream, where they would wait for a fetch to finish. */
export function suitsEventSource({ options }: Address): boolean {
  const isPlain = !options.headers && !options.fetch && options.credentials !== 'omit';
  return isPlain && typeof EventSource !== 'undefined';
}

export const overEventSource: Transport = ({ url, options }, signal, heard) =>
  new Promise((resolve) => {
    const source = new EventSource(url, { withCredentials: options.credentials === 'include' });
    const end = () => {
      resolve(source.readyState === EventSource.CLOSED ? 0 : undefined);
      source.close();
    };
    for (const name of EVENT_NAMES) source.addEventListener(name, ({ data }) => heard({ name, data }));
    source.onerror = end;
    signal.addEventListener('abort', end);
  });
