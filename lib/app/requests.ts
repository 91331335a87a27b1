import { httpRequest, statusError } from '../store/http/http-request.js';
import { OWN_PATH, type GatheredReply } from './catalog.js';

/** Asks one of the application's own routes about a table. With `items` it is a post. */
export async function askServer<R>(route: string, table: string, items?: unknown[]): Promise<R> {
  const init = items && { method: 'POST', body: JSON.stringify(items) };
  const { status, body } = await httpRequest(
    `${OWN_PATH}${route}?${new URLSearchParams({ table })}`,
    {},
    init,
  );
  if (status >= 300) throw statusError(status, body);
  return body as R;
}

/** Sends the reads that are asked for at the same moment as one request. */
class Gatherer {
  /** Settles when the latest request is answered. */
  answered: Promise<unknown> = Promise.resolve();
  #next: { urls: string[]; replies: Promise<GatheredReply[]> } | undefined;

  constructor(
    /** The one whose reads go first. */
    readonly ahead?: Gatherer,
  ) {}

  async fetch(url: string): Promise<Response> {
    if (!this.#next) {
      const urls: string[] = [];
      this.#next = { urls, replies: this.#send(urls) };
      this.answered = this.#next.replies.catch(() => {});
    }
    const { urls, replies } = this.#next;
    const at = urls.push(url) - 1;
    const { status, body } = (await replies)[at]!;
    return new Response(body, { status });
  }

  async #send(urls: string[]): Promise<GatheredReply[]> {
    await new Promise((resolve) => setTimeout(resolve));
    await this.ahead?.answered;
    this.#next = undefined;
    const reply = await fetch(`${OWN_PATH}gather`, { method: 'POST', body: JSON.stringify(urls) });
    if (reply.ok) return (await reply.json()) as GatheredReply[];
    const refusal = { status: reply.status, body: await reply.text() };
    return urls.map(() => refusal);
  }
}

const lookups = new Gatherer();
// These may have to read a whole table, and a row's texts must not wait for that.
const counts = new Gatherer(lookups);

/** A `fetch` for stores, with which a table takes the same few requests however many references it has. */
export function gatheringFetch(url: string, init: RequestInit): Promise<Response> {
  if (/^[^?]*\/\$lookup\?/.test(url)) return lookups.fetch(url);
  return /^[^?]*\/\$(count|totals)\?/.test(url) ? counts.fetch(url) : fetch(url, init);
}
