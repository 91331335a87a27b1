import type { Address } from '../../../store/http/address.js';
import { core } from '../core.js';
import { Feed } from './feed.js';
import type { News } from './notice-stream.js';
import { headersOf } from './transports.js';

/** What a store's user is told, with the latest time at which the change may have been made. */
export interface Subscriber {
  recordsChanged(at: number): void;
  lookupsChanged(at: number): void;
}

/** By identity. */
const feeds = new Map<string, Feed>();
/** A custom fetch may sign its requests in any way, so its stream is shared only with those that use the same. */
const fetchNames = new WeakMap<object, number>();

async function identityOf(address: Address): Promise<string> {
  const { fetch: send, credentials } = address.options;
  if (send && !fetchNames.has(send)) fetchNames.set(send, Math.random());
  const headers = await headersOf(address).catch(() => Math.random());
  return JSON.stringify([address.url, headers, credentials, send && fetchNames.get(send)]);
}

/** From `/api/customers`: the table `customers`, and the stream at `/api/$live`. */
function streamOf({ url, options }: Address): { table: string; address: Address } {
  const whole = typeof document === 'undefined' || options.fetch ? url : new URL(url, document.baseURI).href;
  const lastStep = whole.lastIndexOf('/') + 1;
  return {
    table: decodeURIComponent(whole.slice(lastStep)),
    address: { url: `${whole.slice(0, lastStep)}$live`, options },
  };
}

/** Tells a subscriber when a store's records or lookups are to be read again. Returns what ends that. */
export function subscribe(store: object, subscriber: Subscriber): () => void {
  const own = core.addressOf.get(store);
  const { table = '', address = undefined } = own ? streamOf(own) : {};
  const listener = ({ at, notice }: News) => {
    if (!notice || notice.records.includes(table)) subscriber.recordsChanged(at);
    if (!notice || notice.lookups.includes(table)) subscriber.lookupsChanged(at);
  };
  const join = (identity: string) => {
    const feed = feeds.get(identity) ?? new Feed(address, identity);
    feeds.set(identity, feed);
    feed.listeners.add(listener);
    listener({ at: feed.lastNewsAt });
    return () => {
      feed.listeners.delete(listener);
      if (feed.listeners.size) return;
      feeds.delete(identity);
      feed.close();
    };
  };
  let isWanted = true;
  let leave: (() => void) | undefined;
  void Promise.resolve(address ? identityOf(address) : '').then((identity) => {
    if (isWanted) leave = join(identity);
  });
  return () => {
    isWanted = false;
    leave?.();
    leave = undefined;
  };
}
